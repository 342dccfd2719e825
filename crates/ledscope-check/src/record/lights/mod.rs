//! How long each LED was lit.

mod correlation;
mod duties;
mod refreshes;
mod scans;
mod slide;

use std::collections::BTreeMap;

use ledscope_model::{Bit, Chain, Latched};
use ledscope_wave::{Levels, Time};

use self::duties::Duties;
use self::refreshes::Refreshes;
use self::scans::Scans;
use self::slide::Slide;
use crate::base::layout::{LE, OE};
use crate::base::rule::Rule;
use crate::record::event::{Frame, unknown_bits};
use crate::record::shown::{Brightness, Shown};
use crate::setup::plan::Plan;
use crate::setup::row_driver::RowDecoder;

/// In a shorter chain it is faster to book each output at each clock.
const SHORTEST_SLIDING_CHAIN: usize = 128;

#[derive(Debug, Clone)]
struct RowTimes {
    /// While OE was low and the latch known.
    enabled: Time,
    /// By lane and bit.
    lit: Vec<Time>,
}

impl RowTimes {
    fn new(outputs: usize) -> Self {
        Self {
            enabled: Time::ZERO,
            lit: vec![Time::ZERO; outputs],
        }
    }
}

/// On-times by row, lane and bit. A bus without row lines has only row 0. Unknown bits count as dark.
#[derive(Debug, Clone)]
pub struct Lights {
    bits: usize,
    lanes: usize,
    channels: usize,
    rows: BTreeMap<usize, RowTimes>,
    row_decoder: RowDecoder,
    /// OE-low time that is not in `rows` yet, and up to when it is counted.
    unsettled: Time,
    counted_to: Time,
    most_lit: usize,
    most_lit_in_chip: usize,
    refreshes: Refreshes,
    /// While a long chain shows its data as it moves.
    slide: Option<Slide>,
    /// The bits that the chain had shifted when the latch last took them, and the same for the
    /// latch of the latest booking.
    latched_at: usize,
    booked_latch_at: usize,
    /// If single pictures are wanted.
    scans: Option<Scans>,
    /// For chips with levels: those of the picture in effect.
    duties: Option<Duties>,
    /// The chips scan their own lines, which all count as row 0.
    has_frame_memory: bool,
    gap_since: Option<Time>,
    unrecorded: Time,
    /// OE-low time with an unknown bit in the latch, and the part of it that is in no row.
    uncertain: Time,
    unbooked: Time,
}

impl Lights {
    /// `None` if nothing needs the on-times.
    pub(crate) fn for_plan(plan: &Plan) -> Option<Self> {
        let is_needed =
            plan.options.detail || plan.wants_pictures() || plan.runs(Rule::OperatingRange);
        is_needed.then(|| Self::new(plan))
    }

