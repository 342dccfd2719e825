//! What other pins look like from one pin's rising edges.

use std::collections::BTreeMap;

use ledscope_wave::{Levels, Step, Time};

use crate::setup::same_step::input_at_edge;

/// A comparison of two pins needs this many bits, with this many changes among them.
const LEAST_BITS: usize = 16;
const LEAST_CHANGES: usize = 4;

pub(crate) struct Clocking<'a> {
    steps: &'a [Step],
    /// The step of each rising edge.
    pub rises: Vec<usize>,
    sampled: bool,
}

impl<'a> Clocking<'a> {
    /// Pins are masks.
    pub fn of(steps: &'a [Step], clock: u64, sampled: bool) -> Self {
        let rises = (1..steps.len())
            .filter(|&at| steps[at - 1].levels().low() & steps[at].levels().high & clock != 0)
            .collect();
        Self {
            steps,
            rises,
            sampled,
        }
    }

    /// What an input sees at a rising edge.
    fn input(&self, step: usize) -> Levels {
        let before = self.steps[step - 1].levels();
        input_at_edge(self.sampled, before, self.steps[step].levels())
    }

    /// The steps at which a pin goes from one known level to the other.
    pub fn edges(&self, pin: u64) -> impl Iterator<Item = usize> + '_ {
        (1..self.steps.len()).filter(move |&at| {
            let (before, after) = (self.steps[at - 1].levels(), self.steps[at].levels());
            (before.high ^ after.high) & !(before.unknown | after.unknown) & pin != 0
        })
    }

    /// The rising edges before a step.
    pub fn clocks_before(&self, step: usize) -> usize {
        self.rises.partition_point(|&rise| rise < step)
    }

    /// The median time from one rising edge to the next.
    pub fn usual_period(&self) -> Option<Time> {
        let period = |pair: &[usize]| self.steps[pair[1]].time() - self.steps[pair[0]].time();
        median(self.rises.windows(2).map(period).collect())
    }

    pub fn share_high(&self, pin: u64) -> f64 {
        self.rises
            .iter()
            .filter(|&&step| self.input(step).high & pin != 0)
            .count() as f64
            / self.rises.len().max(1) as f64
    }

    /// The commonest number of clocks between a pin's falls, and the share of the frames that have it.
    pub fn commonest_frame(&self, latch: u64) -> Option<(u64, f64)> {
        let falls = self
            .edges(latch)
            .filter(|&at| self.steps[at].levels().high & latch == 0);
        let mut ends: Vec<usize> = falls
            .map(|at| self.clocks_before(at + usize::from(!self.sampled)))
            .collect();
        ends.dedup();
        // The trace may start inside its first frame, which therefore counts only if there are hardly any others.
        if ends.len() < 3 {
            ends.insert(0, 0);
        }
        let mut counts: BTreeMap<usize, usize> = BTreeMap::new();
        ends.windows(2)
            .filter(|pair| pair[1] > pair[0])
            .for_each(|pair| *counts.entry(pair[1] - pair[0]).or_default() += 1);
        let (&clocks, &frames) = counts.iter().max_by_key(|(_, frames)| **frames)?;
        Some((
            clocks as u64,
            frames as f64 / counts.values().sum::<usize>() as f64,
        ))
    }

    /// Whether `output` repeats `input` `delay` clocks later: as it is, inverted, or neither.
    pub fn follows(&self, input: u64, output: u64, delay: usize) -> Option<bool> {
        let (mut compared, mut equal, mut changes, mut last) = (0, 0, 0, None);
        for (&sent, &seen) in self.rises.iter().zip(self.rises.iter().skip(delay)) {
            let (sent, seen) = (self.input(sent), self.steps[seen - 1].levels());
            if sent.unknown & input == 0 && seen.unknown & output == 0 {
                let bit = seen.high & output != 0;
                (compared, equal) = (
                    compared + 1,
                    equal + usize::from(bit == (sent.high & input != 0)),
                );
                changes += usize::from(last.replace(bit) == Some(!bit));
                if equal.min(compared - equal) > 16 + compared / 4 {
                    return None;
                }
            }
        }
        let clear = compared >= LEAST_BITS
            && changes >= LEAST_CHANGES
            && equal.min(compared - equal) * 20 <= compared;
        clear.then_some(equal * 2 > compared)
    }
}

pub(crate) fn median<T: Ord + Copy>(mut values: Vec<T>) -> Option<T> {
    let middle = values.len() / 2;
    (!values.is_empty()).then(|| *values.select_nth_unstable(middle).1)
}
