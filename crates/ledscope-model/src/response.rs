//! What a chain tells its caller: its states, and what an edge did.

use std::fmt;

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
    /// The output latch.
    Outputs,
    /// The configuration latch.
    Configuration,
    /// Nothing: a key had taken LE over.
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
