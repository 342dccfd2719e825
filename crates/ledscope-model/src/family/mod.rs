//! The families of chips. Each has a module that opens by naming its datasheet.
//!
//! A family decides what LE and OE do, and keeps the latches. Shifting is the same in all of them,
//! and belongs to the [`Shifter`].

mod commands;
mod decoder;
mod frame_memory;
mod grey_scale;
mod shift_and_latch;

use self::commands::CommandChips;
use self::decoder::Decoder;
use self::frame_memory::FrameMemoryChips;
use self::grey_scale::GreyScaleChips;
use self::shift_and_latch::ShiftAndLatch;
use crate::part::{Family, Part};
use crate::shifter::Shifter;

/// The state of a chain's chips, apart from their shift registers.
#[derive(Debug, Clone)]
pub(crate) enum Chips {
    ShiftAndLatch(ShiftAndLatch),
    Commands(CommandChips),
    GreyScale(GreyScaleChips),
    FrameMemory(FrameMemoryChips),
}

impl Chips {
    pub fn new(part: &Part, shifter: &Shifter) -> Self {
        match part.family {
            Family::ShiftAndLatch => Self::ShiftAndLatch(ShiftAndLatch::new(part, shifter)),
            Family::Commands => Self::Commands(CommandChips::new(part, shifter)),
            Family::GreyScale => Self::GreyScale(GreyScaleChips::new(part, shifter)),
            Family::FrameMemory => Self::FrameMemory(FrameMemoryChips::new(part, shifter)),
        }
    }

    /// The chips of the one family that has keys and a detection mode.
    #[inline]
    pub fn with_keys(&self) -> Option<&ShiftAndLatch> {
        match self {
            Self::ShiftAndLatch(chips) => Some(chips),
            Self::Commands(_) | Self::GreyScale(_) | Self::FrameMemory(_) => None,
        }
    }

    /// The command decoder, in a family that has one.
    #[inline]
    pub fn decoder(&self) -> Option<&Decoder> {
        match self {
            Self::Commands(chips) => Some(&chips.decoder),
            Self::FrameMemory(chips) => Some(&chips.decoder),
            Self::ShiftAndLatch(_) | Self::GreyScale(_) => None,
        }
    }

    /// The chips of the family with frame memory.
    pub fn with_frame_memory(&self) -> Option<&FrameMemoryChips> {
        match self {
            Self::FrameMemory(chips) => Some(chips),
            Self::ShiftAndLatch(_) | Self::Commands(_) | Self::GreyScale(_) => None,
        }
    }
}
