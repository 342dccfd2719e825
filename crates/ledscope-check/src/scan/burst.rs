//! A few clocks that the model takes at once.

use ledscope_model::Word;
use ledscope_wave::{Batch, Time};

use crate::base::layout::CLK;
use crate::base::place::Place;
use crate::scan::packed_clocks::PackedClocks;

/// 1 to 64 clocks in a row, with no control change between them. In a word of its bits, the first
/// clock's is bit `count - 1`.
#[derive(Clone, Copy)]
pub(crate) struct ClockBurst<'a> {
    pub packed: &'a PackedClocks,
    pub batch: Batch<'a>,
    /// The number of the batch's first step in the trace.
    pub first_step: u64,
    /// The batch's clocks before this burst.
    pub first: usize,
    pub count: u32,
    /// The last rising CLK before it.
    pub clock_before: Option<Time>,
}

impl ClockBurst<'_> {
    #[inline]
    fn step(&self, clock: u32) -> usize {
        self.packed.rises[self.first + clock as usize] as usize
    }

    #[inline]
    pub fn at(&self, clock: u32) -> Place {
        let step = self.step(clock);
        Place {
            time: self.batch.steps[step].time(),
            step: self.first_step + step as u64,
        }
    }

    /// The time since the clock before.
    #[inline]
    pub fn period(&self, clock: u32) -> Option<Time> {
        let before = match clock {
            0 => self.clock_before?,
            _ => self.at(clock - 1).time,
        };
        Some(self.at(clock).time - before)
    }

    /// How long CLK was low before a clock. If it fell in an earlier batch, half the period stands in.
    pub fn low_time(&self, clock: u32) -> Option<Time> {
        let was_high = |&step: &usize| self.batch.levels_before(step).high & CLK != 0;
        match (0..self.step(clock)).rev().find(was_high) {
            Some(fall) => Some(self.at(clock).time - self.batch.steps[fall].time()),
            None => Some(Time::from_ps(self.period(clock)?.ps() / 2)),
        }
    }

    /// The pins that changed in a clock's step.
    pub fn changed(&self, clock: u32) -> u64 {
        let step = self.step(clock);
        let after = self.batch.steps[step].levels();
        after.changes(self.batch.levels_before(step))
    }

    #[inline]
    pub fn sdi(&self, lane: usize) -> Word {
        self.packed.sdi[lane].get(self.first, self.count)
    }

    /// What SDO showed before each clock; unknown if it is not in the trace.
    #[inline]
    pub fn sdo(&self, lane: usize) -> Word {
        match self.packed.sdo.get(lane) {
            Some(stream) => stream.get(self.first, self.count),
            None => Word::UNKNOWN,
        }
    }

    /// In a sampled trace: ones where SDI changed in its clock's sample.
    #[inline]
    pub fn doubt(&self, lane: usize) -> Word {
        self.packed.doubt[lane].get(self.first, self.count)
    }
}
