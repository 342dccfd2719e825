//! What a chain tells its caller: its states, and what an edge did.

use std::fmt;

use crate::tables::Command;

/// The mode of a chain.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Mode {
    /// Showing frames.
    #[default]
    Normal,
    /// Looking for LED faults. TI calls this the special mode.
    Detection,
}

impl fmt::Display for Mode {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(match self {
            Self::Normal => "normal",
            Self::Detection => "detection",
        })
    }
}

/// Whether a chip with auto power-saving is awake.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Power {
    /// It has latched a one.
    Active,
    /// It has latched only zeros, or nothing since power-up.
    Shutdown,
    /// Its latch is not known.
    Unknown,
}

/// What an LE pulse wrote.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum Latched {
    /// The output latch, or a whole picture.
    Outputs,
    /// The configuration latch, a register, or the dot correction.
    Configuration,
    /// Neither: a key had taken LE over, or the pulse was another command.
    Nothing,
}

/// What a rising clock did besides shifting.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Clocked {
    /// It ended a key that asks for this mode.
    pub key: Option<Mode>,
    /// The register loaded from the detector instead of shifting.
    pub loaded: bool,
}

/// An OE-low pulse that has ended in detection mode.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct OePulse {
    /// The rising clocks in it.
    pub clocks: u32,
    /// It loaded the register.
    pub loaded: bool,
    /// An earlier pulse since the entry key had already loaded a result.
    pub after_result: bool,
}

/// How much of a picture a frame memory has been sent.
#[doc(hidden)]
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Filling {
    /// The data latches since the last swap.
    pub latches: usize,
    /// That swap, a reset or the power-up was seen, so no latch is missing from the count.
    pub is_counted_from_start: bool,
    /// The scan lines that the register asks for, if it is known.
    pub set_lines: Option<usize>,
    /// The scan lines of the picture before, if it was whole.
    pub earlier_lines: Option<usize>,
}

/// What an LE pulse did to a chip with commands or grey scale.
///
/// The other crates match on this without a catch-all arm, so it is not `non_exhaustive`, and so
/// not part of the API.
#[doc(hidden)]
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Effect {
    /// Its start was not seen, so it may have been any command.
    Unseen,
    /// The chip ignores or reserves its length.
    NoCommand { length: u32 },
    /// It would have written a register, but no unlock came before it.
    Locked { number: u8 },
    /// A command other than a swap ran.
    Command { length: u32, command: Command },
    /// It had a data latch's length, but only ended a search for open LEDs.
    EndedDetection,
    /// The frame memory was swapped. A whole picture has taken effect, or something undefined.
    Swap { filling: Filling, is_whole: bool },
    /// Levels went straight to the outputs.
    Levels,
    /// The dot correction was written.
    DotCorrection,
}

impl Effect {
    /// The command that ran.
    pub fn command(self) -> Option<Command> {
        match self {
            Self::Command { command, .. } => Some(command),
            Self::Swap { .. } => Some(Command::Swap),
            Self::Unseen
            | Self::NoCommand { .. }
            | Self::Locked { .. }
            | Self::EndedDetection
            | Self::Levels
            | Self::DotCorrection => None,
        }
    }
}
