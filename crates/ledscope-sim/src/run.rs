//! What came of a simulation.

use std::os::unix::process::ExitStatusExt;
use std::process::ExitStatus;
use std::time::Duration;

use ledscope_check::{Outcome, Verdict};
use ledscope_wave::Time;

/// How the simulator itself ended.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub enum Ending {
    /// As it should.
    Finished,
    /// With `$fatal`, `$error` or the like.
    Failed(String),
    /// It was killed after the timeout.
    Hung,
}

impl Ending {
    /// `status` is `None` after a timeout. `complaint` is the first error that the testbench printed.
    pub(crate) fn new(status: Option<ExitStatus>, complaint: Option<&str>) -> Self {
        let Some(status) = status else {
            return Self::Hung;
        };
        if let Some(signal) = status.signal() {
            return Self::Failed(format!("the simulation was ended by signal {signal}"));
        }
        if !status.success() {
            let code = status.code().unwrap_or(1);
            return Self::Failed(format!(
                "the testbench failed (exit status {code}); its output says why"
            ));
        }
        match complaint {
            Some(line) => Self::Failed(format!("the testbench reported an error: {line}")),
            None => Self::Finished,
        }
    }
}

/// What came of one instance, or of one bus that was watched.
pub(crate) struct Judged {
    pub outcome: Outcome,
    /// The simulator has said that it ended with no `$finish`.
    pub is_unfinished: bool,
}

/// What came of a simulation.
#[derive(Debug)]
#[non_exhaustive]
pub struct Run {
    /// One for each instance, by name.
    pub outcomes: Vec<Outcome>,
    /// The simulator's own result.
    pub ending: Ending,
    /// What the user should know about the run as a whole, such as a setting that had no effect.
    pub warnings: Vec<String>,
    pub(crate) timeout: Duration,
    /// `None` after the timeout.
    pub(crate) status: Option<ExitStatus>,
}

impl Run {
    /// Adds an outcome, with a note if the simulation stopped for want of events.
    pub(crate) fn add(&mut self, judged: Judged) {
        let mut outcome = judged.outcome;
        if judged.is_unfinished && self.ending == Ending::Finished {
            outcome.notes.push(format!(
                "the simulation ran out of events at {} and never reached a $finish (in VHDL, finish); the testbench may be waiting for something that did not come",
                outcome.end
            ));
        }
        self.outcomes.push(outcome);
    }

    /// Whether the simulation finished, and no chain failed.
    pub fn passed(&self) -> bool {
        self.ending == Ending::Finished && !self.outcomes.iter().any(has_failed)
    }

    /// Whether the simulator was killed, so that the files that it wrote are cut off.
    pub fn was_killed(&self) -> bool {
        self.status.is_none_or(|status| status.signal().is_some())
    }

    /// The outcomes that can be relied on. What failed before a hang has failed, but nothing has passed.
    pub fn into_settled_outcomes(mut self) -> Vec<Outcome> {
        if self.ending == Ending::Hung {
            self.outcomes.retain(has_failed);
        }
        self.outcomes
    }

    /// What to tell the user if the simulation hung.
    pub fn hang_message(&self) -> Option<String> {
        if self.ending != Ending::Hung {
            return None;
        }
        let timeout = in_words(self.timeout);
        Some(format!(
            "the simulation did not end within {timeout} and was stopped; it needs $finish, --stop-after, or a longer --timeout"
        ))
    }
}

/// Such as `1.5 s`.
pub(crate) fn in_words(duration: Duration) -> String {
    let nanoseconds = i64::try_from(duration.as_nanos()).unwrap_or(i64::MAX);
    Time::from_ps(nanoseconds.saturating_mul(1000)).to_string()
}

fn has_failed(outcome: &Outcome) -> bool {
    outcome.verdict() == Verdict::Fail
}
