//! How the time and the memory depend on what is in a trace, and on what is asked for.

use std::path::Path;
use std::time::Instant;

use ledscope_check::Bus;
use ledscope_wave::{Trace, ordered_time};

use crate::Result;
use crate::measure::{Run, in_turns, print_figure};
use crate::synthetic::{self, FIVE_PINS, Shape};

pub fn run() -> Result {
    let clocks = 16 * FIVE_PINS.chips * FIVE_PINS.frames;
    let with_chips = |chips| Shape {
        chips,
        frames: clocks / (16 * chips),
        ..FIVE_PINS
    };
    let with_frames = |frames| Shape {
        frames,
        ..FIVE_PINS
    };
    synthetic::vcd("five-pins.vcd", FIVE_PINS)?;
    synthetic::vcd("one-chip.vcd", with_chips(1))?;
    synthetic::vcd("long-chain.vcd", with_chips(1024))?;
    synthetic::vcd(
        "violations.vcd",
        Shape {
            violations: true,
            ..FIVE_PINS
        },
    )?;
    synthetic::vcd("tenth.vcd", with_frames(FIVE_PINS.frames / 10))?;
    synthetic::vcd("small.vcd", with_frames(10))?;

    let [
        clean,
        decode,
        one_chip,
        long_chain,
        violations,
        report,
        tenth,
        small,
    ] = in_turns(
        3,
        [
            &Run::ledscope("check five-pins.vcd"),
            &Run::ledscope("decode five-pins.vcd --format jsonl"),
            &Run::ledscope("check one-chip.vcd"),
            &Run::ledscope("check long-chain.vcd"),
            &Run::ledscope("check violations.vcd").with_findings(),
            &Run::ledscope("check violations.vcd --report report.html").with_findings(),
            &Run::ledscope("check tenth.vcd"),
            &Run::ledscope("check small.vcd"),
        ],
    )?;
    println!("\nvariants of five-pins.vcd");
    print_figure("decode --format jsonl / check", decode.over(clean));
    print_figure(
        "1,024 chips / 1 chip, same clocks",
        long_chain.over(one_chip),
    );
    print_figure("full of violations / clean", violations.over(clean));
    print_figure("that with --report / without", report.over(violations));
    print_figure(
        "the report, kB",
        std::fs::metadata("report.html")?.len() as f64 / 1000.0,
    );
    print_figure("the report, MB of memory", report.megabytes);
    print_figure("MB of memory", clean.megabytes);
    print_figure("a tenth as long, MB of memory", tenth.megabytes);
    print_figure("ten frames, ms", 1000.0 * small.seconds);
    let one_thread = rayon::ThreadPoolBuilder::new().num_threads(1).build()?;
    let share =
        one_thread.install(|| serial_share("five-pins.vcd").map_err(|error| error.to_string()))?;
    print_figure("serial share, %", 100.0 * share);
    Ok(())
}

/// The time for the header, for finding the pins and inside turnstiles, as a share of all the time.
fn serial_share(name: &str) -> Result<f64> {
    let start = Instant::now();
    let trace = Trace::open(Path::new(name), &Default::default())?;
    let bus = Bus::find(&trace, &Default::default())?;
    let before_pass = start.elapsed();
    let ordered_before_pass = ordered_time();
    ledscope_check::run(trace, vec![(bus, &mut ())])?;
    let serial = before_pass + (ordered_time() - ordered_before_pass);
    Ok(serial.div_duration_f64(start.elapsed()))
}
