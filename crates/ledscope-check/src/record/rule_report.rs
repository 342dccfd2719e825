//! What became of each rule in one run.

use std::fmt;

use crate::base::rule::Rule;
use crate::setup::obstacle::Obstacle;

/// Whether a rule had its say.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
#[non_exhaustive]
pub enum RuleStatus {
    /// It ran, and all that it found is reported.
    Ran,
    /// The bus lacks something that it needs.
    CouldNotRun,
    /// The user allowed it, so its findings are left out.
    Allowed,
    /// It ran, and a waiver took some or all of its findings.
    Waived,
}

impl fmt::Display for RuleStatus {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(match self {
            Self::Ran => "ran",
            Self::CouldNotRun => "could not run",
            Self::Allowed => "allowed",
            Self::Waived => "waived",
        })
    }
}

/// One rule in one run.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct RuleReport {
    /// The rule.
    pub rule: Rule,
    /// What became of it.
    pub status: RuleStatus,
    /// Why it could not run. With another status: why a part of it could not.
    pub obstacle: Option<Obstacle>,
    /// The findings that were allowed or waived.
    pub set_aside: u64,
    /// The user denied this rule by name, and so counts on it.
    pub denied: bool,
}
