//! Drives a circuit with random inputs. That reaches deep states far sooner than a model checker does.

use std::ops::Range;
use std::time::Instant;

use fastrand::Rng;

use crate::circuit::graph::{Circuit, Wire};
use crate::circuit::simulation::{Runs, Simulation};
use crate::circuit::stimulus::{Recorder, Stimulus};

/// The slowest input changes once in 2 to the power of this many steps.
const SLOWEST: usize = 10;
/// How often inputs that break an assumption are drawn again in one step.
const ATTEMPTS: usize = 32;

/// An input word, and how often it changes in each run.
struct Word {
    inputs: Range<usize>,
    /// Each of these halves the chance of a change in the runs that it has.
    slowed: [Runs; SLOWEST],
}

/// The same seed gives the same runs.
pub struct RandomRuns<'a> {
    simulation: &'a mut Simulation,
    assumed: Wire,
    words: Vec<Word>,
    rng: Rng,
    /// The runs that have kept the assumptions so far.
    alive: Runs,
    has_begun: bool,
}

impl<'a> RandomRuns<'a> {
    /// The runs try to keep `assumed` high, which the simulation must watch.
    pub fn new(simulation: &'a mut Simulation, assumed: Wire, seed: u64) -> Self {
        simulation.restart();
        let mut rng = Rng::with_seed(seed);
        let mut words = Vec::new();
        for inputs in simulation.words.clone() {
            let mut slowed = [0; SLOWEST];
            let mut runs = Runs::MAX;
            for level in &mut slowed {
                // Seven runs in eight go on to the next slower level.
                runs &= rng.u64(..) | rng.u64(..) | rng.u64(..);
                *level = runs;
            }
            words.push(Word { inputs, slowed });
        }
        Self {
            simulation,
            assumed,
            words,
            rng,
            alive: Runs::MAX,
            has_begun: false,
        }
    }

    /// Simulates one more step.
    pub fn step(&mut self) -> &Simulation {
        if self.has_begun {
            self.simulation.advance();
        }
        let before = (self.assumed != Wire::HIGH).then(|| self.simulation.inputs.clone());
        for word in 0..self.words.len() {
            let runs = self.runs_that_change(word);
            self.draw(word, runs);
        }
        self.has_begun = true;
        self.simulation.evaluate();
        if let Some(before) = before {
            self.meet_assumptions(&before);
        }
        self.simulation
    }

    /// The first `steps` steps of one run.
    pub fn record(mut self, run: u32, steps: usize) -> Stimulus {
        let mut recorder = Recorder::new(self.simulation.words.clone());
        for _ in 0..steps {
            let inputs = &self.step().inputs;
            recorder.add_step(|input| inputs[input] >> run & 1 == 1);
        }
        recorder.stimulus
    }

    fn runs_that_change(&mut self, word: usize) -> Runs {
        let mut runs = Runs::MAX;
        if self.has_begun {
            for slowed in self.words[word].slowed {
                runs &= !slowed | self.rng.u64(..);
            }
        }
        runs
    }

    /// Gives a word new values in some runs. Zero, all ones and small numbers come up often.
    fn draw(&mut self, word: usize, runs: Runs) {
        if runs == 0 {
            return;
        }
        let rng = &mut self.rng;
        let mut one_in_eight = || rng.u64(..) & rng.u64(..) & rng.u64(..);
        let zero = one_in_eight();
        let all_ones = one_in_eight();
        let small = one_in_eight();
        for (position, input) in self.words[word].inputs.clone().enumerate() {
            let cleared = if position < 2 { zero } else { zero | small };
            let value = self.rng.u64(..) & !cleared | all_ones;
            let input = &mut self.simulation.inputs[input];
            *input = *input & !runs | value & runs;
        }
    }

    /// In the runs that break an assumption, each word gets either its old value back or a new one.
    fn meet_assumptions(&mut self, before: &[Runs]) {
        for _ in 0..ATTEMPTS {
            let failing = self.alive & !self.simulation.value(self.assumed);
            if failing == 0 {
                return;
            }
            for word in 0..self.words.len() {
                let restored = failing & self.rng.u64(..);
                for input in self.words[word].inputs.clone() {
                    let value = &mut self.simulation.inputs[input];
                    *value = *value & !restored | before[input] & restored;
                }
                self.draw(word, failing & !restored);
            }
            self.simulation.evaluate();
        }
        self.alive &= self.simulation.value(self.assumed);
    }
}

/// For each goal, a run of up to `steps` steps that reaches it in its last.
pub fn search(
    circuit: &Circuit,
    assumed: Wire,
    goals: &[Wire],
    steps: usize,
    deadline: Instant,
) -> Vec<Option<Stimulus>> {
    let mut simulation = Simulation::new(circuit, &[goals, &[assumed]].concat());
    // A longer search tries other runs.
    let seed = steps as u64;

    // By goal: the run that reached it first, and its length then.
    let mut hits = vec![None; goals.len()];
    let mut runs = RandomRuns::new(&mut simulation, assumed, seed);
    for length in 1..=steps {
        let step = runs.step();
        for (hit, &goal) in hits.iter_mut().zip(goals) {
            let reached = step.value(goal);
            if hit.is_none() && reached != 0 {
                *hit = Some((reached.trailing_zeros(), length));
            }
        }
        if !hits.contains(&None) || Instant::now() > deadline {
            break;
        }
    }
    let mut again =
        |(run, length)| RandomRuns::new(&mut simulation, assumed, seed).record(run, length);
    hits.into_iter().map(|hit| hit.map(&mut again)).collect()
}
