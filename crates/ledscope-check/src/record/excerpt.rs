//! Keeps the waveform around each rule's first and worst finding.

use std::collections::BTreeMap;

use ledscope_wave::{Batch, Level, Step, Time};

use crate::record::tally::Tally;

const STEPS_BEFORE: u64 = 160;
const STEPS_AFTER: u64 = 32;

/// A short stretch of a bus's steps.
#[derive(Debug, Clone, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Excerpt {
    /// The steps. Nothing is known before the first.
    pub steps: Vec<Step>,
}

impl Excerpt {
    /// An excerpt of these steps.
    pub fn new(steps: Vec<Step>) -> Self {
        Self { steps }
    }

    /// A pin's level at `from`, and each change after it up to `to`.
    pub fn changes(&self, pin: usize, from: Time, to: Time) -> Vec<(Time, Level)> {
        let (earlier, later) = self
            .steps
            .split_at(self.steps.partition_point(|step| step.time() <= from));
        let mut level = earlier
            .last()
            .map_or(Level::Unknown, |step| step.levels().get(pin));
        let mut changes = vec![(from, level)];
        for step in later.iter().take_while(|step| step.time() <= to) {
            if step.levels().get(pin) != level {
                level = step.levels().get(pin);
                changes.push((step.time(), level));
            }
        }
        changes
    }
}

fn last_steps(steps: &[Step], count: u64) -> &[Step] {
    &steps[steps.len().saturating_sub(count as usize)..]
}

#[derive(Default)]
pub(crate) struct Excerpts {
    /// The steps just before the batch.
    recent: Vec<Step>,
    /// By the step of the finding.
    kept: BTreeMap<u64, Excerpt>,
}

impl Excerpts {
    /// Call after the batch's findings are in the tally.
    pub fn capture(&mut self, tally: &Tally, batch: Batch<'_>, first_step: u64) {
        let wanted: Vec<u64> = tally.highlights().map(|finding| finding.at.step).collect();
        self.kept.retain(|step, _| wanted.contains(step));

        // A new finding's excerpt may begin in earlier batches.
        for &step in wanted.iter().filter(|&&step| step >= first_step) {
            let lacking = STEPS_BEFORE.saturating_sub(step - first_step);
            let beginning = || Excerpt::new(last_steps(&self.recent, lacking).to_vec());
            self.kept.entry(step).or_insert_with(beginning);
        }

        let in_batch =
            |step: u64| (step.saturating_sub(first_step) as usize).min(batch.steps.len());
        for (&step, excerpt) in &mut self.kept {
            let start = in_batch(step.saturating_sub(STEPS_BEFORE));
            let end = in_batch(step.saturating_add(STEPS_AFTER));
            excerpt.steps.extend(&batch.steps[start..end]);
        }

        self.recent.extend(last_steps(batch.steps, STEPS_BEFORE));
        let surplus = self.recent.len().saturating_sub(STEPS_BEFORE as usize);
        self.recent.drain(..surplus);
    }

    pub fn around(&self, step: u64) -> Option<Excerpt> {
        self.kept
            .get(&step)
            .filter(|excerpt| !excerpt.steps.is_empty())
            .cloned()
    }
}
