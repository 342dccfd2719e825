//! Counts measurements and findings in bounded memory. Tallies of consecutive stretches of a trace
//! merge into exactly the tally of the whole.

use std::collections::BTreeMap;

use ledscope_wave::Time;

use crate::base::limit::{LIMITS, Limit};
use crate::base::place::Place;
use crate::base::rule::{RULES, Rule};
use crate::record::doubt::Doubt;
use crate::record::event::ComparedFrames;
use crate::record::histogram::Histogram;
use crate::record::timeline::Timeline;
use crate::setup::plan::Plan;

/// How many of a rule's first findings are kept.
const KEPT: usize = 16;

/// Whether the trace proves a finding.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Proof {
    Certain,
    Inconclusive,
}

impl Proof {
    pub fn unless(in_doubt: bool) -> Self {
        if in_doubt {
            Self::Inconclusive
        } else {
            Self::Certain
        }
    }
}

/// One time that a rule fired.
#[derive(Debug, Clone)]
pub(crate) struct Occurrence {
    pub at: Place,
    pub what: Observed,
}

#[derive(Debug, Clone)]
pub(crate) enum Observed {
    Interval {
        limit: Limit,
        measured: Time,
        /// The data pins that took part, which give the lane.
        pins: u64,
    },
    Message(String),
    /// A message about a frame that is not the expected one.
    Frames(String, Box<ComparedFrames>),
}

/// The findings of one rule with one kind of proof.
#[derive(Debug, Clone, Default)]
pub(crate) struct RuleTally {
    pub count: u64,
    pub first: Vec<Occurrence>,
    /// For a timing rule: the one with the least slack.
    pub worst: Option<Occurrence>,
    least_slack: i64,
    pub timeline: Timeline,
    /// Why some of them are inconclusive, if not for coarse samples.
    pub doubt: Option<Doubt>,
}

impl RuleTally {
    /// Findings do not arrive in the order of time: the two passes take turns by the batch, and some
    /// rules look back.
    #[inline]
    fn keep_if_early(&mut self, at: Place, what: impl FnOnce() -> Observed) {
        let is_earlier = |kept: &Occurrence| (kept.at.time, kept.at.step) <= (at.time, at.step);
        if self.first.get(KEPT - 1).is_some_and(is_earlier) {
            return;
        }
        let position = self.first.partition_point(is_earlier);
        self.first.insert(position, Occurrence { at, what: what() });
        self.first.truncate(KEPT);
    }

    fn keep_if_worst(&mut self, slack: i64, at: Place, what: Observed) {
        if self.worst.is_none() || slack < self.least_slack {
            self.worst = Some(Occurrence { at, what });
            self.least_slack = slack;
        }
    }

    fn merge(&mut self, later: Self, first_step: u64) {
        let renumbered = |at: Place| Place {
            step: at.step + first_step,
            ..at
        };
        self.count += later.count;
        for occurrence in later.first {
            self.keep_if_early(renumbered(occurrence.at), || occurrence.what);
        }
        if let Some(worst) = later.worst {
            self.keep_if_worst(later.least_slack, renumbered(worst.at), worst.what);
        }
        self.timeline.merge(&later.timeline);
    }
}

/// One rule's findings at some moment.
pub(crate) struct RuleCheckpoint {
    rule: Rule,
    findings: [RuleTally; 2],
}

/// The measurements of one limit that were not routine.
#[derive(Debug, Clone, Default)]
pub(crate) struct LimitTally {
    /// The lowest score and its time.
    pub worst: Option<(i64, Time)>,
    pub broken: u64,
    pub undecided: u64,
    pub histogram: Histogram,
}

impl LimitTally {
    fn merge(&mut self, later: &Self) {
        self.worst = self.worst.into_iter().chain(later.worst).min();
        self.broken += later.broken;
        self.undecided += later.undecided;
        self.histogram.merge(&later.histogram);
    }
}

