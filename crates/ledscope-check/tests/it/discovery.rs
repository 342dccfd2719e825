//! Finding the pins of designs that move, where names propose and waveforms decide.

use std::io::Cursor;

use ledscope_check::{Pin, Wiring};
use ledscope_wave::Trace;

use crate::{design, settings};

/// The pins in the order CLK, SDI, LE, OE, SDO, rows, then each note up to its advice; or the refusal.
fn found(design: &str, options: &str) -> String {
    let (open, options) = settings(options);
    let trace = Trace::from_reader("t", Cursor::new(design::vcd(design)), &open).unwrap();
    let (wiring, notes) = match Wiring::find(&trace, &options) {
        Ok(found) => found,
        Err(error) => return error.to_string().replace("\n  ", " | "),
    };
    let show = |pins: &[Pin]| {
        let names: Vec<&str> = pins.iter().map(|pin| pin.signal.as_str()).collect();
        format!("{}:{}", pins[0].role, names.join(","))
    };
    let roles = wiring.pins().chunk_by(|a, b| a.role == b.role);
    let mut parts = vec![roles.map(show).collect::<Vec<_>>().join(" ")];
    parts.extend(
        notes
            .iter()
            .map(|note| note.split("; it is not").next().unwrap().to_owned()),
    );
    parts.join(" | ")
}

/// Each row is a design, options, and the answer. An answer that ends in `…` is only the start.
fn assert_found(rows: &[(&str, &str, &str)]) {
    let mut wrong = String::new();
    for &(design, options, wanted) in rows {
        let got = found(design, options);
        if got != wanted
            && !wanted
                .strip_suffix('…')
                .is_some_and(|start| got.starts_with(start))
        {
            wrong += &format!("\n{design} [{options}]\n  wanted {wanted}\n     got {got}");
        }
    }
    assert!(wrong.is_empty(), "{wrong}");
}

#[test]
fn signals_with_one_waveform_are_one_candidate() {
    let copies = "tb{ sck=clk sdi=d0 le=le dut{ sck=clk sdi=d0 le=le } }";
    assert_found(&[
        (copies, "", "CLK:tb.sck SDI:tb.sdi LE:tb.le"),
        (
            copies,
            "clk=sck sdi=sdi le=le",
            "CLK:tb.sck SDI:tb.sdi LE:tb.le",
        ),
        (
            "a{ sck=clk sdi=d0 le=le } b{ sck=clk sdi=d0 le=le }",
            "",
            "CLK:a.sck SDI:a.sdi LE:a.le",
        ),
        (
            "sck=clk sdi=d0 mosi=d0 le=le lat=le",
            "",
            "CLK:sck SDI:sdi LE:le",
        ),
        (
            "o_sck=clk o_sdi=d0 o_le=le r_le=le r_sck=clk pulse=le+1",
            "",
            "CLK:o_sck SDI:o_sdi LE:o_le",
        ),
        (
            "a{ sck=clk sdi=d0 le=le } b{ sck=clk sdi=late le=le }",
            "",
            "t: 2 sets of pins fit equally…",
        ),
        (
            "sck=clk le=le a{ x=d0 } b{ x=late }",
            "sdi=x",
            "t: --sdi x: this fits 2 signals that differ, such as a.x, b.x…",
        ),
        (
            "D0=clk D1=d0 D2=le D3=le+1",
            "rate=100MHz",
            "CLK:D0 SDI:D1 LE:D2",
        ),
    ]);
}