    fn new(plan: &Plan) -> Self {
        let has_levels = plan.part().has_levels();
        Self {
            bits: plan.outputs(),
            lanes: plan.layout.lanes,
            channels: plan.part().channels(),
            rows: BTreeMap::new(),
            row_decoder: RowDecoder::new(
                plan.options.panel.row_driver,
                plan.layout,
                plan.is_sampled(),
            ),
            unsettled: Time::ZERO,
            counted_to: Time::ZERO,
            most_lit: 0,
            most_lit_in_chip: 0,
            refreshes: Refreshes::default(),
            slide: None,
            latched_at: 0,
            booked_latch_at: 0,
            scans: (plan.wants_pictures() && !plan.takes_whole_pictures())
                .then(|| Scans::new(plan)),
            duties: has_levels.then(Duties::default),
            has_frame_memory: plan.part().frame_memory().is_some(),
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
        let changes_what_is_shown = if self.has_frame_memory {
            false
        } else if plan.part().second_latch {
            changed & (LE | OE | plan.row_pins) != 0
        } else {
            changed & (LE | plan.row_pins) != 0 || chain.transparent() == Latched::Outputs
        };
        if changes_what_is_shown {
            self.settle(chain, now);
        }
        self.advance(chain, now);
        self.row_decoder.step(after);
        if changed & after.high & LE != 0 {
            self.on_latch(chain);
        }
        if after.unknown & LE == 0
            && let Some(since) = self.gap_since.take()
        {
            self.unrecorded += now - since;
        }
    }

    fn on_latch(&mut self, chain: &Chain) {
        self.latched_at = chain.register(0).shifted();
        if let Some(scans) = &mut self.scans {
            scans.on_latch();
        }
    }

    /// The chain has just taken a new picture.
    pub(crate) fn on_picture(&mut self, plan: &Plan, chain: &Chain, now: Time) {
        self.settle(chain, now);
        self.duties = Some(Duties::of(
            chain.picture(),
            plan.part().level_bits(),
            self.channels,
        ));
    }

    pub(crate) fn on_gap(&mut self, now: Time) {
        if let Some(duties) = &mut self.duties {
            *duties = Duties::default();
        }
        self.gap_since.get_or_insert(now);
        self.end_slide();
        if let Some(scans) = &mut self.scans {
            scans.on_stop();
        }
    }

    pub(crate) fn on_frame(&mut self, frame: &Frame) {
        if let Some(scans) = &mut self.scans {
            frame.doubtful_bits().clone_into(&mut scans.doubt);
        }
    }

    /// Call after the last [`settle`](Self::settle).
    pub(crate) fn finish(&mut self) {
        self.end_slide();
        if let Some(scans) = &mut self.scans {
            scans.finish();
        }
    }

    /// The pictures that have ended since the last call.
    pub(crate) fn take_pictures(&mut self) -> Vec<Shown> {
        match &mut self.scans {
            Some(scans) => std::mem::take(&mut scans.finished),
            None => Vec::new(),
        }
    }

    /// Books the time so far, since the latch or the row is about to change.
    pub(crate) fn settle(&mut self, chain: &Chain, now: Time) {
        self.advance(chain, now);
        if chain.shows_register() {
            self.latched_at = chain.register(0).shifted();
        }
        let time = std::mem::take(&mut self.unsettled);
        let row = if self.has_frame_memory {
            Some(0)
        } else {
            self.row_decoder.row()
        };
        let Some(row) = row.filter(|_| time > Time::ZERO) else {
            return;
        };
        if self.duties.is_some() {
            return self.book_levels(chain, row, time, now);
        }
        self.follow_slide(chain, row);
        let has_unknown_bit = |lane| match &self.slide {
            Some(slide) => slide.has_unknown_bit(lane),
            None => unknown_bits(&chain.shown(lane)) > 0,
        };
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
        if let Some(scans) = &mut self.scans {
            scans.add(row, time, now, chain);
        }
    }

    /// Starts a slide if the chain has moved only a little since the last booking, and ends one
    /// that cannot go on.
    fn follow_slide(&mut self, chain: &Chain, row: usize) {
        let clocks = self.latched_at.wrapping_sub(self.booked_latch_at);
        self.booked_latch_at = self.latched_at;
        if let Some(slide) = &mut self.slide
            && slide.row == row
            && slide.follow(chain, clocks)
        {
            return;
        }
        self.end_slide();
        if self.bits >= SHORTEST_SLIDING_CHAIN && (1..self.bits / 8).contains(&clocks) {
            self.slide = Some(Slide::new(chain, self.lanes, row));
        }
    }

    fn end_slide(&mut self) {
        if let Some(slide) = self.slide.take()
            && let Some(times) = self.rows.get_mut(&slide.row)
        {
            let (most_lit, most_lit_in_chip) = slide.add_up(&mut times.lit, self.channels);
            self.most_lit = self.most_lit.max(most_lit);
            self.most_lit_in_chip = self.most_lit_in_chip.max(most_lit_in_chip);
        }
    }

    fn book_levels(&mut self, chain: &Chain, row: usize, time: Time, now: Time) {
        let Some(duties) = &self.duties else {
            return;
        };
        let times = self
            .rows
            .entry(row)
            .or_insert_with(|| RowTimes::new(self.bits * self.lanes));
        times.enabled += time;
        if duties.is_uncertain() {
            self.uncertain += time;
        }
        if !chain.is_kept_dark() {
            duties.add_to(&mut times.lit, time);
            self.most_lit = self.most_lit.max(duties.most_lit);
            self.most_lit_in_chip = self.most_lit_in_chip.max(duties.most_lit_in_chip);
        }
        self.count_scan(row, now);
        if let Some(scans) = &mut self.scans {
            scans.add(row, time, now, chain);
        }
    }

    /// Adds `time` to the row, and to each of its outputs that is on.
    fn book(&mut self, chain: &Chain, row: usize, time: Time) {
        let times = self
            .rows
            .entry(row)
            .or_insert_with(|| RowTimes::new(self.bits * self.lanes));
        times.enabled += time;
        if let Some(slide) = &mut self.slide {
            slide.add(time);
            return;
        }
        let mut lit = 0;
        for (lane, lane_times) in times.lit.chunks_mut(self.bits).enumerate() {
            let mut end_of_chip = 0;
            let mut lit_in_chip = 0;
            for bit in chain.shown(lane).ones() {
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
        let is_lowest = self.rows.keys().next() == Some(&row);
        self.refreshes.on_lit_row(row, is_lowest, now);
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

    /// Every [`brightness`](Self::brightness). `None` if no row was lit.
    pub(crate) fn mean_picture(&self) -> Option<Shown> {
        let mut lines = BTreeMap::new();
        for (&row, times) in &self.rows {
            let in_wire_order = times
                .lit
                .chunks(self.bits)
                .flat_map(|lane| lane.iter().rev());
            let line = in_wire_order.map(|lit| Brightness {
                share: (lit.seconds() / times.enabled.seconds()) as f32,
                doubt: 0.0,
            });
            lines.insert(row, line.collect());
        }
        (!lines.is_empty()).then(|| Shown::new(Time::ZERO, lines))
    }

    /// The most outputs that were on at once: in all, and in one chip.
    pub fn peak_outputs(&self) -> (usize, usize) {
        (self.most_lit, self.most_lit_in_chip)
    }

    /// How often a panel goes through its rows, in hertz.
    pub fn scan_rate(&self) -> Option<f64> {
        self.refreshes.rate()
    }
}