pub(crate) struct Tally {
    /// By limit: scores from here up are only counted, since they pass and are no new worst.
    routine_from: [i64; LIMITS],
    /// By limit: how often it was measured.
    measured: [u64; LIMITS],
    limits: [LimitTally; LIMITS],
    /// By rule, then by [`Proof`].
    rules: Vec<[RuleTally; 2]>,
    /// By the waiver's place in the options.
    waived: BTreeMap<usize, u64>,
    /// Every finding since the log was last emptied, with its step, if the plan asks for that.
    pub log: Vec<(u64, Rule)>,
}

impl Tally {
    pub fn new(plan: &Plan) -> Self {
        let routine_from = std::array::from_fn(|index| match plan.bound(Limit::ALL[index]) {
            Some(_) => i64::MAX,
            None => i64::MIN,
        });
        Self {
            routine_from,
            measured: [0; LIMITS],
            limits: std::array::from_fn(|_| LimitTally::default()),
            rules: vec![Default::default(); RULES],
            waived: BTreeMap::new(),
            log: Vec::new(),
        }
    }

    /// Judges an interval that ends at `at`. `pins` are the data pins that changed, if any.
    #[inline(always)]
    pub fn measure(&mut self, plan: &Plan, limit: Limit, interval: Time, at: Place, pins: u64) {
        self.measured[limit as usize] += 1;
        if !self.is_routine(limit, interval) {
            self.examine(plan, limit, interval, at, pins, Proof::Certain);
        }
    }

    /// Like [`measure`](Self::measure), but never more or less than inconclusive.
    pub fn doubt(&mut self, plan: &Plan, limit: Limit, interval: Time, at: Place, pins: u64) {
        self.measured[limit as usize] += 1;
        self.examine(plan, limit, interval, at, pins, Proof::Inconclusive);
    }

    /// Whether an interval needs only to be counted.
    #[inline(always)]
    pub fn is_routine(&self, limit: Limit, interval: Time) -> bool {
        limit.score(interval.ps()) >= self.routine_from[limit as usize]
    }

    /// Counts intervals that are all [routine](Self::is_routine).
    #[inline]
    pub fn count_routine(&mut self, limit: Limit, intervals: u64) {
        self.measured[limit as usize] += intervals;
    }

    /// `order` tells whether the interval's edges surely came in this order.
    #[inline(never)]
    fn examine(
        &mut self,
        plan: &Plan,
        limit: Limit,
        measured: Time,
        at: Place,
        pins: u64,
        order: Proof,
    ) {
        let Some(bound) = plan.bound(limit) else {
            return;
        };
        let score = limit.score(measured.ps());
        let of_limit = &mut self.limits[limit as usize];
        if plan.options.detail {
            of_limit.histogram.add(measured.ps());
        }
        if of_limit.worst.is_none_or(|(worst, _)| score < worst) {
            of_limit.worst = Some((score, at.time));
            // A histogram wants every interval, so then none is routine.
            if !plan.options.detail {
                self.routine_from[limit as usize] = score.max(bound.thresholds.passes_from);
            }
        }

        let proof = match order {
            Proof::Certain if bound.thresholds.passes(score) => return,
            Proof::Certain => Proof::unless(!bound.thresholds.fails(score)),
            Proof::Inconclusive => Proof::Inconclusive,
        };
        match proof {
            Proof::Certain => of_limit.broken += 1,
            Proof::Inconclusive => of_limit.undecided += 1,
        }
        if let Some(of_rule) = self.count(plan, bound.rule, proof, at) {
            let interval = || Observed::Interval {
                limit,
                measured,
                pins,
            };
            let slack = score - limit.score(bound.required.ps());
            of_rule.keep_if_early(at, interval);
            of_rule.keep_if_worst(slack, at, interval());
        }
    }

    /// Records a finding that is not a measured interval, if its rule runs on this bus.
    #[inline]
    pub fn flag(
        &mut self,
        plan: &Plan,
        rule: Rule,
        proof: Proof,
        at: Place,
        message: impl FnOnce() -> String,
    ) {
        self.flag_observed(plan, rule, proof, at, || Observed::Message(message()));
    }

    /// Like [`flag`](Self::flag), for a finding that has more than a message.
    #[inline]
    pub fn flag_observed(
        &mut self,
        plan: &Plan,
        rule: Rule,
        proof: Proof,
        at: Place,
        what: impl FnOnce() -> Observed,
    ) {
        if plan.runs(rule)
            && let Some(of_rule) = self.count(plan, rule, proof, at)
        {
            of_rule.keep_if_early(at, what);
        }
    }

