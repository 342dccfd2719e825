//! A place in a trace.

use ledscope_wave::Time;

/// When something happened, and at which step the checker learned of it.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub(crate) struct Place {
    pub time: Time,
    /// The number of the step that is being processed, which may be later than `time`.
    pub step: u64,
}

impl Place {
    /// For a finding that is made after its steps are gone, and so gets no excerpt.
    pub fn without_step(time: Time) -> Self {
        Self {
            time,
            step: u64::MAX,
        }
    }

    /// The same step, for something that happened at an earlier `time`.
    pub fn dated(self, time: Time) -> Self {
        Self { time, ..self }
    }
}