#[test]
fn a_clock_that_never_stops_loses() {
    assert_found(&[
        (
            "clk_in=sys clk_out=clk sdi=d0 lat=le",
            "",
            "CLK:clk_out SDI:sdi LE:lat",
        ),
        (
            "sclk=sys clk=clk sdi=d0 lat=le",
            "",
            "CLK:clk SDI:sdi LE:lat",
        ),
        (
            "led_clk=sys led_ck=clk led_sdi=d0 led_le=le",
            "",
            "CLK:led_ck SDI:led_sdi LE:led_le",
        ),
        (
            "clk=sys rst=0 lp_clk=clk sdi=d0 lat=le",
            "",
            "CLK:lp_clk SDI:sdi LE:lat",
        ),
        (
            "clk=sys rst=0 takt=clk sdi=d0 lat=le",
            "",
            "CLK:takt SDI:sdi LE:lat",
        ),
        (
            "clk=sys rst=0 data=word0 latch=le spi_sck=clk spi_mosi=d0",
            "",
            "CLK:spi_sck SDI:spi_mosi LE:latch",
        ),
        (
            "tb{ clk=sys sdi=d0 le=le dut{ clk=sys sclk=clk sdi=d0 le=le } }",
            "",
            "CLK:tb.dut.sclk SDI:tb.dut.sdi LE:tb.dut.le",
        ),
        (
            "clk=sys rst=0 sdi=d0 le=le",
            "",
            "t: no signals work together as CLK, SDI and LE…",
        ),
        (
            "clk=endless rst=0 sdi=d0 le=le",
            "",
            "CLK:clk SDI:sdi LE:le",
        ),
        (
            "clk=sys sclk=endless sdi=d0 le=le",
            "",
            "CLK:sclk SDI:sdi LE:le",
        ),
        ("D0=sys D1=clk D2=d0 D3=le", "", "CLK:D1 SDI:D2 LE:D3"),
    ]);
}

#[test]
fn a_pin_with_a_fault_still_beats_an_inner_signal() {
    let pins = "CLK:tb.led_clk SDI:tb.led_sdi LE:tb.led_le…";
    let around = |pins: &str| format!("tb{{ {pins} dut{{ sclk=clk sdi=d0 latch=le }} }}");
    assert_found(&[
        (&around("led_clk=0 led_sdi=d0 led_le=le"), "", pins),
        (&around("led_clk=endless led_sdi=d0 led_le=le"), "", pins),
        (&around("led_clk=ragged led_sdi=d0+5 led_le=le"), "", pins),
        (&around("led_clk=clk led_sdi=0 led_le=0"), "", pins),
        (
            &around("clk=0 sdi=d0 le=le"),
            "",
            "CLK:tb.clk SDI:tb.sdi LE:tb.le",
        ),
        (
            "led_clk=ragged sclk=clk led_sdi=noise0 sdi=d0 led_le=le",
            "",
            "CLK:led_clk SDI:led_sdi LE:led_le",
        ),
        ("clk=clk le=le sdi=0 data=d0", "", "CLK:clk SDI:sdi LE:le"),
    ]);
}

#[test]
fn the_outermost_pins_win() {
    assert_found(&[
        (
            "led_clk=clk led_le=le r1=d0 led_r1=d0+5",
            "",
            "CLK:led_clk SDI:led_r1 LE:led_le",
        ),
        (
            "clk=clk lat=le rgb=d0,d1,d2 r=d0+5 g=d1+5 b=d2+5",
            "",
            "CLK:clk SDI:r,g,b LE:lat",
        ),
        (
            "clk=clk lat=le sdi=d0 oe=!oe oe_n=oe",
            "",
            "CLK:clk SDI:sdi LE:lat OE:oe_n",
        ),
        (
            "tb{ uo_out=d0+5,clk,le,oe dut{ sclk=clk sdi=d0 le=le oe=!oe } }",
            "",
            "CLK:tb.dut.sclk SDI:tb.uo_out[0] LE:tb.dut.le OE:tb.uo_out[3]",
        ),
        (
            "tb{ sclk=clk sdi=d0 le=le w=oe dut{ sclk=clk sdi=d0 le=le oe=!oe } }",
            "",
            "CLK:tb.sclk SDI:tb.sdi LE:tb.le OE:tb.w",
        ),
        (
            "tb{ finished=le+3 dut{ sclk=clk sdi=d0 le=le } }",
            "",
            "CLK:tb.dut.sclk SDI:tb.dut.sdi LE:tb.dut.le",
        ),
        (
            "tb{ pmod=clk,le,d0,row0,row1 dut{ clk=clk lat=le r1=d0 row=row0+90,row1+90 row_shown=row0,row1 } }",
            "",
            "CLK:tb.dut.clk SDI:tb.dut.r1 LE:tb.dut.lat ROW:tb.dut.row_shown[0],tb.dut.row_shown[1]",
        ),
        (
            "tb{ u0{ clk=clk sdi=d0 le=le sdo=sdo8 } u1{ clk=clk sdi=sdo8 le=le sdo=sdo16 } }",
            "",
            "CLK:tb.u0.clk SDI:tb.u0.sdi LE:tb.u0.le | tb.u1.sdo may be the chain's far end",
        ),
    ]);
}

