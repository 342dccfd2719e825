//! What one step changed.

use ledscope_wave::{Batch, Levels};

use crate::base::layout::{CLK, falling, rising};
use crate::base::place::Place;
use crate::scan::by_pin::levels_before;
use crate::setup::plan::Plan;

/// The levels around one step, and masks of the pins that it moved.
#[derive(Clone, Copy)]
pub(crate) struct PinChange {
    pub at: Place,
    pub before: Levels,
    pub after: Levels,
    pub rose: u64,
    pub fell: u64,
    /// Also those that turned known or unknown.
    pub changed: u64,
    /// CLK rises in this step.
    pub with_clock: bool,
}

impl PinChange {
    #[inline(always)]
    pub fn in_step(plan: &Plan, batch: Batch<'_>, step: u32) -> Self {
        let before = levels_before(plan, batch, step as usize);
        let after = batch.steps[step as usize].levels();
        let rose = rising(before, after);
        Self {
            at: place_of(batch, step),
            before,
            after,
            rose,
            fell: falling(before, after),
            changed: before.changes(after),
            with_clock: rose & CLK != 0,
        }
    }

    /// Whether it shares a sample with a rising CLK, so that either may have come first.
    #[inline(always)]
    pub fn is_in_clock_sample(self, plan: &Plan) -> bool {
        self.with_clock && plan.is_sampled()
    }
}

/// A step's place, numbered from the start of its batch.
#[inline(always)]
pub(crate) fn place_of(batch: Batch<'_>, step: u32) -> Place {
    Place {
        time: batch.steps[step as usize].time(),
        step: step.into(),
    }
}
