//! Keeps the waveform around each rule's first and worst finding.

use std::collections::BTreeMap;

use ledscope_wave::{Batch, Level, Levels, Step, Time};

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
        let start = self.steps.partition_point(|step| step.time() <= from);
        let first = start.checked_sub(1).map_or(
            Levels {
                high: 0,
                unknown: !0,
            },
            |before| self.steps[before].levels(),
        );
        let later = self.steps[start..]
            .iter()
            .take_while(|step| step.time() <= to)
            .map(|step| (step.time(), step.levels().get(pin)));
        let mut changes: Vec<_> = [(from, first.get(pin))].into_iter().chain(later).collect();
        changes.dedup_by_key(|change| change.1);
        changes
    }
}

#[derive(Default)]
pub(crate) struct Excerpts {
    recent: Vec<Step>,
    /// By the step of the finding.
    kept: BTreeMap<u64, Excerpt>,
}

impl Excerpts {
    /// Call after the batch's findings are in the tally.
    pub fn capture(&mut self, tally: &Tally, batch: Batch<'_>, first_step: u64) {
        let entries = tally
            .entries
            .iter()
            .flatten()
            .filter(|entry| entry.count > 0);
        let wanted: Vec<u64> = entries
            .flat_map(|entry| {
                entry
                    .first
                    .first()
                    .into_iter()
                    .chain(entry.worst.as_ref().map(|worst| &worst.1))
            })
            .map(|hit| hit.at.step)
            .collect();
        self.kept.retain(|step, _| wanted.contains(step));
        for &step in wanted.iter().filter(|&&step| step >= first_step) {
            let lacking = STEPS_BEFORE.saturating_sub(step - first_step) as usize;
            self.kept.entry(step).or_insert_with(|| {
                Excerpt::new(self.recent[self.recent.len().saturating_sub(lacking)..].to_vec())
            });
        }
        let in_batch =
            |step: u64| (step.saturating_sub(first_step) as usize).min(batch.steps.len());
        for (&step, excerpt) in &mut self.kept {
            excerpt.steps.extend(
                &batch.steps
                    [in_batch(step.saturating_sub(STEPS_BEFORE))..in_batch(step + STEPS_AFTER)],
            );
        }
        self.recent
            .extend(&batch.steps[batch.steps.len().saturating_sub(STEPS_BEFORE as usize)..]);
        self.recent
            .drain(..self.recent.len().saturating_sub(STEPS_BEFORE as usize));
    }

    pub fn around(&self, step: u64) -> Option<Excerpt> {
        self.kept
            .get(&step)
            .filter(|excerpt| !excerpt.steps.is_empty())
            .cloned()
    }
}
