//! Runs the design on random inputs, and lets the checker find the pins, the chain and the limits that apply.

use std::io::Cursor;

use ledscope_check::{Board, Bus, ChainOrigin, Error, Options, Outcome};
use ledscope_model::Family;
use ledscope_wave::{OpenOptions, Trace, printable};

use super::harness::{Design, Harness};
use super::waveform;
use crate::circuit::graph::Wire;
use crate::circuit::simulation::{RUNS, Runs, Simulation};
use crate::circuit::stimulus::Stimulus;
use crate::netlist::cone::Cone;
use crate::solve::random::RandomRuns;

/// A design that waits long before its first frame gets longer runs.
const LENGTHS: [usize; 3] = [1 << 12, 1 << 16, 1 << 20];
/// No longer run is made if it would evaluate more gates than this.
const MOST_GATES: usize = 1_000_000_000;
/// Enough frames for the commonest length to stand out.
const ENOUGH_FRAMES: u64 = 3;

/// What the checker says of a random run. Its findings mean nothing, since the run may break the assumptions.
pub fn survey(design: &Design<'_>) -> Result<Outcome, Error> {
    let mut outputs = Vec::new();
    let mut left_out = Vec::new();
    for port in design.netlist.ports.iter().filter(|port| !port.is_input) {
        match Cone::of(&design.netlist, design.clock, &port.nets) {
            Ok(_) => outputs.push(port),
            Err(cause) => left_out.push((port, cause)),
        }
    }
    let harness = Harness::new(design, outputs, &[])?;
    let mut options = design.task.options.clone();
    options.pins.sdo = vec!["none".into()];
    options.detail = false;
    // These are about one trace, and may come from a ledscope.toml that `check` uses too.
    options.board = Board::default();
    options.sdo_after = None;
    options.waivers.clear();
    options.expectation = None;

    let mut outcome = check_run(&harness, &options, LENGTHS[0]);
    for length in LENGTHS[1..].iter().copied() {
        let is_settled = outcome.as_ref().is_ok_and(|outcome| {
            outcome.bus.origin == ChainOrigin::Given || outcome.frames >= ENOUGH_FRAMES
        });
        if is_settled || length * harness.cone.nets.len() > MOST_GATES {
            break;
        }
        outcome = check_run(&harness, &options, length);
    }
    match (outcome, left_out.first()) {
        (Err(_), Some((port, cause))) => {
            Err(design.error(format!("{} cannot be proved: {cause}", port.name)))
        }
        (Ok(outcome), _) if outcome.bus.options.part.family != Family::ShiftAndLatch => Err(design.error(format!(
            "the {} takes commands or grey scale, and a proof covers only chips that shift and latch; use `ledscope sim`",
            printable(&outcome.bus.options.part.name)
        ))),
        (outcome, _) => outcome,
    }
}

fn check_run(harness: &Harness<'_>, options: &Options, length: usize) -> Result<Outcome, Error> {
    let stimulus = liveliest_run(harness, length);
    let vcd = waveform::write(harness, &harness.outputs, |_, _| Wire::LOW, &stimulus)?;
    check(&harness.design.netlist.module, vcd, options)
}

/// Puts a waveform through the ordinary checker.
pub fn check(name: &str, vcd: Vec<u8>, options: &Options) -> Result<Outcome, Error> {
    let trace = Trace::from_reader(name, Cursor::new(vcd), &OpenOptions::default())?;
    let mut bus = Bus::find(&trace, options)?;
    bus.count_every_clock();
    Ok(ledscope_check::run(trace, vec![(bus, &mut ())])?.remove(0))
}

/// The one of 64 random runs in which the most outputs keep moving.
pub fn liveliest_run(harness: &Harness<'_>, length: usize) -> Stimulus {
    let nets = harness.outputs.iter().flat_map(|port| &port.nets);
    let outputs: Vec<Wire> = nets.map(|&net| harness.instance.wire(net)).collect();
    let watched = [&outputs[..], &[harness.assumed]].concat();
    let mut simulation = Simulation::new(&harness.circuit, &watched);

    let mut activities = vec![Activity::default(); outputs.len()];
    let mut runs = RandomRuns::new(&mut simulation, harness.assumed, 0);
    for _ in 0..length {
        let step = runs.step();
        for (activity, &wire) in activities.iter_mut().zip(&outputs) {
            activity.note(step.value(wire));
        }
    }
    let score = |run: &u32| {
        let levels = activities
            .iter()
            .flat_map(|activity| activity.more_changes_than);
        levels.filter(|runs| runs >> run & 1 == 1).count()
    };
    let best = (0..RUNS as u32).max_by_key(score).unwrap_or(0);
    RandomRuns::new(&mut simulation, harness.assumed, 0).record(best, length)
}

/// How often an output has changed in each run, counted up to a few frames' worth of LE edges.
#[derive(Clone, Default)]
struct Activity {
    level: Runs,
    /// Entry `n` has the runs with more than `n` changes.
    more_changes_than: [Runs; 12],
}

impl Activity {
    fn note(&mut self, level: Runs) {
        let mut carried = self.level ^ level;
        self.level = level;
        for runs in &mut self.more_changes_than {
            if carried == 0 {
                break;
            }
            let had_as_many = carried & *runs;
            *runs |= carried;
            carried = had_as_many;
        }
    }
}
