//! How the user wants a file read.

use crate::time::{SamplePeriod, Time, Timescale};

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