#[test]
fn rivals_that_differ_are_refused_by_what_differs() {
    assert_found(&[
        (
            "clk=clk sdi=d0 le1=le le2=le+9 oe=oe",
            "",
            "t: 2 signals fit equally as LE; choose one: | --le le1 | --le le2",
        ),
        (
            "clk=clk le=le left_sdi=d0 right_sdi=d1",
            "",
            "t: 2 signals fit equally as SDI; choose one: | --sdi left_sdi | --sdi right_sdi | if…",
        ),
        (
            "a_clk=clk a_sdi=d0 a_le=le b_clk=ragged b_sdi=d1 b_le=le+4",
            "",
            "t: 2 sets of pins fit equally; choose one: | --clk a_clk --sdi a_sdi --le a_le | --clk b_clk --sdi b_sdi --le b_le",
        ),
        (
            "a_clk=clk a_sdi=d0 a_le=le b_clk=0 b_sdi=0 b_le=0",
            "",
            "CLK:a_clk SDI:a_sdi LE:a_le | another set of pins is not checked: --clk b_clk --sdi b_sdi --le b_le",
        ),
        (
            "sck=clk mosi=d0 busy=oe done=le",
            "",
            "t: cannot find LE; use --le…",
        ),
        (
            "sck=clk mosi=d0 first=le second=le+8",
            "",
            "t: 2 signals fit equally as LE…",
        ),
    ]);
}

#[test]
fn known_pins_lead_to_the_others() {
    let panel = "D0=clk D1=le D2=oe D3=d0 D4=row1 D5=row0 D6=row2";
    assert_found(&[
        (
            panel,
            "rate=100MHz",
            "CLK:D0 SDI:D3 LE:D1 OE:D2 ROW:D5,D4,D6",
        ),
        (
            panel,
            "clk=D0 sdi=D3 le=D1",
            "CLK:D0 SDI:D3 LE:D1 OE:D2 ROW:D5,D4,D6",
        ),
        (panel, "clk=D0 oe=none row=none", "CLK:D0 SDI:D3 LE:D1"),
        (
            "D0=clk D1=le D2=d0 D3=d1 D4=d2 D5=row0+60 D6=row1+60",
            "",
            "CLK:D0 SDI:D2,D3,D4 LE:D1 ROW:D5,D6",
        ),
        (
            "CLK=clk LAT=le D2=d0 D3=sdo16 D4=oe",
            "",
            "CLK:CLK SDI:D2 LE:LAT OE:D4 SDO:D3",
        ),
        (
            "CLK=clk LAT=le R1=d0 A=row0 B=row1",
            "",
            "CLK:CLK SDI:R1 LE:LAT ROW:A,B",
        ),
        (
            "CLK=clk LAT=le DATA=d0 A=row0 B=row1",
            "",
            "CLK:CLK SDI:DATA LE:LAT ROW:A,B",
        ),
        (
            "clk=clk lat=le r1=d0 pa=row0 pb=row1 addr=ram0,ram1,ram2",
            "",
            "CLK:clk SDI:r1 LE:lat ROW:pa,pb",
        ),
        (
            "tb{ clk=clk lat=le r1=d0 dut{ clk=clk lat=le r1=d0 a=row0 b=row1 } }",
            "",
            "CLK:tb.clk SDI:tb.r1 LE:tb.lat ROW:tb.dut.a,tb.dut.b",
        ),
        (
            "clk=sys rst=0 reloj=clk dato=d0 cerrojo=le",
            "",
            "CLK:reloj SDI:dato LE:cerrojo",
        ),
        (
            "clk=sys gpio=0,le,clk,d0,oe",
            "",
            "CLK:gpio[2] SDI:gpio[3] LE:gpio[1] OE:gpio[4]",
        ),
    ]);
}

