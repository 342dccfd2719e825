//! Finding the pins: by name, as the user gives them, and by behaviour.

use crate::{run_with, settings, wave};

fn chosen(vcd: &str, options: &str) -> String {
    match run_with(vcd, settings(options)) {
        Ok((outcome, _)) => outcome
            .bus
            .wiring
            .pins()
            .iter()
            .map(|pin| pin.signal.as_str())
            .collect::<Vec<_>>()
            .join(" "),
        Err(error) => error.to_string(),
    }
}

/// `a{ b c=1 d[3:0] }`: scopes, and signals that share a net if they have the same id after `=`.
fn declared(signals: &str) -> String {
    let declare = |(at, word): (usize, &str)| match word.split_once('=').unwrap_or((word, "")) {
        ("}", _) => "$upscope $end\n".into(),
        (scope, _) if scope.ends_with('{') => {
            format!("$scope module {} $end\n", scope.trim_end_matches('{'))
        }
        (name, id) => format!(
            "$var wire {} {} {name} $end\n",
            if name.contains("3:0") { 4 } else { 1 },
            if id.is_empty() {
                format!("n{at}")
            } else {
                id.into()
            }
        ),
    };
    format!(
        "$timescale 1ns $end\n{}$enddefinitions $end\n",
        signals
            .split_whitespace()
            .enumerate()
            .map(declare)
            .collect::<String>()
    )
}

