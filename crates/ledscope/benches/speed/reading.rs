//! `ledscope check` with no options, against other readers of the same file.

use crate::measure::{Run, in_turns, print_figure};
use crate::simulated::{Simulation, Simulator};
use crate::synthetic::{self, FIVE_PINS, Shape};
use crate::{Result, cache, peers};

const ROUNDS: usize = 3;

#[derive(Clone, Copy)]
enum Origin {
    Simulated(Simulation),
    Synthetic(Shape),
}

#[derive(Clone, Copy)]
struct Trace {
    name: &'static str,
    origin: Origin,
}

const fn simulated(name: &'static str, simulator: Simulator, tiles: u32, frames: u32) -> Trace {
    let origin = Origin::Simulated(Simulation {
        simulator,
        tiles,
        frames,
    });
    Trace { name, origin }
}

const VERILATOR_BUS: Trace = simulated("verilator-bus.vcd", Simulator::Verilator, 0, 40_000);
const ICARUS_40: Trace = simulated("icarus-40.vcd", Simulator::Icarus, 40, 800);
const VCDS: [Trace; 7] = [
    VERILATOR_BUS,
    simulated("verilator-40.vcd", Simulator::Verilator, 40, 1200),
    ICARUS_40,
    simulated("icarus-1500.vcd", Simulator::Icarus, 1500, 20),
    simulated("ghdl-40.vcd", Simulator::Ghdl, 40, 600),
    Trace {
        name: "five-pins.vcd",
        origin: Origin::Synthetic(FIVE_PINS),
    },
    Trace {
        name: "long-ids.vcd",
        origin: Origin::Synthetic(Shape {
            frames: 4000,
            others: 300,
            id_bytes: 4,
            ..FIVE_PINS
        }),
    },
];

impl Trace {
    /// Returns its size in MB.
    fn write(self) -> Result<f64> {
        match self.origin {
            Origin::Simulated(simulation) => simulation.write(self.name),
            Origin::Synthetic(shape) => synthetic::vcd(self.name, shape),
        }
    }
}

fn check(name: &str) -> Run {
    Run::ledscope(&format!("check {name}"))
}

/// Compares with the binary that `AGAINST` names, if any.
fn print_against(name: &str) -> Result {
    if let Some(other) = Run::other_ledscope(&format!("check {name}")) {
        let [ours, theirs] = in_turns(ROUNDS, [&check(name), &other])?;
        print_figure("the other ledscope / check", theirs.over(ours));
    }
    Ok(())
}

pub fn vcd() -> Result {
    for trace in VCDS {
        let name = trace.name;
        let megabytes = trace.write()?;
        let [
            ours,
            one_thread,
            two_threads,
            avx2,
            portable,
            wellen,
            fast_flow,
            line_count,
        ] = in_turns(
            ROUNDS,
            [
                &check(name),
                &Run::ledscope(&format!("check {name} --jobs 1")),
                &Run::ledscope(&format!("check {name} --jobs 2")),
                &check(name).with("LEDSCOPE_SCANNER", "avx2"),
                &check(name).with("LEDSCOPE_SCANNER", "portable"),
                &Run::peer(peers::WELLEN, name)?,
                &Run::peer(peers::FAST_FLOW, name)?,
                &Run::new("wc", &format!("-l {name}")),
            ],
        )?;
        println!("\n{name}: {megabytes:.0} MB");
        print_figure("check, GB/s", megabytes / ours.seconds / 1000.0);
        print_figure("check, MB of memory", ours.megabytes);
        print_figure("wellen, MB of memory", wellen.megabytes);
        print_figure("wellen / check", wellen.over(ours));
        print_figure("FastFlow / check", fast_flow.over(ours));
        print_figure("wc -l / check", line_count.over(ours));
        print_figure("one thread / two", one_thread.over(two_threads));
        print_figure("AVX2 at most / check", avx2.over(ours));
        print_figure("portable / check", portable.over(ours));
        print_against(name)?;
    }
    Ok(())
}

pub fn fst() -> Result {
    for trace in [
        simulated("verilator-bus.fst", Simulator::VerilatorToFst, 0, 40_000),
        simulated(
            "verilator-bus-long.fst",
            Simulator::VerilatorToFst,
            0,
            160_000,
        ),
    ] {
        let name = trace.name;
        let megabytes = trace.write()?;
        let [ours, wellen] = in_turns(2, [&check(name), &Run::peer(peers::WELLEN, name)?])?;
        println!("\n{name}: {megabytes:.0} MB");
        print_figure("check, seconds", ours.seconds);
        print_figure("check, MB of memory", ours.megabytes);
        print_figure("wellen, MB of memory", wellen.megabytes);
        print_figure("wellen / check", wellen.over(ours));
    }
    print_against("verilator-bus.fst")
}

pub fn zstd() -> Result {
    for trace in [VERILATOR_BUS, ICARUS_40] {
        let plain_megabytes = trace.write()?;
        let name = format!("{}.zst", trace.name);
        let pack = Run::new("zstd", &format!("--force {}", trace.name));
        let megabytes = cache::ensure(&name, &plain_megabytes.to_string(), || {
            pack.once().map(drop)
        })?;
        let [ours, test] = in_turns(
            ROUNDS,
            [&check(&name), &Run::new("zstd", &format!("-t {name}"))],
        )?;
        println!("\n{name}: {megabytes:.0} MB");
        print_figure("check, MB of memory", ours.megabytes);
        print_figure("check / zstd -t", ours.over(test));
        print_against(&name)?;
    }
    Ok(())
}

pub fn csv() -> Result {
    let name = "five-pins.csv";
    let shape = Shape {
        frames: 40_000,
        ..FIVE_PINS
    };
    let megabytes = synthetic::table(name, shape)?;
    synthetic::vcd("as-in-csv.vcd", shape)?;
    let [ours, one_thread, as_vcd] = in_turns(
        ROUNDS,
        [
            &check(name),
            &Run::ledscope(&format!("check {name} --jobs 1")),
            &check("as-in-csv.vcd"),
        ],
    )?;
    println!("\n{name}: {megabytes:.0} MB");
    print_figure("check, GB/s", megabytes / ours.seconds / 1000.0);
    print_figure("check, MB of memory", ours.megabytes);
    print_figure("one thread / all", one_thread.over(ours));
    print_figure("check / the same frames as VCD", ours.over(as_vcd));
    print_against(name)
}
