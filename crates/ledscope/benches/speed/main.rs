//! `make bench`: whole processes side by side, as ratios. docs/performance.md gives the method and the figures.
//!
//! Arguments choose among `vcd`, `sigrok`, `compare` and `sim`; none runs all.

mod baselines;
mod measure;
mod traces;

use std::path::Path;
use std::process::Command;
use std::time::Instant;

use measure::{Measured, best, in_turns, ratio};
use traces::Shape;

const LEDSCOPE: &str = env!("CARGO_BIN_EXE_ledscope");
const SPI: &str = "spi:clk=clk:mosi=sdi:wordsize=16";

fn command(program: impl AsRef<Path>, arguments: &str) -> Command {
    let mut command = Command::new(program.as_ref());
    command.args(arguments.split_whitespace());
    command
}

fn ledscope(arguments: &str) -> Command {
    command(LEDSCOPE, &format!("--no-config {arguments}"))
}

fn baseline(arguments: &str) -> Command {
    command(
        std::env::current_exe().expect("the benchmark has a path"),
        arguments,
    )
}

fn main() {
    let arguments: Vec<String> = std::env::args()
        .skip(1)
        .filter(|argument| argument != "--bench")
        .collect();
    match arguments.iter().map(String::as_str).collect::<Vec<_>>()[..] {
        ["load-with-wellen", path] => return baselines::wellen(path),
        ["parse-with-vcd", path] => return baselines::vcd_crate(path),
        _ => {}
    }
    let folder = Path::new(env!("CARGO_TARGET_TMPDIR")).join("bench");
    std::fs::create_dir_all(&folder)
        .and_then(|()| std::env::set_current_dir(&folder))
        .expect("the target folder is writable");
    let groups: [(&str, fn()); 4] = [
        ("vcd", vcd),
        ("sigrok", sigrok),
        ("compare", compare),
        ("sim", sim),
    ];
    groups
        .iter()
        .filter(|group| arguments.is_empty() || arguments.iter().any(|name| name == group.0))
        .for_each(|group| group.1());
}

fn vcd() {
    let dense = Shape {
        chips: 4,
        frames: 200_000,
        ..Shape::default()
    };
    for (name, shape, goal) in [
        ("dense.vcd", dense, ">= 10"),
        (
            "wide.vcd",
            Shape {
                frames: 8000,
                others: 300,
                ..dense
            },
            ">= 15",
        ),
    ] {
        let megabytes = traces::vcd(name, shape) as f64 / 1e6;
        println!("\n{name}: {megabytes:.0} MB");
        let labels = [
            "check",
            "check --jobs 1",
            "check --jobs 2",
            "decode --format jsonl",
            "wellen",
            "wc -l",
        ];
        let runs = in_turns(
            5,
            [
                ledscope(&format!("check {name}")),
                ledscope(&format!("check {name} --jobs 1")),
                ledscope(&format!("check {name} --jobs 2")),
                ledscope(&format!("decode {name} --format jsonl")),
                baseline(&format!("load-with-wellen {name}")),
                command("wc", &format!("-l {name}")),
            ],
        );
        let parsed = best(1, baseline(&format!("parse-with-vcd {name}")));
        for (label, run) in labels.iter().zip(&runs).chain([(&"vcd crate", &parsed)]) {
            println!(
                "  {label:<24}{:>8.3} s{:>8.0} MB/s{:>8.0} MB",
                run.seconds,
                megabytes / run.seconds,
                run.megabytes
            );
        }
        let [check, one, two, decode, wellen, _] = runs;
        ratio("wellen / check", wellen, check, goal);
        ratio("one thread / two", one, two, ">= 1.7");
        ratio("decode / check", decode, check, "<= 2");
        println!(
            "  {:<46}{:>8.1} %  goal < 10",
            "serial share",
            100.0 * serial_share(name)
        );
    }

    println!("\nother shapes");
    traces::vcd(
        "one-chip.vcd",
        Shape {
            chips: 1,
            frames: 800_000,
            ..dense
        },
    );
    traces::vcd(
        "long-chain.vcd",
        Shape {
            chips: 1024,
            frames: 781,
            ..dense
        },
    );
    traces::vcd(
        "violations.vcd",
        Shape {
            violations: true,
            ..dense
        },
    );
    traces::vcd(
        "small.vcd",
        Shape {
            frames: 10,
            ..dense
        },
    );
    let [clean, one, long, bad, report] = in_turns(
        5,
        [
            "dense.vcd",
            "one-chip.vcd",
            "long-chain.vcd",
            "violations.vcd",
            "violations.vcd --report report.html",
        ]
        .map(|rest| ledscope(&format!("check {rest}"))),
    );
    ratio("1,024 chips / 1 chip, same clocks", long, one, "<= 1");
    ratio("full of violations / clean", bad, clean, "<= 2");
    ratio(
        "with --report / without, full of violations",
        report,
        bad,
        "<= 2",
    );
    let size = std::fs::metadata("report.html").map_or(0, |file| file.len());
    println!(
        "  the report has {} kB and takes {:.0} MB to make",
        size / 1000,
        report.megabytes
    );
    println!(
        "  a small trace takes {:.1} ms",
        1000.0 * best(20, ledscope("check small.vcd")).seconds
    );
    traces::vcd(
        "tenfold.vcd",
        Shape {
            frames: 2_000_000,
            ..dense
        },
    );
    println!(
        "  ten times as long: {:.1} MB against {:.1} MB",
        best(1, ledscope("check tenfold.vcd")).megabytes,
        clean.megabytes
    );
    ["one-chip.vcd", "long-chain.vcd", "tenfold.vcd"]
        .iter()
        .for_each(|name| _ = std::fs::remove_file(name));
}