    /// Counts a finding and returns its rule's tally, unless it is waived.
    #[inline]
    fn count(
        &mut self,
        plan: &Plan,
        rule: Rule,
        proof: Proof,
        at: Place,
    ) -> Option<&mut RuleTally> {
        for (index, waiver) in plan.options.waivers.iter().enumerate() {
            if waiver.rule == rule && waiver.during.contains(&at.time) {
                *self.waived.entry(index).or_default() += 1;
                return None;
            }
        }
        if plan.logs_findings && proof == Proof::Certain {
            self.log.push((at.step, rule));
        }
        let of_rule = &mut self.rules[rule as usize][proof as usize];
        of_rule.count += 1;
        if plan.options.detail {
            of_rule.timeline.add(at.time.ps(), 1);
        }
        Some(of_rule)
    }

    /// Adds the tally of the next stretch, whose steps are numbered from `first_step`.
    pub fn merge(&mut self, later: Self, first_step: u64) {
        for (index, theirs) in later.limits.iter().enumerate() {
            if theirs.worst.is_some() {
                self.measured[index] += later.measured[index];
                self.limits[index].merge(theirs);
            }
        }
        let their_rules = later.rules.into_iter().flatten();
        for (ours, theirs) in self.rules.iter_mut().flatten().zip(their_rules) {
            if theirs.count > 0 {
                ours.merge(theirs, first_step);
            }
        }
        for (waiver, count) in later.waived {
            *self.waived.entry(waiver).or_default() += count;
        }
        for (step, rule) in later.log {
            self.log.push((step + first_step, rule));
        }
    }

    pub fn checkpoint(&self, rule: Rule) -> RuleCheckpoint {
        let findings = self.rules[rule as usize].clone();
        RuleCheckpoint { rule, findings }
    }

    /// Takes back a rule's findings since the checkpoint. The rule must be one of the ordered pass.
    pub fn restore(&mut self, checkpoint: RuleCheckpoint) {
        self.rules[checkpoint.rule as usize] = checkpoint.findings;
    }

    /// Makes all of a rule's findings inconclusive, unless one came before `from`.
    pub fn make_inconclusive(&mut self, plan: &Plan, rule: Rule, from: Time) {
        let [certain, inconclusive] = &mut self.rules[rule as usize];
        if certain
            .first
            .first()
            .is_none_or(|first| first.at.time < from)
        {
            return;
        }
        inconclusive.merge(std::mem::take(certain), 0);
        inconclusive.doubt = Some(Doubt::LostSamples);
        for (&limit, of_limit) in Limit::ALL.iter().zip(&mut self.limits) {
            if plan.bound(limit).is_some_and(|bound| bound.rule == rule) {
                of_limit.undecided += std::mem::take(&mut of_limit.broken);
            }
        }
    }

    /// Says why a rule's inconclusive findings are so, unless that has been said.
    pub fn explain_doubt(&mut self, rule: Rule, doubt: Doubt) {
        self.rules[rule as usize][Proof::Inconclusive as usize]
            .doubt
            .get_or_insert(doubt);
    }

    pub fn of_rule(&self, rule: Rule, proof: Proof) -> &RuleTally {
        &self.rules[rule as usize][proof as usize]
    }

    pub fn of_limit(&self, limit: Limit) -> &LimitTally {
        &self.limits[limit as usize]
    }

    pub fn times_measured(&self, limit: Limit) -> u64 {
        self.measured[limit as usize]
    }

    /// The findings that the waiver at this place in the options took.
    pub fn waived_by(&self, waiver: usize) -> u64 {
        self.waived.get(&waiver).copied().unwrap_or(0)
    }

    /// The first and the worst finding of each rule.
    pub fn highlights(&self) -> impl Iterator<Item = &Occurrence> {
        let rules = self.rules.iter().flatten();
        rules.flat_map(|of_rule| of_rule.first.first().into_iter().chain(&of_rule.worst))
    }
}
