//! What a proof of a design found.

use std::fmt;

use crate::base::rule::{Rule, Severity};
use crate::record::outcome::{Outcome, Verdict};
use crate::setup::bus::Bus;

/// What became of one rule.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub enum Answer {
    /// No inputs break it, however long the design runs.
    Proved,
    /// Some inputs do.
    Refuted,
    /// Neither was shown, for this reason.
    Undecided(String),
    /// There is nothing to prove, for this reason.
    NotApplicable(String),
    /// The user allowed it, so it was not tried.
    Allowed,
}

impl Answer {
    /// Why it is undecided or not applicable.
    pub fn reason(&self) -> Option<&str> {
        match self {
            Self::Undecided(reason) | Self::NotApplicable(reason) => Some(reason),
            Self::Proved | Self::Refuted | Self::Allowed => None,
        }
    }
}

impl fmt::Display for Answer {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(match self {
            Self::Proved => "proved",
            Self::Refuted => "refuted",
            Self::Undecided(_) => "undecided",
            Self::NotApplicable(_) => "not applicable",
            Self::Allowed => "allowed",
        })
    }
}

/// One rule in one proof.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct RuleAnswer {
    /// The rule.
    pub rule: Rule,
    /// Its weight, after the user's levels.
    pub severity: Severity,
    /// What became of it.
    pub answer: Answer,
    /// It is not applicable only for want of a pin or a figure, so the proof has a gap here.
    pub is_missed: bool,
}

impl RuleAnswer {
    #[doc(hidden)]
    pub fn new(rule: Rule, severity: Severity, answer: Answer) -> Self {
        Self {
            rule,
            severity,
            answer,
            is_missed: false,
        }
    }
}

/// A run of the design that breaks one or more rules.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct Counterexample {
    /// What the checker says of it. The findings are only those of the rules that it refutes.
    pub outcome: Outcome,
    /// The inputs that lead to it, a line for each.
    pub inputs: Vec<String>,
    /// The design's inputs and the chain's pins, as a VCD.
    pub waveform: Vec<u8>,
}

impl Counterexample {
    #[doc(hidden)]
    pub fn new(outcome: Outcome, inputs: Vec<String>, waveform: Vec<u8>) -> Self {
        Self {
            outcome,
            inputs,
            waveform,
        }
    }
}

/// Everything about one design.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct Proof {
    /// The part, the chain and the pins. In place of a trace's name it has the top module's.
    pub bus: Bus,
    /// What the answers rest on, such as the clock and the reset: a label and a text for each.
    pub conditions: Vec<(&'static str, String)>,
    /// One for each rule, in the order of [`Rule::ALL`].
    pub answers: Vec<RuleAnswer>,
    /// Together they show each refuted rule once. Those of errors come first.
    pub counterexamples: Vec<Counterexample>,
    /// What else the user should know.
    pub notes: Vec<String>,
}

impl Proof {
    #[doc(hidden)]
    pub fn new(bus: Bus, answers: Vec<RuleAnswer>) -> Self {
        Self {
            bus,
            conditions: Vec::new(),
            answers,
            counterexamples: Vec::new(),
            notes: Vec::new(),
        }
    }

    /// It fails if an error rule is refuted, and else is inconclusive if one is undecided.
    pub fn verdict(&self) -> Verdict {
        let errors = self
            .answers
            .iter()
            .filter(|entry| entry.severity == Severity::Error);
        let verdicts = errors.map(|entry| match entry.answer {
            Answer::Refuted => Verdict::Fail,
            Answer::Undecided(_) => Verdict::Inconclusive,
            Answer::Proved | Answer::NotApplicable(_) | Answer::Allowed => Verdict::Pass,
        });
        verdicts.max().unwrap_or(Verdict::Pass)
    }
}
