//! A stretch of a batch as the timing rules see it: each change, placed among the rising clocks.

use ledscope_wave::{Batch, Time};

use crate::base::layout::CLK;
use crate::base::place::Place;
use crate::scan::by_pin::ListedStep;
use crate::scan::last_edges::ClockEdges;
use crate::scan::pin_change::{PinChange, place_of};
use crate::setup::plan::Plan;

#[derive(Clone, Copy)]
pub(crate) struct ClockedSteps<'a> {
    pub plan: &'a Plan,
    pub batch: Batch<'a>,
    /// The step of each rising CLK.
    pub rises: &'a [u32],
    /// The step of each CLK edge, rising or falling.
    pub edges: &'a [u32],
    /// The last CLK edges before the stretch.
    pub earlier: ClockEdges,
    /// The stretch's first CLK edge is a rising one.
    pub starts_rising: bool,
}

impl ClockedSteps<'_> {
    pub fn clocks(&self) -> usize {
        self.rises.len()
    }

    #[inline(always)]
    pub fn rise(&self, clock: usize) -> Place {
        place_of(self.batch, self.rises[clock])
    }

    /// The rising clocks of the stretch in earlier steps. Edges alternate, so three of them are
    /// two rises if the first is one, and one rise if not.
    #[inline(always)]
    pub fn clocks_before(&self, listed: ListedStep) -> usize {
        (listed.clk_edges as usize + usize::from(self.starts_rising)) / 2
    }

    /// The time since the last of the first `clocks` rising clocks, or since the one before the stretch.
    #[inline(always)]
    pub fn since_clock(&self, clocks: usize, now: Time) -> Option<Time> {
        match clocks.checked_sub(1) {
            Some(last) => Some(now - self.rise(last).time),
            None => self.earlier.rise.until(now),
        }
    }

    /// The time since the last falling CLK, which may be in the change's own step.
    pub fn since_fall(&self, listed: ListedStep, change: PinChange) -> Option<Time> {
        if change.fell & CLK != 0 {
            return Some(Time::ZERO);
        }
        let is_fall = |&&step: &&u32| self.batch.steps[step as usize].levels().high & CLK == 0;
        match self.edges[..listed.clk_edges as usize]
            .iter()
            .rev()
            .find(is_fall)
        {
            Some(&step) => Some(change.at.time - place_of(self.batch, step).time),
            None => self.earlier.fall.until(change.at.time),
        }
    }

    #[inline(always)]
    pub fn change(&self, listed: ListedStep) -> PinChange {
        PinChange::in_step(self.plan, self.batch, listed.step)
    }
}