#[test]
fn by_name() {
    for (signals, wanted) in [
        (
            "clk rst stp16_clk stp16_sdi stp16_le stp16_noe ram_oe",
            "stp16_clk stp16_sdi stp16_le stp16_noe",
        ),
        (
            "clk sclk mosi latch blank miso",
            "sclk mosi latch blank miso",
        ),
        ("clk led_clk sdi le oe_n", "led_clk sdi le oe_n"),
        (
            "clk spi_sck spi_mosi led_le led_oe_n flash_miso",
            "spi_sck spi_mosi led_le led_oe_n",
        ),
        (
            "i_clk o_ledClk o_ledData o_ledLatch",
            "o_ledClk o_ledData o_ledLatch",
        ),
        ("SH_CP DS ST_CP ~OE", "SH_CP DS ST_CP ~OE"),
        ("CLK SDI LE/DM1 OE/DM2 SDO", "CLK SDI LE/DM1 OE/DM2 SDO"),
        (
            "tb{ clk=c sdi=d le=l dut{ clk_o=c sdi_o=d le_o=l oe_no } }",
            "tb.clk tb.sdi tb.le tb.dut.oe_no",
        ),
        (
            "tb{ clk rst c=c d=d l=l leds{ clk_i=c sdi_i=d le_i=l } }",
            "tb.leds.clk_i tb.leds.sdi_i tb.leds.le_i",
        ),
        (
            "tb{ clk=c sdi=d le=l u0{ clk=c sdi=d le=l sdo=m } u1{ clk=c sdi=m le=l sdo } }",
            "tb.clk tb.sdi tb.le",
        ),
        (
            "clk le data[3:0] sdi[3:0]",
            "clk sdi[0] sdi[1] sdi[2] sdi[3] le",
        ),
        (
            "clk_i sdi_i le_q le_o sdo_o sdo_q",
            "clk_i sdi_i le_o sdo_o",
        ),
        (
            "spi_sck spi_mosi led_le pwm_oe_n",
            "spi_sck spi_mosi led_le pwm_oe_n",
        ),
        ("CLK SDI LE(ED1) OE(ED2)", "CLK SDI LE(ED1) OE(ED2)"),
        ("srclk ser rclk g_n", "srclk ser rclk g_n"),
        ("clk sdi le led_g_n", "clk sdi le"),
        ("clk sdi le out_en_bar", "clk sdi le out_en_bar"),
        (
            "clk clk_o sdi_o le_o oe_no sdo_i",
            "clk_o sdi_o le_o oe_no sdo_i",
        ),
        ("i_clk i_data o_clk o_data o_latch", "o_clk o_data o_latch"),
        ("r1 g1 b1 clk lat A0 A1 A2", "clk r1 g1 b1 lat A0 A1 A2"),
        (
            "r1 g1 b1 clk lat row_a row_b",
            "clk r1 g1 b1 lat row_a row_b",
        ),
        (
            "r1 g1 b1 clk lat addr[1] addr[0]",
            "clk r1 g1 b1 lat addr[0] addr[1]",
        ),
        (
            "clk sdi le oe_n rst spi_sck spi_mosi spi_miso",
            "clk sdi le oe_n",
        ),
        ("led_clk led_sdi led_le dout", "led_clk led_sdi led_le"),
        (
            "t{ clk=c sdi=d le=l u{ clk=c sdi=d le=l miso } }",
            "t.clk t.sdi t.le",
        ),
        (
            "sclk mosi load t{ led_clk led_data led_latch }",
            "t.led_clk t.led_data t.led_latch",
        ),
        ("sclk_o le_o sdo_o sdi_i", "sclk_o sdo_o le_o sdi_i"),
        ("clk sdi le oe_a oe_b", "clk sdi le"),
        ("shift_clock ser latch_clock", "shift_clock ser latch_clock"),
        ("spi_sck spi_mosi disp_le", "spi_sck spi_mosi disp_le"),
        ("clk LEDClk LEDData LEDLatch", "LEDClk LEDData LEDLatch"),
        ("clk le sdi_r sdi_g sdi_b", "clk sdi_r sdi_g sdi_b le"),
        ("clk sdi le a b", "clk sdi le"),
        ("clk_q sdi_r le_reg", "clk_q sdi_r le_reg"),
        ("clk le sdi[1] sdi[0]", "clk sdi[0] sdi[1] le"),
        (
            "R1 G1 B1 R2 G2 B2 A B C CLK STB OE",
            "CLK R1 G1 B1 R2 G2 B2 STB OE A B C",
        ),
        (
            "hub75_r0 hub75_g0 hub75_b0 hub75_r1 hub75_g1 hub75_b1 hub75_addr[3:0] hub75_clk hub75_lat clk",
            "hub75_clk hub75_r0 hub75_g0 hub75_b0 hub75_r1 hub75_g1 hub75_b1 hub75_lat hub75_addr[0] hub75_addr[1] hub75_addr[2] hub75_addr[3]",
        ),
        (
            "a_clk a_sdi a_le b_clk b_sdi b_le",
            "t: 2 sets of pins fit equally; choose one:\n  --clk a_clk --sdi a_sdi --le a_le\n  --clk b_clk --sdi b_sdi --le b_le",
        ),
        (
            "x{ clk sdi le } y{ clk sdi le }",
            "t: 2 sets of pins fit equally; choose one:\n  --clk x.clk --sdi x.sdi --le x.le\n  --clk y.clk --sdi y.sdi --le y.le",
        ),
        (
            "sck sdo le",
            "t: cannot find SDI; use --sdi\n  no signal changes within a frame, as data would\n  if the names are the controller's, its output is the chips' SDI: --sdi sdo\n  the one-bit signals are sck, sdo, le",
        ),
        (
            "clk sdi strange",
            "t: cannot find LE; use --le\n  no signal pulses like a latch, briefly and between bursts of clocks\n  the one-bit signals are clk, sdi, strange",
        ),
    ] {
        assert_eq!(chosen(&declared(signals), ""), wanted, "{signals}");
    }
}

#[test]
fn a_signal_without_bits_is_no_pin() {
    let vcd = declared("clk=c sdi=d le=l").replace("1 d sdi", "0 d sdi");
    assert!(chosen(&vcd, "").starts_with("t: cannot find SDI"));
    assert!(chosen(&vcd, "sdi=sdi").ends_with("holds no logic levels"));
}

