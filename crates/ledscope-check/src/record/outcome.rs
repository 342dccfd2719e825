//! What a check found.

use std::fmt;

use ledscope_wave::{SamplePeriod, Time};

use crate::base::limit::Limit;
use crate::base::rule::{Rule, Severity};
use crate::record::doubt::Doubt;
use crate::record::event::ComparedFrames;
use crate::record::excerpt::Excerpt;
use crate::record::exercised::Exercised;
use crate::record::histogram::Histogram;
use crate::record::history::History;
use crate::record::lights::Lights;
use crate::record::rule_report::RuleReport;
use crate::record::shown::Pictures;
use crate::record::timeline::Timeline;
use crate::record::waveform::Waveform;
use crate::setup::bus::Bus;
use crate::setup::options::Waiver;

/// The answer for a trace or a limit.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
#[non_exhaustive]
pub enum Verdict {
    /// Nothing is wrong.
    Pass,
    /// Nothing is proven wrong, and something is not proven right.
    Inconclusive,
    /// Something is wrong.
    Fail,
}

impl fmt::Display for Verdict {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(match self {
            Self::Pass => "pass",
            Self::Inconclusive => "inconclusive",
            Self::Fail => "fail",
        })
    }
}

/// An interval against its limit. It ends at its [`Instance::time`].
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct Measurement {
    /// What was measured.
    pub limit: Limit,
    /// The interval.
    pub measured: Time,
    /// The limit's value.
    pub required: Time,
    /// Where that comes from.
    pub citation: String,
    /// The lane of its SDI or SDO edge.
    pub lane: usize,
}

/// One time that a rule fired.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct Instance {
    /// When.
    pub time: Time,
    /// What happened.
    pub message: String,
    /// For a timing rule.
    pub measurement: Option<Measurement>,
    /// For the first and the worst: the waveform around it.
    pub excerpt: Option<Excerpt>,
    /// For a frame that is not the expected one: both.
    pub frames: Option<ComparedFrames>,
}

/// All findings of one rule with one severity.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct Finding {
    /// The rule.
    pub rule: Rule,
    /// Its weight, after the user's levels.
    pub severity: Severity,
    /// How often it fired.
    pub count: u64,
    /// The first ones and the worst, in order of time. Never empty.
    pub instances: Vec<Instance>,
    /// The place of the worst among them; 0 if the rule measures nothing.
    pub worst: usize,
    /// The likely cause, where it can be recognised.
    pub cause: Option<String>,
    /// For an inconclusive finding: why it is.
    pub doubt: Option<Doubt>,
    /// For an inconclusive measurement: a rate that would decide it.
    pub deciding_rate: Option<SamplePeriod>,
    /// With [`Options::detail`](crate::Options::detail): when it fired.
    pub timeline: Timeline,
}

/// How close a trace came to a limit.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct Margin {
    /// The limit.
    pub limit: Limit,
    /// Its value.
    pub required: Time,
    /// False if no limit is set and the interval is only shown, as a panel's dark times are without
    /// a blanking time. `required` is then zero, and there is no slack and no verdict.
    pub has_limit: bool,
    /// Where that comes from.
    pub citation: String,
    /// How often it was measured.
    pub count: u64,
    /// The worst interval, and when it ended.
    pub worst: Option<(Time, Time)>,
    /// Whether it was met, regardless of levels and waivers. `None` if it never came up.
    pub verdict: Option<Verdict>,
    pub(crate) histogram: Histogram,
    /// The measurements that surely break it.
    pub(crate) broken: u64,
}

impl Margin {
    /// With [`Options::detail`](crate::Options::detail): rising intervals, and how many measurements lie within 2% of each.
    /// Each is on its measurements' side of the limit.
    pub fn distribution(&self) -> Vec<(Time, u64)> {
        let score = |time: Time| self.limit.score(time.ps());
        let required = score(self.required);
        let middle_at_limit = score(Histogram::middle(self.required));

        let buckets = self.histogram.buckets();
        let mut worst_first: Vec<_> = buckets.map(|(time, count)| (score(time), count)).collect();
        worst_first.sort_unstable();

        // The bucket that has the limit is split into what breaks the limit and what does not.
        let mut bars = Vec::new();
        let mut broken_left = self.broken;
        for (middle, count) in worst_first {
            let broken = count.min(broken_left);
            broken_left -= broken;
            if middle == middle_at_limit {
                bars.push((middle.min(required - 1), broken));
                bars.push((middle.max(required), count - broken));
            } else {
                bars.push((middle, count));
            }
        }
        bars.retain(|&(_, count)| count > 0);
        if let (Some((lowest, _)), Some((worst, _))) = (bars.first_mut(), self.worst) {
            *lowest = score(worst);
        }

        let time = |score: i64| Time::from_ps(self.limit.score(score));
        let mut bars: Vec<_> = bars
            .iter()
            .map(|&(bar, count)| (time(bar), count))
            .collect();
        bars.sort_unstable();
        bars
    }

    /// By how much the worst interval met the limit; negative if it did not.
    pub fn slack(&self) -> Option<Time> {
        let (worst, _) = self.worst.filter(|_| self.has_limit)?;
        let excess = worst - self.required;
        Some(Time::from_ps(self.limit.score(excess.ps())))
    }
}

/// Everything about one bus of one trace.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct Outcome {
    /// What was checked.
    pub bus: Bus,
    /// The first step.
    pub start: Time,
    /// The end of the trace.
    pub end: Time,
    /// Rising clocks.
    pub clocks: u64,
    /// Frames.
    pub frames: u64,
    /// Errors first.
    pub findings: Vec<Finding>,
    /// One for each limit that applies.
    pub margins: Vec<Margin>,
    /// What became of each rule, in the order of [`Rule::ALL`].
    pub rules: Vec<RuleReport>,
    /// Rules that could not run, and why.
    pub unchecked: Vec<(Rule, String)>,
    /// Each of the bus's waivers, with the findings that it took.
    pub waived: Vec<(Waiver, u64)>,
    /// What else the user should know.
    pub notes: Vec<String>,
    /// Which outputs the frames changed.
    pub exercised: Exercised,
    /// A bounded record of the events.
    pub history: History,
    /// With [`Options::detail`](crate::Options::detail): what the LEDs did.
    pub lights: Option<Lights>,
    /// What a panel showed; with detail, or if its pictures were asked for.
    pub pictures: Pictures,
}

impl Outcome {
    /// Whether a finding fails the trace.
    pub fn fails_on(&self, finding: &Finding) -> bool {
        match finding.severity {
            Severity::Error => true,
            Severity::Warning => false,
            Severity::Inconclusive => self.bus.options.deny_inconclusive,
        }
    }

    /// The answer.
    pub fn verdict(&self) -> Verdict {
        if self.findings.iter().any(|finding| self.fails_on(finding)) {
            Verdict::Fail
        } else if self.count(Severity::Inconclusive) > 0 {
            Verdict::Inconclusive
        } else {
            Verdict::Pass
        }
    }

    /// With [`Options::detail`](crate::Options::detail): the start and the end of the trace, and some
    /// thousand steps around each rule's first and worst finding.
    pub fn waveforms(&self) -> Vec<Waveform> {
        let kept = self.history.waveforms.as_ref();
        kept.map_or_else(Vec::new, |kept| kept.joined(self.end))
    }

    /// The findings with a severity.
    pub fn count(&self, severity: Severity) -> u64 {
        self.findings
            .iter()
            .filter(|finding| finding.severity == severity)
            .map(|finding| finding.count)
            .sum()
    }
}