#[test]
fn no_plausible_pin_is_dropped_in_silence() {
    let bus = |more: &str| format!("clk=clk sdi=d0 le=le {more}");
    let with = |note: &str| format!("CLK:clk SDI:sdi LE:le | {note}");
    assert_found(&[
        (&bus("dark=oe"), "", &with("dark may be OE")),
        (&bus("D3=pwm"), "", &with("D3 may be OE")),
        (&bus("enable=pwm"), "", &with("enable may be OE")),
        (&bus("x_oe=pwm"), "", &with("x_oe may be OE")),
        (&bus("back=sdo16"), "", &with("back moves like SDO")),
        (&bus("D3=d1"), "", &with("D3 moves like data…")),
        (&bus("D3=row0"), "", &with("D3 may select a panel's row")),
        (
            &bus("row=row0,row1"),
            "",
            &with("row may select a panel's row"),
        ),
        (&bus("miso=answer"), "", &with("miso does not repeat SDI…")),
        (&bus("miso=0"), "", &with("miso does not repeat SDI…")),
        (&bus("miso=answer"), "sdo=none", "CLK:clk SDI:sdi LE:le"),
        (&bus("miso=sdo16"), "", "CLK:clk SDI:sdi LE:le SDO:miso"),
        (&bus("miso=sdo24"), "", "CLK:clk SDI:sdi LE:le SDO:miso"),
        (&bus("sdo=answer"), "", "CLK:clk SDI:sdi LE:le SDO:sdo"),
        (
            &bus("busy=oe copy=le inverse=!le early=d0+2"),
            "",
            "CLK:clk SDI:sdi LE:le",
        ),
    ]);
}

