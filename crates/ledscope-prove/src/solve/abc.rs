//! Asks ABC whether a wire can ever be high.

use std::process::Command;
use std::time::Duration;

use ledscope_check::Error;
use ledscope_sim::process::{WorkFolder, capture};

use super::problem::Reach;
use crate::circuit::aiger;
use crate::circuit::graph::{Circuit, Wire};
use crate::circuit::simulation::Simulation;
use crate::circuit::stimulus::{Recorder, Stimulus};

/// Both engines prove for runs of any length.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Engine {
    /// Learns an invariant. It minds neither wide data nor long waits, but is slow to relate two counters.
    Induction,
    /// Computes all reachable states, as a decision diagram. It suits counters, and not wide data.
    Reachability,
}

impl Engine {
    fn command(self) -> &'static str {
        match self {
            Self::Induction => "pdr",
            Self::Reachability => "reach -B 500000 -F 100000000",
        }
    }

    /// What it prints for a proof, and for nothing less.
    fn proof(self) -> &'static str {
        match self {
            Self::Induction => "Property proved.",
            Self::Reachability => "The miter is proved unreachable after",
        }
    }
}

pub fn decide(
    circuit: &Circuit,
    goal: Wire,
    engine: Engine,
    time_limit: Duration,
) -> Result<Reach, Error> {
    let folder = WorkFolder::new()?;
    let file = folder.path().join("goal.aig");
    let aiger = aiger::encode(circuit, goal);
    std::fs::write(&file, &aiger.bytes)
        .map_err(|error| Error::new(format!("cannot write {}: {error}", file.display())))?;
    // `scorr` merges registers that are always equal, and keeps the inputs as they are.
    let script = format!(
        "read_aiger goal.aig; scorr; dc2; {}; write_cex -a goal.cex",
        engine.command()
    );
    let mut command = Command::new("yosys-abc");
    command
        .current_dir(folder.path())
        .args(["-s", "-c", &script]);
    let answer = capture(&mut command, time_limit)?;
    // An engine that runs out of time or memory has decided nothing, and another may do better.
    if !answer.status.is_some_and(|status| status.success()) {
        return Ok(Reach::Open);
    }
    if answer.printed.contains(engine.proof()) {
        return Ok(Reach::Never);
    }
    let Ok(text) = std::fs::read_to_string(folder.path().join("goal.cex")) else {
        return Ok(Reach::Open);
    };
    match witness(circuit, goal, &aiger.inputs, &text) {
        Some(stimulus) => Ok(Reach::Reached(stimulus)),
        None => Err(Error::new(format!(
            "yosys-abc gave a counterexample that is none; it printed:\n{}",
            answer.printed.trim_end()
        ))),
    }
}

/// Reads a line of the registers' first values, then a line for each step with a digit for each of `inputs`.
fn witness(circuit: &Circuit, goal: Wire, inputs: &[usize], text: &str) -> Option<Stimulus> {
    let mut simulation = Simulation::new(circuit, &[goal]);
    let mut recorder = Recorder::new(simulation.words.clone());
    let mut values = vec![false; circuit.input_count()];
    for line in text
        .lines()
        .skip(1)
        .filter(|line| line.starts_with(['0', '1']))
    {
        for (&input, digit) in inputs.iter().zip(line.bytes()) {
            values[input] = digit == b'1';
        }
        recorder.add_step(|input| values[input]);
    }
    let mut stimulus = recorder.stimulus;
    let last = simulation.first_step_with(goal, &stimulus)?;
    stimulus.truncate(last + 1);
    Some(stimulus)
}
