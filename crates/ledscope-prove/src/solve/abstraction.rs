//! Leaves out the wide registers that a goal does not depend on, such as a frame or a dimmer's counter.
//!
//! A register that is left out may have any value in any step. That only adds runs, so a goal that
//! is never reached without it is never reached with it. A run that needs such a value is no
//! counterexample, and brings a register back.

use std::ops::Range;
use std::time::{Duration, Instant};

use ledscope_check::Error;

use super::abc::{self, Engine};
use super::problem::{Problem, Reach};
use super::random;
use crate::circuit::graph::{Circuit, Origin, Wire};
use crate::circuit::simulation::Simulation;
use crate::circuit::stimulus::Stimulus;

/// Narrower registers are mostly control, and cost little.
const NARROWEST: usize = 4;
/// The random runs that try whether a register can be left out.
const TRIAL_STEPS: usize = 2048;

pub struct Abstraction<'a> {
    problem: &'a Problem<'a>,
    goal: Wire,
    /// The wide registers behind the goal, the narrowest first.
    candidates: Vec<&'a [usize]>,
    is_left_out: Vec<bool>,
}

impl<'a> Abstraction<'a> {
    /// Leaves out what random runs cannot use to reach the goal.
    pub fn new(problem: &'a Problem<'a>, goal: Wire, deadline: Instant) -> Self {
        let cone = problem.circuit.cone(&[goal]);
        let bits_in_cone = |nodes: &[usize]| {
            nodes
                .iter()
                .filter(|node| cone.binary_search(node).is_ok())
                .count()
        };
        let mut candidates = problem.registers.clone();
        candidates.retain(|nodes| bits_in_cone(nodes) >= NARROWEST);
        candidates.sort_by_key(|nodes| nodes.len());
        let mut abstraction = Self {
            problem,
            goal,
            is_left_out: vec![false; candidates.len()],
            candidates,
        };
        abstraction.try_to_leave_out(0..abstraction.candidates.len(), deadline);
        abstraction
    }

    /// Tries them all at once, and else each half, the wider one first.
    fn try_to_leave_out(&mut self, range: Range<usize>, deadline: Instant) {
        if range.is_empty() || Instant::now() > deadline {
            return;
        }
        self.is_left_out[range.clone()].fill(true);
        let circuit = self.circuit(&self.is_left_out);
        let runs = random::search(
            &circuit,
            self.problem.assumed,
            &[self.goal],
            TRIAL_STEPS,
            deadline,
        );
        if runs[0].is_none() {
            return;
        }
        self.is_left_out[range.clone()].fill(false);
        if range.len() > 1 {
            let middle = range.start.midpoint(range.end);
            self.try_to_leave_out(middle..range.end, deadline);
            self.try_to_leave_out(range.start..middle, deadline);
        }
    }

    /// Every candidate gets its inputs, so that a stimulus fits any choice.
    fn circuit(&self, is_left_out: &[bool]) -> Circuit {
        let mut circuit = self.problem.circuit.clone();
        for (nodes, &is_left_out) in self.candidates.iter().zip(is_left_out) {
            let inputs = circuit.inputs(Origin::Abstraction, nodes.len());
            if is_left_out {
                for (&node, input) in nodes.iter().zip(inputs) {
                    circuit.replace_register(node, input);
                }
            }
        }
        circuit
    }

    /// The answer holds for the whole design.
    pub fn decide(&mut self, engine: Engine, time_limit: Duration) -> Result<Reach, Error> {
        let deadline = Instant::now() + time_limit;
        loop {
            let time_left = deadline.saturating_duration_since(Instant::now());
            let circuit = self.circuit(&self.is_left_out);
            match abc::decide(&circuit, self.goal, engine, time_left)? {
                Reach::Reached(stimulus) => {
                    if let Some(real) = self.refine(stimulus) {
                        return Ok(Reach::Reached(real));
                    }
                }
                other => return Ok(other),
            }
        }
    }

    /// Brings back the first register with which a run fails. If there is none, the run is real.
    fn refine(&mut self, mut stimulus: Stimulus) -> Option<Stimulus> {
        let mut is_left_out = self.is_left_out.clone();
        for candidate in 0..is_left_out.len() {
            if !std::mem::take(&mut is_left_out[candidate]) {
                continue;
            }
            let mut simulation = Simulation::new(&self.circuit(&is_left_out), &[self.goal]);
            match simulation.first_step_with(self.goal, &stimulus) {
                Some(last) => stimulus.truncate(last + 1),
                None => {
                    self.is_left_out[candidate] = false;
                    return None;
                }
            }
        }
        let real_inputs = self.problem.circuit.input_count();
        stimulus
            .changes
            .retain(|change| change.first_input < real_inputs);
        Some(stimulus)
    }
}