/// The time inside turnstiles, of all the time on one thread.
fn serial_share(trace: &str) -> f64 {
    let pool = rayon::ThreadPoolBuilder::new()
        .num_threads(1)
        .build()
        .expect("a thread starts");
    pool.install(|| {
        let (before, start) = (ledscope_wave::ordered_time(), Instant::now());
        let trace = ledscope_wave::Trace::open(Path::new(trace), &Default::default())
            .expect("the trace is valid");
        let bus =
            ledscope_check::Bus::find(&trace, &Default::default()).expect("the trace has the pins");
        let (alone, in_look_ahead) = (start.elapsed(), ledscope_wave::ordered_time() - before);
        ledscope_check::run(trace, vec![(bus, &mut ())]).expect("the trace is valid");
        (alone + (ledscope_wave::ordered_time() - before - in_look_ahead)).as_secs_f64()
            / start.elapsed().as_secs_f64()
    })
}

fn sigrok() {
    println!("\nsigrok");
    let size = traces::vcd(
        "for-sigrok.vcd",
        Shape {
            chips: 4,
            frames: 8000,
            ..Shape::default()
        },
    );
    let theirs = best(
        1,
        command(
            "sigrok-cli",
            &format!("-I vcd:downsample=10000 -i for-sigrok.vcd -P {SPI} -A spi=mosi-data"),
        ),
    );
    println!(
        "  its SPI decoder on a VCD: {:.1} MB/s",
        size as f64 / 1e6 / theirs.seconds
    );
    traces::session("busy.sr", 40_000, 0);
    let [ours, theirs] = in_turns(
        2,
        [
            ledscope("decode busy.sr --format jsonl"),
            command(
                "sigrok-cli",
                &format!("-i busy.sr -P {SPI} -A spi=mosi-data"),
            ),
        ],
    );
    ratio(
        "sigrok-cli / decode, 26 million busy samples",
        theirs,
        ours,
        ">= 50",
    );
    traces::session("billion.sr", 100_000, 9340);
    let [ours, theirs] = in_turns(
        1,
        [
            ledscope("decode billion.sr --format jsonl"),
            command(
                "sigrok-cli",
                &format!("-i billion.sr -P {SPI} -A spi=mosi-data"),
            ),
        ],
    );
    ratio(
        "sigrok-cli / decode, a billion samples",
        theirs,
        ours,
        ">= 50",
    );
    println!("  the billion samples take {:.0} MB", ours.megabytes);
}

fn compare() {
    println!("\ncomparing frames with --expect");
    for (label, expected) in [
        ("one in 1000 lost", traces::Expected::MostlyAlike),
        ("wholly different", traces::Expected::Different),
    ] {
        let [tenth, whole] = [100_000, 1_000_000].map(|frames| {
            let shape = Shape {
                chips: 1,
                frames,
                ..Shape::default()
            };
            traces::vcd("frames.vcd", shape);
            traces::expectation("frames.txt", shape, expected);
            best(3, ledscope("check frames.vcd --expect frames.txt"))
        });
        ratio(
            &format!("1,000,000 frames / 100,000, {label}"),
            whole,
            tenth,
            "about 10",
        );
    }
    let _ = std::fs::remove_file("frames.vcd");
}

fn sim() {
    println!("\n100,000 clocks on Icarus, compiling included");
    let root = Path::new(env!("CARGO_MANIFEST_DIR")).join("../..");
    let script = |text: &str| {
        let mut command = command("sh", "-ec");
        command
            .arg(text)
            .env("ROOT", &root)
            .env("LEDSCOPE", LEDSCOPE);
        command
    };
    let runs: [Measured; 3] = in_turns(
        5,
        [
            script(
                r#""$LEDSCOPE" --no-config sim "$ROOT/testbenches/tb_speed.sv" --top tb_speed || exit 2"#,
            ),
            script(
                r#"iverilog -g2012 -DVERILOG_CHIP -o chip "$ROOT/testbenches/tb_speed.sv" "$ROOT/rtl/stp16_chip.v"; vvp chip || exit 2"#,
            ),
            script(
                r#"iverilog -g2012 -DPYTHON_CHIP -o python "$ROOT/testbenches/tb_speed.sv"
            export MODULE=python_chip TOPLEVEL=tb_speed PYTHONPATH="$ROOT/testbenches/cocotb" LIBPYTHON_LOC="$(cocotb-config --libpython)"
            vvp -M "$(cocotb-config --lib-dir)" -m libcocotbvpi_icarus python | grep -q 'PASS=1 FAIL=0' || exit 2"#,
            ),
        ],
    );
    let [live, verilog, python] = runs;
    println!(
        "  live model {:.3} s, Verilog chip {:.3} s, Python chip {:.2} s",
        live.seconds, verilog.seconds, python.seconds
    );
    ratio("live model / Verilog chip", live, verilog, "<= 1.5");
    ratio("Python chip / live model", python, live, ">= 10");
}