#[test]
fn as_given() {
    let vcd =
        declared("tb{ a_clk a_sdi a_le a_oe b_clk b_sdi b_le b_oe bus[3:0] u{ tick } v{ tick } }");
    for (options, wanted) in [
        ("clk=b_clk", "tb.b_clk tb.b_sdi tb.b_le tb.b_oe"),
        ("le=!tb.A_LE oe=none", "tb.a_clk tb.a_sdi !tb.a_le"),
        (
            "clk=u.tick sdi=bus[2:1] le=bus[3] oe=!bus[0]",
            "tb.u.tick tb.bus[1] tb.bus[2] tb.bus[3] !tb.bus[0]",
        ),
        (
            "clk=a_clck",
            "t: --clk a_clck: no such signal; did you mean tb.a_clk?",
        ),
        (
            "clk=a_clk sdi=a_clk",
            "t: --sdi tb.a_clk: --clk has this signal already",
        ),
        (
            "clk=a_clk row=bus row=bus[1]",
            "t: --row tb.bus[1]: --row has this signal already",
        ),
        (
            "sdi=a_sdi sdo=a_sdi",
            "t: --sdo tb.a_sdi: --sdi has this signal already",
        ),
        ("clk=bus[4]", "t: --clk bus[4]: tb.bus has the bits [3:0]"),
        (
            "clk=bus",
            "t: --clk needs one bit, not 4; pick one, such as 'tb.bus[0]'",
        ),
        (
            "clk=a_clk sdi=bus sdo=a_sdi",
            "t: SDI has 4 pins and SDO has 1; give one --sdo for each lane, or none",
        ),
    ] {
        assert_eq!(chosen(&vcd, options), wanted, "{options}");
    }
}

#[test]
fn giving_one_pin_keeps_the_others() {
    for (signals, options, wanted) in [
        (
            "spi_sck spi_mosi led_le x_oe",
            "oe=x_oe",
            "spi_sck spi_mosi led_le x_oe",
        ),
        (
            "spi_sck spi_mosi led_le",
            "sdi=spi_mosi",
            "spi_sck spi_mosi led_le",
        ),
        (
            "spi_sck spi_mosi x_stb",
            "le=x_stb",
            "spi_sck spi_mosi x_stb",
        ),
        ("clk le sdi0 sdi1", "sdi=sdi0 sdi=sdi1", "clk sdi0 sdi1 le"),
        (
            "t{ clk sdi le u{ dark } }",
            "oe=dark",
            "t.clk t.sdi t.le t.u.dark",
        ),
        ("R1 G1 B1 A B CLK LAT", "sdi=G1", "CLK G1 LAT A B"),
    ] {
        assert_eq!(chosen(&declared(signals), options), wanted, "{options}");
    }
}

#[test]
fn an_enable_without_its_name_is_taken_or_pointed_out() {
    let vcd = wave::vcd(&"f:a5c3 50 oe=0 500 oe=1 ".repeat(4));
    let note = |name| {
        format!("{name} may be OE; it is not checked: take it with --oe {name}, or say --oe none")
    };
    for (name, options, taken, notes) in [
        ("D3", "", true, vec![]),
        ("D3", "oe=none", false, vec![]),
        ("D3", "clk=clk", true, vec![]),
        ("dark", "", false, vec![note("dark")]),
    ] {
        let (outcome, _) = run_with(
            &vcd.replace(" oe $", &format!(" {name} $")),
            settings(options),
        )
        .unwrap();
        assert_eq!(
            (outcome.bus.wiring.layout().has_oe, outcome.notes),
            (taken, notes),
            "{name} {options}"
        );
    }
}

