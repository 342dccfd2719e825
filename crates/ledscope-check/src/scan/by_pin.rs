//! Sorts a batch's steps by the pins that they move.
//!
//! Data is random, so a loop that asks of each step what it is would mispredict at every clock. The
//! sorting has no such branch, and each rule then walks only its own list.

use std::ops::Range;

use ledscope_wave::{Batch, Levels};

use crate::base::layout::{CLK, LE, falling, rising};
use crate::setup::plan::Plan;

/// A step that moves a pin other than CLK.
#[derive(Debug, Clone, Copy, Default)]
pub(crate) struct ListedStep {
    /// Its index in the batch.
    pub step: u32,
    /// The stretch's CLK edges in earlier steps.
    pub clk_edges: u32,
}

/// A step before or after which a pin is unknown, although it has had a level.
#[derive(Debug, Clone, Copy)]
pub(crate) struct StepWithUnknown {
    pub step: u32,
    /// The pins that had had a level before it.
    pub known: u64,
}

/// A list that is filled without a branch. Every candidate is written to the next free slot, and
/// the length grows by 0 or 1, so the next candidate overwrites one that did not belong.
#[derive(Default)]
pub(crate) struct StepList<T> {
    slots: Vec<T>,
    length: usize,
}

impl<T: Copy + Default> StepList<T> {
    fn slots(&mut self, count: usize) -> &mut [T] {
        if self.slots.len() < count {
            self.slots.resize(count, T::default());
        }
        &mut self.slots[..count]
    }

    pub fn items(&self) -> &[T] {
        &self.slots[..self.length]
    }
}

/// The steps of a *stretch*: a part of a batch in which neither the recording nor a clock breaks off,
/// so that each clock's edges alternate. A step is in the list of each pin that it moves.
#[derive(Default)]
pub(crate) struct StepsByPin {
    pub clk: StepList<u32>,
    pub grey_clock: StepList<u32>,
    pub sdi: StepList<ListedStep>,
    pub sdo: StepList<ListedStep>,
    /// The plan's control pins, and gaps.
    pub controls: StepList<ListedStep>,
    /// Filled by [`sort_stretch`](Self::sort_stretch) alone.
    pub with_unknowns: Vec<StepWithUnknown>,
    /// The steps that have yet to be shared out to `sdi`, `sdo` and `controls`.
    unsorted: StepList<ListedStep>,
}

impl StepsByPin {
    /// Sorts a whole batch if it is *steady*, and tells whether it is: it has no gap, no pin that
    /// turns known or unknown, and no unknown SDI.
    pub fn sort_if_steady(&mut self, plan: &Plan, batch: Batch<'_>) -> bool {
        let clk = self.clk.slots(batch.steps.len());
        let unsorted = self.unsorted.slots(batch.steps.len());
        let mut clk_edges = 0;
        let mut others = 0;
        let other_pins = !(CLK | plan.grey_pin);
        let mut high = batch.before.high;
        let mut irregular = batch.before.unknown & plan.sdi_pins;
        for (index, step) in batch.steps.iter().enumerate() {
            let changed = step.levels().high ^ high;
            high = step.levels().high;
            irregular |= step.irregularity(batch.before);

            clk[clk_edges] = index as u32;
            unsorted[others] = ListedStep {
                step: index as u32,
                clk_edges: clk_edges as u32,
            };
            clk_edges += (changed & CLK) as usize;
            others += usize::from(changed & other_pins != 0);
        }
        self.clk.length = clk_edges;
        self.unsorted.length = others;
        if irregular != 0 {
            return false;
        }
        self.share_out(plan, |step| {
            batch.steps[step].levels().high ^ batch.levels_before(step).high
        });
        self.list_grey_edges(plan, batch, 0..batch.steps.len());
        true
    }

