//! The families of chips. Each has a module that opens by naming its datasheet.
//!
//! A family decides what LE and OE do, and keeps the latches. Shifting is the same in all of them,
//! and belongs to the [`Shifter`].

mod shift_and_latch;

use self::shift_and_latch::ShiftAndLatch;
use crate::part::{Family, Part};
use crate::shifter::Shifter;

/// The state of a chain's chips, apart from their shift registers.
#[derive(Debug, Clone)]
pub(crate) enum Chips {
    ShiftAndLatch(ShiftAndLatch),
}

impl Chips {
    pub fn new(part: &Part, shifter: &Shifter) -> Self {
        match part.family {
            Family::ShiftAndLatch => Self::ShiftAndLatch(ShiftAndLatch::new(part, shifter)),
        }
    }
}