#[test]
fn names_as_people_write_them() {
    let panel = |lanes: &str| format!("clk=clk lat=le {lanes}");
    let lanes = |lanes: &str| format!("CLK:clk SDI:{lanes} LE:lat");
    assert_found(&[
        (
            &panel("blu1=d2 red2=d3 grn1=d1 red1=d0"),
            "",
            &lanes("red1,grn1,blu1,red2"),
        ),
        (
            &panel("r_bot=d3 g_bot=d4 r_top=d0 g_top=d1"),
            "",
            &lanes("r_top,g_top,r_bot,g_bot"),
        ),
        (
            &panel("red=d0,d3 green=d1,d4"),
            "",
            &lanes("red[0],green[0],red[1],green[1]"),
        ),
        (
            &panel("rgb[2]=d2 rgb[1]=d1 rgb[0]=d0"),
            "",
            &lanes("rgb[0],rgb[1],rgb[2]"),
        ),
        (
            &panel("rgb(0)=d0 rgb(1)=d1 rgb(2)=d2"),
            "",
            &lanes("rgb(0),rgb(1),rgb(2)"),
        ),
        (
            &panel("R1_data=d0 G1_data=d1 B1_data=d2"),
            "",
            &lanes("R1_data,G1_data,B1_data"),
        ),
        (
            &panel("R1=d0 G1=d1 RED_DATA=ram0,ram1,ram2,ram3,0,0,0,0"),
            "",
            &lanes("R1,G1"),
        ),
        (&panel("r1=d0 g1=d1 R1=d0+5 G1=d1+5"), "", &lanes("R1,G1")),
        (
            &panel("r=d0 g=d1 b=d2 A=row0 B=row1"),
            "",
            "CLK:clk SDI:r,g,b LE:lat ROW:A,B",
        ),
        (&panel("sdi0=d0 sdi1=d1"), "", &lanes("sdi0,sdi1")),
        (
            &panel("sdi0=d0 sdi1=sdo8"),
            "",
            "CLK:clk SDI:sdi0 LE:lat | only sdi0 is checked…",
        ),
        (
            &panel("data=d0,d1,d2"),
            "",
            &lanes("data[0],data[1],data[2]"),
        ),
        (
            &panel("data=shift0,shift1,shift2,shift3,shift4,shift5 bit_out=d0"),
            "",
            &lanes("bit_out"),
        ),
        (&panel("data=word0,word1,word2 dout=d0"), "", &lanes("dout")),
        (
            &panel("data_in=d0 data_out=sdo16"),
            "",
            "CLK:clk SDI:data_in LE:lat | data_out moves like SDO",
        ),
        (&panel("din=noise0 dout=d0"), "", &lanes("dout")),
        (&panel("sdi=0 sdo=d0"), "", "CLK:clk SDI:sdo LE:lat…"),
        (
            &panel("sdi=1 sdo=answer"),
            "",
            "CLK:clk SDI:sdi LE:lat SDO:sdo",
        ),
        (
            "MATCLK=clk MATLAT=le MATOE=pwm R0=d0",
            "",
            "CLK:MATCLK SDI:R0 LE:MATLAT OE:MATOE",
        ),
        (
            "clkout=clk dataout=d0 latchout=le outputenable=oe",
            "",
            "CLK:clkout SDI:dataout LE:latchout OE:outputenable",
        ),
        (
            "clk=sys ser_clk=clk ser_data=d0 ser_load=le",
            "",
            "CLK:ser_clk SDI:ser_data LE:ser_load",
        ),
        (
            "clk=sys clk_foo=clk dat_foo=d0 stb_foo=le oe_foo=0 ram_oe=pwm",
            "",
            "CLK:clk_foo SDI:dat_foo LE:stb_foo OE:oe_foo",
        ),
        (
            "wb_clk=sys wb_stb=noise0 wb_dat=noise1,noise2,noise3 u{ sck=clk ds=d0 rck=le }",
            "",
            "CLK:u.sck SDI:u.ds LE:u.rck",
        ),
    ]);
}

#[test]
fn a_latch_may_be_a_chip_select_or_idle_high() {
    assert_found(&[
        ("sck=clk mosi=d0 cs_n=cs", "", "CLK:sck SDI:mosi LE:cs_n"),
        (
            "sck=clk mosi=d0 cs_n=cs latch=le",
            "",
            "CLK:sck SDI:mosi LE:latch",
        ),
        (
            "sck=clk mosi=d0 cs_led=cs cs_flash=1",
            "",
            "CLK:sck SDI:mosi LE:cs_led",
        ),
        ("sck=clk mosi=d0 cs_n=1", "", "t: cannot find LE; use --le…"),
        (
            "sck=clk mosi=d0 cs_n=cs D3=oe",
            "",
            "CLK:sck SDI:mosi LE:cs_n OE:D3",
        ),
        ("D0=clk D1=d0 D2=!le", "", "CLK:D0 SDI:D1 LE:D2"),
        ("D0=clk D1=d0 D2=!le D3=oe", "", "CLK:D0 SDI:D1 LE:D2 OE:D3"),
        (
            "clk=sys D0=clk D1=d0",
            "le=tied-high oe=tied-low",
            "CLK:D0 SDI:D1 LE:tied-high OE:tied-low",
        ),
    ]);
}

/// As the prover has it: a module's ports, with noise on the inputs.
#[test]
fn ports_under_random_stimulus() {
    assert_found(&[(
        "clk=sys rst_n=1 load=noise0 latch_req=noise1 din=noise2 data=noise3,noise4,noise5 sclk=clk sdata=d0 lat=le oe_n=oe",
        "",
        "CLK:sclk SDI:sdata LE:lat OE:oe_n",
    )]);
}
