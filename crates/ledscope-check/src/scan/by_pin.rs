//! Sorts a batch's steps by the pins that they move.
//!
//! Data is random, so a loop that asks of each step what it is would mispredict at every clock. The sorting has no such
//! branch, and each rule then walks only its own list.

use std::ops::Range;

use ledscope_wave::{Batch, Levels};

use crate::base::layout::{CLK, LE, OE};
use crate::base::place::Place;
use crate::record::tally::Tally;
use crate::rules::levels;
use crate::setup::plan::Plan;

/// A step that moves a pin other than CLK.
#[derive(Debug, Clone, Copy, Default)]
pub(crate) struct Change {
    pub step: u32,
    /// The stretch's CLK edges in earlier steps.
    pub clk_edges: u32,
}

/// A list that is filled without a branch: every item is written, and only some are counted.
#[derive(Default)]
pub(crate) struct List<T> {
    room: Vec<T>,
    length: usize,
}

impl<T: Copy + Default> List<T> {
    fn room(&mut self, items: usize) -> &mut [T] {
        self.room.resize(self.room.len().max(items), T::default());
        &mut self.room[..items]
    }

    pub fn items(&self) -> &[T] {
        &self.room[..self.length]
    }
}

/// The steps of a stretch in which recording and CLK do not break off, so that CLK's edges alternate.
#[derive(Default)]
pub(crate) struct StepsByPin {
    pub clk: List<u32>,
    pub sdi: List<Change>,
    pub sdo: List<Change>,
    /// LE, OE, row lines and gaps.
    pub controls: List<Change>,
    others: List<Change>,
}

impl StepsByPin {
    /// Sorts a whole batch. Returns false if it has a gap, a pin that turns known or unknown, or an unknown SDI.
    pub fn sort_steady(&mut self, plan: &Plan, batch: Batch<'_>) -> bool {
        let (clk, others) = (
            self.clk.room(batch.steps.len()),
            self.others.room(batch.steps.len()),
        );
        let (mut before, mut irregular, mut edges, mut count) = (
            batch.before.high,
            batch.before.unknown & plan.sdi_pins,
            0,
            0,
        );
        for (index, step) in batch.steps.iter().enumerate() {
            let changed = step.levels().high ^ std::mem::replace(&mut before, step.levels().high);
            irregular |= step.irregularity(batch.before);
            (clk[edges], others[count]) = (
                index as u32,
                Change {
                    step: index as u32,
                    clk_edges: edges as u32,
                },
            );
            (edges, count) = (
                edges + (changed & CLK) as usize,
                count + usize::from(changed > CLK),
            );
        }
        (self.clk.length, self.others.length) = (edges, count);
        if irregular != 0 {
            return false;
        }
        self.split(plan, |step| {
            batch.steps[step].levels().high ^ batch.levels_before(step).high
        });
        true
    }

    /// Sorts any steps from `start` on, as far as a stretch goes, and reports unknown levels. `known` are the pins that
    /// have had a level; a pin's first level is no change.
    pub fn sort_any(
        &mut self,
        plan: &Plan,
        batch: Batch<'_>,
        start: usize,
        known: &mut u64,
        tally: &mut Tally,
    ) -> Range<usize> {
        let breaks = |index: usize| {
            batch.steps[index].is_gap()
                || batch.steps[index].levels().unknown & !batch.levels_before(index).unknown & CLK
                    != 0
        };
        let stretch = start
            ..(start + 1..batch.steps.len())
                .find(|&index| breaks(index))
                .unwrap_or(batch.steps.len());
        let (clk, others) = (
            self.clk.room(stretch.len()),
            self.others.room(stretch.len()),
        );
        let (mut edges, mut changes) = (0, Vec::with_capacity(stretch.len()));
        for (index, other) in stretch.clone().zip(others) {
            let (step, before) = (batch.steps[index], levels_before(plan, batch, index));
            let (after, at) = (
                step.levels(),
                Place {
                    time: step.time(),
                    step: index as u64,
                },
            );
            *known &= if step.is_gap() { 0 } else { !0 };
            levels::on_step(plan, tally, before, after, *known, at);
            (clk[edges], *other) = (
                index as u32,
                Change {
                    step: index as u32,
                    clk_edges: edges as u32,
                },
            );
            edges += ((before.low() & after.high | before.high & after.low()) & CLK) as usize;
            changes.push(
                before.changes(after) & (*known | !plan.sdi_pins) | (u64::from(step.is_gap()) * LE),
            );
            *known |= !after.unknown;
        }
        (self.clk.length, self.others.length) = (edges, stretch.len());
        self.split(plan, |step| changes[step - start]);
        stretch
    }

    #[inline(always)]
    fn split(&mut self, plan: &Plan, changed: impl Fn(usize) -> u64) {
        let (others, control_pins) = (self.others.items(), LE | OE | plan.row_pins);
        let (sdi, sdo, controls) = (
            self.sdi.room(others.len()),
            self.sdo.room(others.len()),
            self.controls.room(others.len()),
        );
        let mut counts = [0; 3];
        for &change in others {
            let changed = changed(change.step as usize);
            (sdi[counts[0]], sdo[counts[1]]) = (change, change);
            counts[0] += usize::from(changed & plan.sdi_pins != 0);
            counts[1] += usize::from(changed & plan.sdo_pins != 0);
            if changed & control_pins != 0 {
                controls[counts[2]] = change;
                counts[2] += 1;
            }
        }
        [self.sdi.length, self.sdo.length, self.controls.length] = counts;
    }
}

/// Like the batch's own, but all unknown before a gap.
#[inline(always)]
pub(crate) fn levels_before(plan: &Plan, batch: Batch<'_>, index: usize) -> Levels {
    if batch.steps[index].is_gap() {
        plan.layout.unknown()
    } else {
        batch.levels_before(index)
    }
}
