use std::fmt;

use ledscope_check::{Outcome, Verdict};
use ledscope_report::{Checked, Snapshot, SnapshotDetail, Transcript};

/// The result of a check. It displays as a snapshot of format 1 without times, for `insta::assert_snapshot!`.
#[derive(Debug, Clone)]
pub struct Report {
    outcome: Outcome,
    transcript: Transcript,
}

/// All findings of one rule with one severity.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct Finding {
    /// Such as `sdi-setup`.
    pub rule: &'static str,
    /// `error`, `warning` or `inconclusive`.
    pub severity: String,
    /// How often it fired.
    pub count: u64,
    /// When it first did.
    pub time_ps: i64,
    /// What happened then.
    pub message: String,
}

impl Report {
    pub(crate) fn new(outcome: Outcome, transcript: Transcript) -> Self {
        Self {
            outcome,
            transcript,
        }
    }

    /// Whether `ledscope check` would exit with 0. That includes inconclusive results, unless they are denied.
    pub fn passed(&self) -> bool {
        self.outcome.verdict() != Verdict::Fail
    }

    /// The name of the part that the trace was checked against.
    pub fn part(&self) -> &str {
        &self.outcome.bus.options.part.name
    }

    /// That part's supply voltage.
    pub fn vdd(&self) -> f64 {
        self.outcome.bus.options.part.vdd()
    }

    /// Each frame in hexadecimal, with lanes apart by a space.
    pub fn frames(&self) -> Vec<&str> {
        self.transcript.frames().collect()
    }

    /// The findings, errors first.
    pub fn findings(&self) -> Vec<Finding> {
        let finding = |found: &ledscope_check::Finding| Finding {
            rule: found.rule.name(),
            severity: found.severity.to_string(),
            count: found.count,
            time_ps: found.instances[0].time.ps(),
            message: found.instances[0].message.clone(),
        };
        self.outcome.findings.iter().map(finding).collect()
    }

    /// What `ledscope check` would print. The wording may change between releases.
    pub fn diagnostics(&self) -> String {
        let checked = Checked::from(self.outcome.clone());
        let coloured = ledscope_report::text(&checked, false);
        anstream::adapter::strip_str(&coloured).to_string()
    }

    /// What `ledscope snapshot` would store. Unlike the displayed text, which stays in format 1,
    /// this has a panel's rows and the findings of all rules.
    pub fn snapshot(&self) -> String {
        let buses = [(&self.outcome, &self.transcript)];
        Snapshot::current(buses, SnapshotDetail::default()).to_string()
    }

    /// What `ledscope check --format json` would print.
    pub fn json(&self) -> String {
        ledscope_report::json(&[self.outcome.clone().into()])
    }
}

impl fmt::Display for Report {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        Snapshot::new([(&self.outcome, &self.transcript)], false).fmt(f)
    }
}
