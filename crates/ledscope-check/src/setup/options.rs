//! What the user can say about a bus.

use std::collections::BTreeMap;
use std::fmt;
use std::ops::RangeInclusive;

use ledscope_model::{Part, Readout};
use ledscope_wave::Time;

use crate::base::rule::Rule;
use crate::expect::expectation::Expectation;
use crate::setup::board::Board;
use crate::setup::panel::Panel;

/// The length of a chain.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum ChainLength {
    /// Whole chips.
    Chips(usize),
    /// Any number of bits.
    Bits(usize),
}

impl ChainLength {
    /// In bits, for chips of `channels` outputs.
    pub fn bits(self, channels: usize) -> usize {
        match self {
            Self::Chips(chips) => chips.saturating_mul(channels),
            Self::Bits(bits) => bits,
        }
    }
}

/// Signals named by the user, as on the command line. What is left empty is searched for.
#[derive(Debug, Clone, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct PinNames {
    /// The clock.
    pub clk: Option<String>,
    /// Each lane's data.
    pub sdi: Vec<String>,
    /// The latch.
    pub le: Option<String>,
    /// The enable, or `none`.
    pub oe: Option<String>,
    /// Each lane's output, or `none`.
    pub sdo: Vec<String>,
    /// A panel's address lines, the least significant first, or `none`.
    pub rows: Vec<String>,
    /// The grey-scale clock of a part that has one, or `none`.
    pub gsclk: Option<String>,
    /// The pin that selects dot correction, or `none`.
    pub vprg: Option<String>,
}

/// What a rule's findings count as.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum RuleLevel {
    /// They are left out.
    Allow,
    /// They are warnings.
    Warn,
    /// They are errors.
    Deny,
}

/// Findings that are accepted, and why.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct Waiver {
    /// The rule.
    pub rule: Rule,
    /// When its findings are accepted.
    pub during: RangeInclusive<Time>,
    /// Why.
    pub reason: String,
}

impl Waiver {
    /// Accepts a rule's findings in a range of time.
    pub fn new(rule: Rule, during: RangeInclusive<Time>, reason: impl Into<String>) -> Self {
        Self {
            rule,
            during,
            reason: reason.into(),
        }
    }
}

/// The file that settings were read from, and its sections that applied.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct SettingsOrigin {
    /// Its path, as messages give it.
    pub file: String,
    /// In the order in which they stack, without the top level.
    pub sections: Vec<String>,
}

impl SettingsOrigin {
    /// Both must be safe to print.
    pub fn new(file: String, sections: Vec<String>) -> Self {
        Self { file, sections }
    }
}

impl fmt::Display for SettingsOrigin {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "settings from {}", self.file)?;
        if !self.sections.is_empty() {
            write!(f, ", with {}", self.sections.join(", "))?;
        }
        Ok(())
    }
}

/// How to find and judge one bus.
#[derive(Debug, Clone, Default)]
#[non_exhaustive]
pub struct Options {
    /// Tells several buses of one trace apart.
    pub name: Option<String>,
    /// The file that these options come from, for the output to name.
    pub origin: Option<SettingsOrigin>,
    /// The chip, with its supply and readout.
    pub part: Part,
    /// Nobody named the part, so a trace that proves another replaces it.
    pub part_is_default: bool,
    /// The supply that the user gave. It holds for a part that replaces this one too.
    pub given_vdd: Option<f64>,
    /// The readout that the user gave, likewise.
    pub given_readout: Option<Readout>,
    /// `None` infers it.
    pub chain: Option<ChainLength>,
    /// The pins.
    pub pins: PinNames,
    /// SDO is probed after this many chips, not at the end.
    pub sdo_after: Option<usize>,
    /// Taken off the margin of every limit between two inputs.
    pub skew: Time,
    /// How long a panel must be dark around a change of row or latch.
    pub blanking: Option<Time>,
    /// The frames that the trace should show.
    pub expectation: Option<Expectation>,
    /// Equal frames in a row count once against the expectation.
    pub fold_repeats: bool,
    /// How a panel is built, and what it should show.
    pub panel: Panel,
    /// With its R-EXT, the currents and heat are estimated and checked.
    pub board: Board,
    /// Levels that replace the rules' own.
    pub levels: BTreeMap<Rule, RuleLevel>,
    /// Warnings are errors, unless [`levels`](Self::levels) names their rule.
    pub deny_warnings: bool,
    /// Inconclusive results fail the trace.
    pub deny_inconclusive: bool,
    /// Accepted findings.
    pub waivers: Vec<Waiver>,
    /// Also gather what plots need: histograms, history and on-times.
    pub detail: bool,
    /// The trace starts after power-up, although it is exact.
    pub starts_late: bool,
}

/// Whether a simulator's dump that begins at `start` has missed the power-up. A C++ testbench often
/// advances time once before its first dump, and no frame fits into so short a time.
pub(crate) fn is_after_power_up(start: Time) -> bool {
    start > Time::from_ns(10)
}
