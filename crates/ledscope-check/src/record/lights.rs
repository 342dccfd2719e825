//! How long each LED was lit.

use std::collections::BTreeMap;

use ledscope_model::{Bit, Chain, Latched};
use ledscope_wave::{Levels, Time};

use crate::base::layout::LE;
use crate::base::rule::Rule;
use crate::record::event::unknown_bits;
use crate::setup::plan::Plan;

#[derive(Debug, Clone)]
struct RowTimes {
    /// While OE was low and the latch known.
    enabled: Time,
    /// By lane and bit.
    lit: Vec<Time>,
}

/// A panel's returns to its lowest row.
#[derive(Debug, Clone, Copy)]
struct Scans {
    first_start: Time,
    last_start: Time,
    /// The whole scans between the two.
    count: u64,
}

/// On-times by row, lane and bit. A bus without row lines has only row 0. Unknown bits count as dark.
#[derive(Debug, Clone)]
pub struct Lights {
    bits: usize,
    lanes: usize,
    channels: usize,
    rows: BTreeMap<usize, RowTimes>,
    row: Option<usize>,
    /// OE-low time that is not in `rows` yet, and up to when it is counted.
    unsettled: Time,
    counted_to: Time,
    most_lit: usize,
    most_lit_in_chip: usize,
    last_lit_row: Option<usize>,
    scans: Option<Scans>,
    gap_since: Option<Time>,
    unrecorded: Time,
    /// OE-low time with an unknown bit in the latch, and the part of it that is in no row.
    uncertain: Time,
    unbooked: Time,
}

impl Lights {
    /// `None` if nothing needs the on-times.
    pub(crate) fn for_plan(plan: &Plan) -> Option<Self> {
        let is_needed = plan.options.detail || plan.runs(Rule::OperatingRange);
        is_needed.then(|| Self::new(plan))
    }

    fn new(plan: &Plan) -> Self {
        Self {
            bits: plan.bits,
            lanes: plan.layout.lanes,
            channels: plan.part().channels(),
            rows: BTreeMap::new(),
            row: None,
            unsettled: Time::ZERO,
            counted_to: Time::ZERO,
            most_lit: 0,
            most_lit_in_chip: 0,
            last_lit_row: None,
            scans: None,
            gap_since: None,
            unrecorded: Time::ZERO,
            uncertain: Time::ZERO,
            unbooked: Time::ZERO,
        }
    }

    fn advance(&mut self, chain: &Chain, now: Time) {
        if chain.oe() == Bit::Zero {
            self.unsettled += now - self.counted_to;
        }
        self.counted_to = now;
    }

    /// Call before the model takes the change.
    pub(crate) fn on_control(
        &mut self,
        plan: &Plan,
        chain: &Chain,
        changed: u64,
        after: Levels,
        now: Time,
    ) {
        if changed & (LE | plan.row_pins) != 0 || chain.transparent() == Latched::Outputs {
            self.settle(chain, now);
        }
        self.advance(chain, now);
        self.row = plan.layout.row(after);
        if after.unknown & LE == 0
            && let Some(since) = self.gap_since.take()
        {
            self.unrecorded += now - since;
        }
    }

    pub(crate) fn on_gap(&mut self, now: Time) {
        self.gap_since.get_or_insert(now);
    }

    /// Books the time so far, since the latch or the row is about to change.
    pub(crate) fn settle(&mut self, chain: &Chain, now: Time) {
        self.advance(chain, now);
        let time = std::mem::take(&mut self.unsettled);
        let Some(row) = self.row else {
            return;
        };
        if time <= Time::ZERO {
            return;
        }
        let has_unknown_bit = |lane| unknown_bits(&chain.latch(lane, Latched::Outputs)) > 0;
        if (0..self.lanes).any(has_unknown_bit) {
            self.uncertain += time;
            // What came before the first frame must not dim a panel's picture.
            if has_unknown_bit(0) && self.rows.is_empty() {
                self.unbooked += time;
                return;
            }
        }
        self.book(chain, row, time);
        self.count_scan(row, now);
    }

