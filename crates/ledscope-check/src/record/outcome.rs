//! What a check found.

use std::fmt;

use ledscope_wave::{SamplePeriod, Time};

use crate::base::limit::Limit;
use crate::base::rule::Rule;
use crate::record::excerpt::Excerpt;
use crate::record::history::History;
use crate::record::lights::Lights;
use crate::record::tally::{Histogram, Timeline};
use crate::setup::bus::Bus;
use crate::setup::options::Waiver;

/// How much a finding weighs.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
#[non_exhaustive]
pub enum Severity {
    /// It fails the trace.
    Error,
    /// It deserves a look.
    Warning,
    /// The trace is sampled too coarsely to tell.
    Inconclusive,
}

impl fmt::Display for Severity {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(["error", "warning", "inconclusive"][*self as usize])
    }
}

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
        f.pad(["pass", "inconclusive", "fail"][*self as usize])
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
        let (required, mut broken) = (score(self.required), self.broken);
        let mut buckets: Vec<(i64, u64)> = self
            .histogram
            .buckets()
            .map(|(time, count)| (score(time), count))
            .collect();
        buckets.sort_unstable();
        let (at_limit, mut parts) = (score(Histogram::middle(self.required)), Vec::new());
        for (middle, count) in buckets {
            let failing = count.min(broken);
            broken -= failing;
            match middle == at_limit {
                true => parts.extend([
                    (middle.min(required - 1), failing),
                    (middle.max(required), count - failing),
                ]),
                false => parts.push((middle, count)),
            }
        }
        parts.retain(|part| part.1 > 0);
        if let (Some(first), Some((worst, _))) = (parts.first_mut(), self.worst) {
            first.0 = score(worst);
        }
        let mut parts: Vec<_> = parts
            .into_iter()
            .map(|(score, count)| (Time::from_ps(self.limit.score(score)), count))
            .collect();
        parts.sort_unstable();
        parts
    }

    /// By how much the worst interval met the limit; negative if it did not.
    pub fn slack(&self) -> Option<Time> {
        self.worst
            .map(|(worst, _)| Time::from_ps(self.limit.score((worst - self.required).ps())))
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
    /// Rules that could not run, and why.
    pub unchecked: Vec<(Rule, String)>,
    /// Each of the bus's waivers, with the findings that it took.
    pub waived: Vec<(Waiver, u64)>,
    /// What else the user should know.
    pub notes: Vec<String>,
    /// A bounded record of the events.
    pub history: History,
    /// With [`Options::detail`](crate::Options::detail): what the LEDs did.
    pub lights: Option<Lights>,
}

impl Outcome {
    /// Whether a finding fails the trace.
    pub fn fails_on(&self, finding: &Finding) -> bool {
        finding.severity == Severity::Error
            || finding.severity == Severity::Inconclusive && self.bus.options.deny_inconclusive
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

    /// The findings with a severity.
    pub fn count(&self, severity: Severity) -> u64 {
        self.findings
            .iter()
            .filter(|finding| finding.severity == severity)
            .map(|finding| finding.count)
            .sum()
    }
}
