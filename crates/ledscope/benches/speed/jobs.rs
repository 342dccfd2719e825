//! Decoding captures, comparing frames and simulating.

use crate::Result;
use crate::measure::{Measured, Run, in_turns, print_figure};
use crate::synthetic::{self, Expected, FIVE_PINS, Shape};

pub fn sigrok() -> Result {
    synthetic::session("busy.sr", 40_000, 0)?;
    synthetic::session("idle.sr", 25_000, 9340)?;
    println!("\nsigrok-cli's SPI decoder / decode");
    for (name, label) in [
        ("busy.sr", "26 million busy samples"),
        ("idle.sr", "250 million, mostly idle"),
    ] {
        let decoder = "spi:clk=led_clk:mosi=led_sdi:wordsize=16";
        let [ours] = in_turns(
            3,
            [&Run::ledscope(&format!("decode {name} --format jsonl"))],
        )?;
        let theirs = Run::new(
            "sigrok-cli",
            &format!("-i {name} -P {decoder} -A spi=mosi-data"),
        )
        .once()?;
        print_figure(label, theirs.over(ours));
        print_figure("decode, MB of memory", ours.megabytes);
    }
    Ok(())
}

pub fn compare() -> Result {
    println!("\n--expect with 1,000,000 frames / 100,000");
    for (label, expected) in [
        ("one in 1,000 lost", Expected::MostlyAlike),
        ("wholly different", Expected::Different),
    ] {
        let tenth = compare_frames(100_000, expected)?;
        let whole = compare_frames(1_000_000, expected)?;
        print_figure(label, whole.over(tenth));
    }
    Ok(())
}

fn compare_frames(frames: usize, expected: Expected) -> Result<Measured> {
    let trace = format!("{frames}-frames.vcd");
    synthetic::vcd(
        &trace,
        Shape {
            chips: 1,
            frames,
            ..FIVE_PINS
        },
    )?;
    synthetic::expectation("frames.txt", frames, expected)?;
    let check = Run::ledscope(&format!("check {trace} --expect frames.txt")).with_findings();
    let [measured] = in_turns(2, [&check])?;
    Ok(measured)
}

const LIVE_MODEL: &str =
    r#""$LEDSCOPE" --no-config sim "$ROOT/testbenches/tb_speed.sv" --top tb_speed"#;
const VERILOG_CHIP: &str = r#"
    iverilog -g2012 -DVERILOG_CHIP -o chip "$ROOT/testbenches/tb_speed.sv" "$ROOT/rtl/stp16_chip.v"
    vvp chip"#;
const PYTHON_CHIP: &str = r#"
    iverilog -g2012 -DPYTHON_CHIP -o python "$ROOT/testbenches/tb_speed.sv"
    export COCOTB_TEST_MODULES=python_chip COCOTB_TOPLEVEL=tb_speed PYTHONPATH="$ROOT/testbenches/cocotb"
    export GPI_USERS="$(cocotb-config --libpython);$(cocotb-config --pygpi-entry-point)"
    export PYGPI_PYTHON_BIN="$(cocotb-config --python-bin)"
    vvp -m "$(cocotb-config --lib-entry vpi icarus)" python | grep -q 'PASS=1 FAIL=0'"#;
const LIVE_ON_GHDL: &str = r#""$LEDSCOPE" --no-config sim "$ROOT/testbenches/tb_speed.vhd""#;
/// GHDL loads the chain's library even if the testbench does not use it.
const CHAIN_FILES: &str = r#""$LEDSCOPE" sim-files chain
    cc -O2 -shared -fPIC -o chain/libledscope.so chain/ledscope_ghdl.c"#;
const PLAIN_VHDL: &str = r#"export LD_LIBRARY_PATH=chain
    ghdl -c --std=08 chain/ledscope_chain.vhd "$ROOT/testbenches/tb_speed.vhd" -r tb_speed -gPLAIN=true"#;
const WATCHED: &str = r#""$LEDSCOPE" --no-config sim -P FRAMES=10000 \
    "$ROOT/testbenches/tb_untouched.v" "$ROOT/rtl/led_chain_controller.v""#;
const BARE: &str = r#"iverilog -g2012 -Ptb_untouched.FRAMES=10000 -o bare \
    "$ROOT/testbenches/tb_untouched.v" "$ROOT/rtl/led_chain_controller.v"; vvp bare"#;

pub fn sim() -> Result {
    let [live, verilog] = in_turns(3, [&Run::script(LIVE_MODEL), &Run::script(VERILOG_CHIP)])?;
    let python = Run::script(PYTHON_CHIP).once()?;
    println!("\n100,000 clocks on Icarus, compiling included");
    print_figure("live model, seconds", live.seconds);
    print_figure("live model / Verilog chip", live.over(verilog));
    print_figure("Python chip / live model", python.over(live));

    Run::script(CHAIN_FILES).once()?;
    let [live, plain] = in_turns(3, [&Run::script(LIVE_ON_GHDL), &Run::script(PLAIN_VHDL)])?;
    println!("\n1,000,000 clocks on GHDL, compiling included");
    print_figure("live model / plain VHDL shift register", live.over(plain));
    let [watched, bare] = in_turns(3, [&Run::script(WATCHED), &Run::script(BARE)])?;
    println!("\n10,000 frames of an untouched testbench on Icarus, compiling included");
    print_figure("watched / bare run", watched.over(bare));
    Ok(())
}