    /// Sorts the stretch that begins at `start` in any batch, and returns where it ends. `known`
    /// are the pins that have had a level; an SDI's first level is no change.
    pub fn sort_stretch(
        &mut self,
        plan: &Plan,
        batch: Batch<'_>,
        start: usize,
        known: &mut u64,
    ) -> usize {
        let end = (start + 1..batch.steps.len())
            .find(|&index| starts_stretch(plan, batch, index))
            .unwrap_or(batch.steps.len());
        let clk = self.clk.slots(end - start);
        let unsorted = self.unsorted.slots(end - start);
        let mut clk_edges = 0;
        let mut changes = Vec::with_capacity(end - start);
        self.with_unknowns.clear();
        for index in start..end {
            let step = index as u32;
            let before = levels_before(plan, batch, index);
            let after = batch.steps[index].levels();
            let mut changed = before.changes(after);
            if batch.steps[index].is_gap() {
                *known = 0;
                // This puts the gap among the controls, where the model sees it.
                changed |= LE;
            }
            changes.push(changed & (*known | !plan.sdi_pins));
            if (before.unknown | after.unknown) & *known != 0 {
                let known = *known;
                self.with_unknowns.push(StepWithUnknown { step, known });
            }
            *known |= !after.unknown;

            clk[clk_edges] = step;
            unsorted[index - start] = ListedStep {
                step,
                clk_edges: clk_edges as u32,
            };
            clk_edges += ((rising(before, after) | falling(before, after)) & CLK) as usize;
        }
        self.clk.length = clk_edges;
        self.unsorted.length = end - start;
        self.share_out(plan, |step| changes[step - start]);
        self.list_grey_edges(plan, batch, start..end);
        end
    }

    /// A pass of its own, so that a bus without a grey-scale clock pays nothing for it.
    fn list_grey_edges(&mut self, plan: &Plan, batch: Batch<'_>, steps: Range<usize>) {
        if plan.grey_pin == 0 || steps.is_empty() {
            self.grey_clock.length = 0;
            return;
        }
        let slots = self.grey_clock.slots(steps.len());
        let mut length = 0;
        let mut before = levels_before(plan, batch, steps.start);
        for (index, step) in steps.clone().zip(&batch.steps[steps]) {
            let after = step.levels();
            let toggled = (before.high ^ after.high) & !(before.unknown | after.unknown);
            slots[length] = index as u32;
            length += usize::from(toggled & plan.grey_pin != 0);
            before = after;
        }
        self.grey_clock.length = length;
    }

    /// `changed` gives the pins that a step moves.
    #[inline(always)]
    fn share_out(&mut self, plan: &Plan, changed: impl Fn(usize) -> u64) {
        let unsorted = self.unsorted.items();
        let control_pins = plan.control_pins;
        let sdi = self.sdi.slots(unsorted.len());
        let sdo = self.sdo.slots(unsorted.len());
        let controls = self.controls.slots(unsorted.len());
        let mut sdi_length = 0;
        let mut sdo_length = 0;
        let mut controls_length = 0;
        for &listed in unsorted {
            let changed = changed(listed.step as usize);
            sdi[sdi_length] = listed;
            sdo[sdo_length] = listed;
            sdi_length += usize::from(changed & plan.sdi_pins != 0);
            sdo_length += usize::from(changed & plan.sdo_pins != 0);
            // Controls are rare and regular, so this branch is predicted well.
            if changed & control_pins != 0 {
                controls[controls_length] = listed;
                controls_length += 1;
            }
        }
        self.sdi.length = sdi_length;
        self.sdo.length = sdo_length;
        self.controls.length = controls_length;
    }
}

/// Whether the step is a gap, or a clock turns unknown in it.
fn starts_stretch(plan: &Plan, batch: Batch<'_>, index: usize) -> bool {
    let step = batch.steps[index];
    let turned_unknown = step.levels().unknown & !batch.levels_before(index).unknown;
    step.is_gap() || turned_unknown & (CLK | plan.grey_pin) != 0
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
