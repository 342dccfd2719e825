//! Counts measurements and findings in bounded memory. Tallies of consecutive stretches of a trace merge into
//! exactly the tally of the whole.

use std::collections::BTreeMap;

use ledscope_wave::Time;

use crate::base::limit::{LIMITS, Limit};
use crate::base::place::Place;
use crate::base::rule::Rule;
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
    pub fn unless(doubt: bool) -> Self {
        if doubt {
            Self::Inconclusive
        } else {
            Self::Certain
        }
    }
}

#[derive(Debug, Clone)]
pub(crate) enum What {
    /// With the pins that took part.
    Measured(Limit, Time, u64),
    Said(String),
}

#[derive(Debug, Clone)]
pub(crate) struct Occurrence {
    pub at: Place,
    pub what: What,
}

/// Counts by time, in buckets that widen as the trace goes on.
#[derive(Debug, Clone, Default)]
pub struct Timeline {
    /// A bucket is 2 to this power picoseconds wide.
    width: u32,
    buckets: Vec<(i64, u64)>,
}

impl Timeline {
    const BUCKETS: i64 = 256;

    fn widen(&mut self, by: u32) {
        self.width += by;
        self.buckets.iter_mut().for_each(|bucket| bucket.0 >>= by);
        self.buckets.dedup_by(|later, earlier| {
            (later.0 == earlier.0)
                .then(|| earlier.1 += later.1)
                .is_some()
        });
    }

    fn add(&mut self, ps: i64, count: u64) {
        match self.buckets.last_mut() {
            Some(last) if last.0 >= ps >> self.width => last.1 += count,
            _ => {
                self.buckets.push((ps >> self.width, count));
                while (ps >> self.width) - self.buckets[0].0 >= Self::BUCKETS {
                    self.widen(1);
                }
            }
        }
    }

    fn merge(&mut self, later: &Self) {
        self.widen(later.width.saturating_sub(self.width));
        later
            .buckets
            .iter()
            .for_each(|&(bucket, count)| self.add(bucket << later.width, count));
    }

    /// The start and count of each bucket that is not empty.
    pub fn buckets(&self) -> impl Iterator<Item = (Time, u64)> + '_ {
        self.buckets
            .iter()
            .map(|&(bucket, count)| (Time::from_ps(bucket << self.width), count))
    }
}

/// Counts of a limit's measurements, in buckets about 3% wide.
#[derive(Debug, Clone, Default)]
pub(crate) struct Histogram {
    counts: Vec<u64>,
}

impl Histogram {
    const FINE_BITS: u32 = 5;

    /// How many low bits a bucket ignores.
    #[inline]
    fn coarseness(ps: i64) -> u32 {
        (ps as u64 >> Self::FINE_BITS | 1).ilog2()
    }

    /// The middle of the bucket that has `time`.
    pub fn middle(time: Time) -> Time {
        let coarse = Self::coarseness(time.ps());
        Time::from_ps((time.ps() >> coarse << coarse) + (1 << coarse) / 2)
    }

    #[inline]
    fn add(&mut self, ps: i64) {
        let coarse = Self::coarseness(ps);
        let bucket = (coarse << Self::FINE_BITS) as usize + (ps as u64 >> coarse) as usize;
        if bucket >= self.counts.len() {
            self.counts.resize(bucket + 1, 0);
        }
        self.counts[bucket] += 1;
    }

    fn merge(&mut self, other: &Self) {
        self.counts
            .resize(self.counts.len().max(other.counts.len()), 0);
        self.counts
            .iter_mut()
            .zip(&other.counts)
            .for_each(|(sum, count)| *sum += count);
    }

    /// The middle and count of each bucket that is not empty.
    pub fn buckets(&self) -> impl Iterator<Item = (Time, u64)> + '_ {
        self.counts
            .iter()
            .enumerate()
            .filter(|bucket| *bucket.1 > 0)
            .map(|(bucket, &count)| {
                let coarse = (bucket >> Self::FINE_BITS).saturating_sub(1);
                let low = ((bucket - (coarse << Self::FINE_BITS)) as i64) << coarse;
                (Self::middle(Time::from_ps(low)), count)
            })
    }
}

/// The findings of one rule with one kind of proof.
#[derive(Debug, Clone, Default)]
pub(crate) struct RuleTally {
    pub count: u64,
    pub first: Vec<Occurrence>,
    /// With its slack.
    pub worst: Option<(i64, Occurrence)>,
    pub timeline: Timeline,
}

/// All measurements of one limit.
#[derive(Debug, Clone, Default)]
pub(crate) struct LimitTally {
    /// The lowest score and its time.
    pub worst: Option<(i64, Time)>,
    /// By [`Proof`].
    pub misses: [u64; 2],
    pub histogram: Histogram,
}

pub(crate) struct Tally {
    /// Scores from here up are only counted: they pass, and are no new worst.
    routine_from: [i64; LIMITS],
    pub counts: [u64; LIMITS],
    pub gauges: [LimitTally; LIMITS],
    /// By rule, then by [`Proof`].
    pub entries: Vec<[RuleTally; 2]>,
    /// By the waiver's place in the options.
    pub waived: BTreeMap<usize, u64>,
    /// Every finding since the log was last emptied, with its step, if the plan asks for that.
    pub log: Vec<(u64, Rule)>,
}