#[test]
fn what_is_left_unchecked_gets_a_note() {
    for (script, wanted) in [
        (
            "sdi2=0 f:a5c3",
            "only sdi is checked as data; if there are more lanes: --sdi sdi --sdi sdi2",
        ),
        (
            "sdo=z f:a5c3",
            "SDO is x or z throughout, so its rules saw nothing",
        ),
        (
            "raw clk=0 le=0 oe=x f:a5c3",
            "OE is x or z throughout, so its rules saw nothing",
        ),
        ("sdo=z f:a5c3 sdo=1", ""),
    ] {
        let (outcome, _) = run_with(&wave::vcd(script), settings("")).unwrap();
        assert_eq!(outcome.notes.concat(), wanted);
    }
}

#[test]
fn by_behaviour() {
    let bit = |at: usize| 0xa5c3_1e6b_93d0_77a1u64 >> (63 - at % 64) & 1;
    // `data` gives the bit of each clock, `also` more changes with it, and `end` what follows each frame.
    let script =
        |data: &dyn Fn(usize) -> u64, also: &dyn Fn(usize) -> String, end: &str| -> String {
            (0..128)
                .map(|at| {
                    format!(
                        "sdi={} 50 clk=1 10 {} 40 clk=0 {} ",
                        data(at),
                        also(at),
                        if at % 16 == 15 { end } else { "" }
                    )
                })
                .collect()
        };
    let (nothing, shown) = (&|_| String::new(), "latch 50 oe=0 500 oe=1");
    for (script, wanted) in [
        (
            script(&bit, &|at| format!("sdo={}", bit(at + 49)), shown),
            "D3 D0 D4 D1 D2",
        ),
        (
            script(
                &|at| bit(at % 16),
                &|at| format!("sdo={}", bit((at + 1) % 16)),
                shown,
            ),
            "D3 D0 D4 D1 D2",
        ),
        (
            script(&bit, nothing, "oe=1 100 latch 100 oe=0"),
            "D3 D0 D4 D1",
        ),
        (script(&bit, nothing, "latch"), "D3 D0 D4"),
        (
            script(&|at| u64::from(at % 17 == 0), nothing, shown),
            "D3 D0 D4 D1",
        ),
        (
            script(&bit, &|at| format!("sdo={}", bit(at * 7 / 3)), shown),
            "D3 D0 D4 D1 D2",
        ),
        (
            script(&bit, &|at| format!("39 sdo={}", bit(at * 7 / 3)), shown),
            "2 signals fit equally as SDI",
        ),
        (
            script(&bit, nothing, "sdo=1 latch sdo=0"),
            "2 sets of pins fit equally",
        ),
        (script(&bit, nothing, ""), "no signal pulses like a latch"),
    ] {
        let chosen = chosen(
            &unnamed(wave::vcd(&format!("sdo=0 {script}"))),
            "rate=100MHz",
        );
        assert!(
            chosen == wanted || (!wanted.starts_with('D') && chosen.contains(wanted)),
            "{wanted}: {chosen}"
        );
    }
}

#[test]
fn a_free_running_dimmer_is_not_data() {
    for (frames, wanted) in [
        ("f:a5c3 f:1e6b f:93d0 f:77a1 ", "D3 D0 D4"),
        ("f:0000 ", "no signal changes within a frame"),
    ] {
        let (mut changes, end) = wave::changes(&frames.repeat(12));
        changes.extend(
            (1..end / 730_000).map(|n| (n * 730_000, 3, if n % 2 == 0 { '1' } else { '0' })),
        );
        changes.sort_by_key(|change| change.0);
        let chosen = chosen(&unnamed(wave::write(&changes, end)), "rate=100MHz");
        assert!(
            chosen == wanted || chosen.starts_with("t: cannot") && chosen.contains(wanted),
            "{chosen}"
        );
    }
}

fn unnamed(vcd: String) -> String {
    let names = [
        ("clk", "D3"),
        ("sdi", "D0"),
        ("le", "D4"),
        ("oe", "D1"),
        ("sdo", "D2"),
    ];
    names.iter().fold(vcd, |vcd, (name, channel)| {
        vcd.replace(&format!(" {name} $"), &format!(" {channel} $"))
    })
}