    /// Adds `time` to the row, and to each of its outputs that is on.
    fn book(&mut self, chain: &Chain, row: usize, time: Time) {
        let times = self.rows.entry(row).or_insert_with(|| RowTimes {
            enabled: Time::ZERO,
            lit: vec![Time::ZERO; self.bits * self.lanes],
        });
        times.enabled += time;
        let mut lit = 0;
        for (lane, lane_times) in times.lit.chunks_mut(self.bits).enumerate() {
            let mut end_of_chip = 0;
            let mut lit_in_chip = 0;
            for bit in chain.latch(lane, Latched::Outputs).ones() {
                lane_times[bit] += time;
                if bit >= end_of_chip {
                    end_of_chip = (bit + 1).next_multiple_of(self.channels);
                    lit_in_chip = 0;
                }
                lit += 1;
                lit_in_chip += 1;
                self.most_lit_in_chip = self.most_lit_in_chip.max(lit_in_chip);
            }
        }
        self.most_lit = self.most_lit.max(lit);
    }

    fn count_scan(&mut self, row: usize, now: Time) {
        let comes_from_another_row = self.last_lit_row.is_some_and(|last| last != row);
        self.last_lit_row = Some(row);
        if !comes_from_another_row || self.rows.keys().next() != Some(&row) {
            return;
        }
        self.scans = Some(match self.scans {
            Some(scans) => Scans {
                last_start: now,
                count: scans.count + 1,
                ..scans
            },
            None => Scans {
                first_start: now,
                last_start: now,
                count: 0,
            },
        });
    }

    /// How long an output was on, over all rows.
    pub fn on_time(&self, lane: usize, bit: usize) -> Time {
        self.rows
            .values()
            .fold(Time::ZERO, |sum, row| sum + row.lit[lane * self.bits + bit])
    }

    /// [`on_time`](Self::on_time) by lane and bit.
    pub(crate) fn on_times(&self) -> Vec<Vec<Time>> {
        let of_lane = |lane| (0..self.bits).map(|bit| self.on_time(lane, bit)).collect();
        (0..self.lanes).map(of_lane).collect()
    }

    /// The outputs of one chip.
    pub(crate) fn channels(&self) -> usize {
        self.channels
    }

    /// A trace's length without its gaps; never zero.
    pub(crate) fn recorded_time(&self, start: Time, end: Time) -> Time {
        (end - start - self.unrecorded_time(end)).max(Time::from_ps(1))
    }

    /// How long OE was low.
    pub fn enabled_time(&self) -> Time {
        self.rows
            .values()
            .fold(self.unbooked, |sum, row| sum + row.enabled)
    }

    /// How long OE was low while the latch had an unknown bit.
    pub fn uncertain_time(&self) -> Time {
        self.uncertain
    }

    /// The time in gaps of the recording, up to `end`.
    pub fn unrecorded_time(&self, end: Time) -> Time {
        self.unrecorded + self.gap_since.map_or(Time::ZERO, |since| end - since)
    }

    /// One more than the highest row that was lit.
    pub fn rows(&self) -> usize {
        self.rows.keys().next_back().map_or(0, |last| last + 1)
    }

    /// A pixel's share of its row's lit time, from 0 to 1. `None` if the row was never lit.
    pub fn brightness(&self, row: usize, lane: usize, bit: usize) -> Option<f64> {
        self.rows
            .get(&row)
            .map(|row| row.lit[lane * self.bits + bit].seconds() / row.enabled.seconds())
    }

    /// The most outputs that were on at once: in all, and in one chip.
    pub fn peak_outputs(&self) -> (usize, usize) {
        (self.most_lit, self.most_lit_in_chip)
    }

    /// How often a panel goes through its rows, in hertz.
    pub fn scan_rate(&self) -> Option<f64> {
        let scans = self.scans.filter(|scans| scans.count > 0)?;
        Some(scans.count as f64 / (scans.last_start - scans.first_start).seconds())
    }
}