impl Tally {
    pub fn new(plan: &Plan) -> Self {
        Self {
            routine_from: std::array::from_fn(|limit| {
                if plan.bounds[limit].is_some() {
                    i64::MAX
                } else {
                    i64::MIN
                }
            }),
            counts: [0; LIMITS],
            gauges: Default::default(),
            entries: vec![Default::default(); Rule::ALL.len()],
            waived: BTreeMap::new(),
            log: Vec::new(),
        }
    }

    /// Judges an interval that ends at `at`. `pins` are those that changed.
    #[inline(always)]
    pub fn measure(&mut self, plan: &Plan, limit: Limit, interval: Time, at: Place, pins: u64) {
        self.counts[limit as usize] += 1;
        if !self.is_routine(limit, interval) {
            self.examine(plan, limit, interval, at, pins, false);
        }
    }

    /// Whether an interval needs only to be counted.
    #[inline(always)]
    pub fn is_routine(&self, limit: Limit, interval: Time) -> bool {
        limit.score(interval.ps()) >= self.routine_from[limit as usize]
    }

    /// Like [`measure`](Self::measure), but never more or less than inconclusive.
    pub fn doubt(&mut self, plan: &Plan, limit: Limit, interval: Time, at: Place, pins: u64) {
        self.counts[limit as usize] += 1;
        self.examine(plan, limit, interval, at, pins, true);
    }

    #[inline(never)]
    fn examine(
        &mut self,
        plan: &Plan,
        limit: Limit,
        interval: Time,
        at: Place,
        pins: u64,
        doubt: bool,
    ) {
        let Some(bound) = plan.bound(limit) else {
            return;
        };
        let (score, gauge) = (limit.score(interval.ps()), &mut self.gauges[limit as usize]);
        if gauge.worst.is_none_or(|worst| score < worst.0) {
            gauge.worst = Some((score, at.time));
            self.routine_from[limit as usize] = if plan.options.detail {
                i64::MAX
            } else {
                score.max(bound.passes_from)
            };
        }
        if plan.options.detail {
            gauge.histogram.add(interval.ps());
        }
        if score >= bound.passes_from && !doubt {
            return;
        }
        let (proof, slack) = (
            Proof::unless(doubt || score >= bound.fails_below),
            score - limit.score(bound.required.ps()),
        );
        gauge.misses[proof as usize] += 1;
        if let Some(entry) = self.count(plan, limit.rule(), proof, at) {
            let hit = || Occurrence {
                at,
                what: What::Measured(limit, interval, pins),
            };
            if entry.first.len() < KEPT {
                entry.first.push(hit());
            }
            if entry.worst.as_ref().is_none_or(|worst| slack < worst.0) {
                entry.worst = Some((slack, hit()));
            }
        }
    }

    /// Records a finding that is not a measured interval.
    #[inline]
    pub fn flag(
        &mut self,
        plan: &Plan,
        rule: Rule,
        proof: Proof,
        at: Place,
        message: impl FnOnce() -> String,
    ) {
        if let Some(entry) = self
            .count(plan, rule, proof, at)
            .filter(|entry| entry.first.len() < KEPT)
        {
            entry.first.push(Occurrence {
                at,
                what: What::Said(message()),
            });
        }
    }

    /// `None` if the finding is waived.
    #[inline]
    fn count(
        &mut self,
        plan: &Plan,
        rule: Rule,
        proof: Proof,
        at: Place,
    ) -> Option<&mut RuleTally> {
        if let Some(waiver) = plan
            .options
            .waivers
            .iter()
            .position(|waiver| waiver.rule == rule && waiver.during.contains(&at.time))
        {
            *self.waived.entry(waiver).or_default() += 1;
            return None;
        }
        if plan.logs_findings && proof == Proof::Certain {
            self.log.push((at.step, rule));
        }
        let entry = &mut self.entries[rule as usize][proof as usize];
        entry.count += 1;
        if plan.options.detail {
            entry.timeline.add(at.time.ps(), 1);
        }
        Some(entry)
    }

    /// Adds the tally of the next stretch, whose steps are numbered from `first_step`.
    pub fn merge(&mut self, later: Self, first_step: u64) {
        for (at, theirs) in later
            .gauges
            .iter()
            .enumerate()
            .filter(|(_, gauge)| gauge.worst.is_some())
        {
            let ours = &mut self.gauges[at];
            self.counts[at] += later.counts[at];
            ours.worst = ours.worst.into_iter().chain(theirs.worst).min();
            ours.misses = [0, 1].map(|proof| ours.misses[proof] + theirs.misses[proof]);
            ours.histogram.merge(&theirs.histogram);
        }
        let renumber = |hit: Occurrence| Occurrence {
            at: Place {
                step: hit.at.step + first_step,
                ..hit.at
            },
            ..hit
        };
        for (ours, theirs) in self
            .entries
            .iter_mut()
            .flatten()
            .zip(later.entries.into_iter().flatten())
            .filter(|pair| pair.1.count > 0)
        {
            ours.count += theirs.count;
            let room = KEPT - ours.first.len();
            ours.first
                .extend(theirs.first.into_iter().take(room).map(renumber));
            if let Some((slack, hit)) = theirs
                .worst
                .filter(|worst| ours.worst.as_ref().is_none_or(|known| worst.0 < known.0))
            {
                ours.worst = Some((slack, renumber(hit)));
            }
            ours.timeline.merge(&theirs.timeline);
        }
        later
            .waived
            .into_iter()
            .for_each(|(waiver, count)| *self.waived.entry(waiver).or_default() += count);
        self.log.extend(
            later
                .log
                .into_iter()
                .map(|(step, rule)| (step + first_step, rule)),
        );
    }
}
