//! Drops the changes of inputs that a counterexample does not need, so that the rest explain it.

use std::ops::ControlFlow;

use crate::circuit::graph::{Circuit, Wire};
use crate::circuit::simulation::{RUNS, Runs, Simulation};
use crate::circuit::stimulus::{Change, Stimulus};

/// The gates to evaluate before the shrinking gives up: about a second's work.
const BUDGET: usize = 300_000_000;

struct Shrinker {
    simulation: Simulation,
    goal: Wire,
    stimulus: Stimulus,
    work: usize,
}

/// `stimulus` reaches `goal`, and so does the result, in its last step.
pub fn shrink(circuit: &Circuit, goal: Wire, stimulus: Stimulus) -> Stimulus {
    let mut shrinker = Shrinker {
        simulation: Simulation::new(circuit, &[goal]),
        goal,
        stimulus,
        work: 0,
    };
    shrinker.drop_groups(&shrinker.by_word());
    let mut size = shrinker.stimulus.changes.len().next_power_of_two();
    while size > 0 && shrinker.work < BUDGET {
        let words = shrinker.by_word();
        let groups = words.iter().flat_map(|word| word.chunks(size));
        let groups: Vec<Vec<usize>> = groups.map(Vec::from).collect();
        if !shrinker.drop_groups(&groups) {
            size /= 2;
        }
    }
    shrinker.close_gaps();
    shrinker.clear_bits();
    shrinker.stimulus
}

impl Shrinker {
    /// The numbers of each word's changes.
    fn by_word(&self) -> Vec<Vec<usize>> {
        let changes = &self.stimulus.changes;
        let mut numbers: Vec<usize> = (0..changes.len()).collect();
        numbers.sort_by_key(|&number| changes[number].first_input);
        let words = numbers.chunk_by(|&a, &b| changes[a].first_input == changes[b].first_input);
        words.map(Vec::from).collect()
    }

    /// The runs that reach the goal, if each change is left out of the runs that `dropped` has for it.
    fn runs_that_reach(&mut self, dropped: &[Runs]) -> Runs {
        let mut reached = 0;
        let look = |_, simulation: &Simulation| {
            reached |= simulation.value(self.goal);
            ControlFlow::Continue(())
        };
        self.simulation
            .replay_variants(&self.stimulus, |change| !dropped[change], look);
        self.work += self.simulation.size() * self.stimulus.steps;
        reached
    }

    /// Drops as many of the groups of changes as it can. Returns whether it dropped any.
    fn drop_groups(&mut self, groups: &[Vec<usize>]) -> bool {
        let mut dropped = vec![0; self.stimulus.changes.len()];
        for batch in groups.chunks(RUNS) {
            if self.work >= BUDGET {
                break;
            }
            // First run n goes without group n. Then it goes without the first n + 1 that were not missed.
            let alone = self.try_without(&dropped, batch.iter(), |run| 1 << run);
            let numbered = batch.iter().enumerate();
            let spare = numbered.filter(|(run, _)| alone >> run & 1 == 1);
            let spare: Vec<&Vec<usize>> = spare.map(|(_, group)| group).collect();
            if spare.is_empty() {
                continue;
            }
            let together =
                self.try_without(&dropped, spare.iter().copied(), |run| Runs::MAX << run);
            let count = RUNS - together.leading_zeros() as usize;
            for &change in spare.into_iter().take(count).flatten() {
                dropped[change] = Runs::MAX;
            }
        }
        let mut is_dropped = dropped.iter().map(|&runs| runs != 0);
        self.stimulus
            .changes
            .retain(|_| is_dropped.next() == Some(false));
        self.end_at_goal();
        dropped.contains(&Runs::MAX)
    }

    fn try_without<'a>(
        &mut self,
        dropped: &[Runs],
        groups: impl Iterator<Item = &'a Vec<usize>>,
        runs_without: impl Fn(usize) -> Runs,
    ) -> Runs {
        let mut dropped = dropped.to_vec();
        for (number, group) in groups.enumerate() {
            for &change in group {
                dropped[change] = runs_without(number);
            }
        }
        self.runs_that_reach(&dropped)
    }

    /// Moves each change, with all after it, as far forward as the goal allows.
    fn close_gaps(&mut self) {
        for first in 0..self.stimulus.changes.len() {
            let gap = |changes: &[Change]| {
                let before = first
                    .checked_sub(1)
                    .map_or(0, |before| changes[before].step);
                changes[first].step - before
            };
            let mut distance = gap(&self.stimulus.changes);
            while distance > 0 && self.work < BUDGET {
                let mut sooner = self.stimulus.clone();
                for change in &mut sooner.changes[first..] {
                    change.step -= distance;
                }
                distance = if self.adopt(sooner) {
                    distance.min(gap(&self.stimulus.changes))
                } else {
                    distance / 2
                };
            }
        }
        self.end_at_goal();
    }

    /// Takes another stimulus, if it reaches the goal too.
    fn adopt(&mut self, other: Stimulus) -> bool {
        self.work += self.simulation.size() * other.steps;
        let reaches = self.simulation.first_step_with(self.goal, &other).is_some();
        if reaches {
            self.stimulus = other;
        }
        reaches
    }

    /// Makes the values that remain smaller, since `level = 1` says more than `level = 0xb5`.
    fn clear_bits(&mut self) {
        for change in (0..self.stimulus.changes.len()).rev() {
            let width = self.stimulus.changes[change].value.len();
            for kept_bits in [0, 1, 2, 4, 8].into_iter().filter(|&bits| bits < width) {
                if self.work >= BUDGET {
                    return;
                }
                let mut simpler = self.stimulus.clone();
                simpler.changes[change].value[kept_bits..].fill(false);
                if self.adopt(simpler) {
                    break;
                }
            }
        }
        self.end_at_goal();
    }

    fn end_at_goal(&mut self) {
        if let Some(last) = self.simulation.first_step_with(self.goal, &self.stimulus) {
            self.stimulus.truncate(last + 1);
        }
    }
}
