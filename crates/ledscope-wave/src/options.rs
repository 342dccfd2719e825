//! How the user wants a file read.

use std::str::FromStr;

use crate::time::{SamplePeriod, Time, Timescale};
use crate::volts::Thresholds;

/// What the user knows about a file that it may not say itself.
#[derive(Debug, Clone, Default)]
#[non_exhaustive]
pub struct OpenOptions {
    /// Replaces the file's unit of time.
    pub timescale: Option<Timescale>,
    /// Makes the trace a sampled one.
    pub sample_period: Option<SamplePeriod>,
    /// Skips what comes earlier.
    pub from: Option<Time>,
    /// Stops here.
    pub to: Option<Time>,
    /// Drops pulses shorter than this.
    pub deglitch: Option<Time>,
    /// Reads volts with these, and not with each [`Probe`](crate::Probe)'s own. A table's columns of plain numbers are then volts.
    pub thresholds: Option<Thresholds>,
    /// How a table writes the buses whose digits do not show it.
    pub radix: Option<Radix>,
    /// Someone is watching a pipe: cut look-aheads short rather than wait for data.
    pub live: bool,
    /// The unit of parallel work. Results do not depend on it.
    pub chunk_bytes: Option<usize>,
}

impl OpenOptions {
    /// Whether some of a file's steps are to be dropped.
    pub(crate) fn filters(&self) -> bool {
        self.from.is_some() || self.to.is_some() || self.deglitch.is_some()
    }
}

/// The base in which a table writes a bus. Parses from `bin`, `oct`, `dec` or `hex`.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Radix {
    /// Base 2.
    Binary,
    /// Base 8.
    Octal,
    /// Base 10.
    Decimal,
    /// Base 16.
    Hex,
}

impl FromStr for Radix {
    type Err = String;
    fn from_str(text: &str) -> Result<Self, String> {
        match text.trim().to_lowercase().as_str() {
            "bin" | "binary" | "2" => Ok(Self::Binary),
            "oct" | "octal" | "8" => Ok(Self::Octal),
            "dec" | "decimal" | "10" => Ok(Self::Decimal),
            "hex" | "hexadecimal" | "16" => Ok(Self::Hex),
            _ => Err(format!(
                "`{text}` is not a radix; write bin, oct, dec or hex"
            )),
        }
    }
}
