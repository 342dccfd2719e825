//! The result that every format of `check` starts from.

use ledscope_check::{Leds, Outcome, Verdict};

/// What came of one trace, or of one bus in it.
#[derive(Debug, Clone)]
#[allow(clippy::large_enum_variant, reason = "nearly every result is `Done`")]
pub enum Checked {
    /// It was checked. The LEDs are there if they were asked for.
    Done(Box<Outcome>, Option<Leds>),
    /// It could not be checked.
    Unreadable {
        /// The trace.
        path: String,
        /// Why not, with the trace's name.
        message: String,
    },
    /// A simulation failed for a reason of its own.
    Testbench {
        /// The top module.
        name: String,
        /// What happened.
        message: String,
    },
}

/// How a result counts in a run of several, the best first.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Standing {
    Passed,
    Inconclusive,
    Failed,
    Unreadable,
}

impl Standing {
    pub fn word(self) -> &'static str {
        match self {
            Self::Passed => "passed",
            Self::Inconclusive => "inconclusive",
            Self::Failed => "failed",
            Self::Unreadable => "unreadable",
        }
    }

    pub fn status(self) -> u8 {
        match self {
            Self::Passed | Self::Inconclusive => 0,
            Self::Failed => 1,
            Self::Unreadable => 2,
        }
    }
}

impl Checked {
    /// The exit status that this alone would give.
    pub fn status(&self) -> u8 {
        self.standing().status()
    }

    pub(crate) fn standing(&self) -> Standing {
        match self {
            Self::Done(outcome, _) => match outcome.verdict() {
                Verdict::Pass => Standing::Passed,
                Verdict::Inconclusive => Standing::Inconclusive,
                Verdict::Fail | _ => Standing::Failed,
            },
            Self::Testbench { .. } => Standing::Failed,
            Self::Unreadable { .. } => Standing::Unreadable,
        }
    }
}

impl From<Outcome> for Checked {
    fn from(outcome: Outcome) -> Self {
        Self::Done(Box::new(outcome), None)
    }
}
