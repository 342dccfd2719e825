//! A clock and a latch taken together, and what other waves look like beside them.

use std::collections::BTreeMap;
use std::rc::Rc;

use ledscope_wave::{Level, Time};

use super::wave::{Change, Pulse, Wave, gaps, share};
use crate::scan::clocking::median;

/// No chain is shorter.
pub const LEAST_FRAME_CLOCKS: usize = 6;
/// An output stage delays a pin by no more clocks than this.
const LONGEST_STAGE_CLOCKS: i64 = 8;
/// A wave is judged by this many edges.
const JUDGED_EDGES: usize = 2_000;

/// How well a clock and a latch shift frames.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Motion {
    /// Not at all.
    None,
    /// The clock never stops, or the frames' lengths vary.
    Possible,
    /// Bursts of clocks, mostly of one length, each with its latch.
    Frames,
}

/// How a wave would do as data.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum DataMotion {
    /// It keeps another clock's time.
    OutOfStep,
    /// It is still, or changes only between frames. A dark display does that too.
    Quiet,
    WithinFrames,
}

/// The commonest number of clocks in a frame.
#[derive(Debug, Clone, Copy)]
pub struct UsualFrame {
    pub clocks: usize,
    /// The share of the frames that have it.
    pub share: f64,
}

#[derive(Clone)]
pub struct Rhythm {
    pub clock: Rc<Wave>,
    pub latch: Rc<Wave>,
    pub is_sampled: bool,
    pub frame: Option<UsualFrame>,
    /// The clock runs on between frames, as a system clock does.
    pub never_stops: bool,
}

impl Rhythm {
    pub fn new(clock: Rc<Wave>, latch: Rc<Wave>, is_sampled: bool) -> Self {
        let lengths = frame_lengths(&clock, &latch);
        Self {
            frame: usual(&lengths),
            never_stops: never_stops(&clock, &latch, lengths.len()),
            clock,
            latch,
            is_sampled,
        }
    }

    pub fn frame_clocks(&self) -> usize {
        self.frame.map_or(0, |frame| frame.clocks)
    }

    pub fn has_whole_chips(&self) -> bool {
        self.frame
            .is_some_and(|frame| frame.clocks.is_multiple_of(8))
    }

    pub fn motion(&self) -> Motion {
        match self.frame {
            Some(frame) if frame.clocks < LEAST_FRAME_CLOCKS => Motion::None,
            Some(frame) if frame.share >= 0.5 && !self.never_stops => Motion::Frames,
            Some(_) => Motion::Possible,
            None => Motion::None,
        }
    }

    /// The first edges of a wave, as far as the clock is known.
    pub fn judged<'w>(&self, wave: &'w Wave) -> &'w [Change] {
        let known = wave
            .edges
            .partition_point(|edge| edge.time < self.clock.end);
        &wave.edges[..known.min(JUDGED_EDGES)]
    }

    /// For each judged edge, the number of clocks before it.
    fn clocks_at_edges(&self, wave: &Wave) -> Vec<usize> {
        let edges = self.judged(wave).iter();
        edges
            .map(|edge| self.clock.rises_before(edge.time))
            .collect()
    }

    pub fn data_motion(&self, wave: &Wave) -> DataMotion {
        let edges = self.clocks_at_edges(wave);
        // Data may return to zero between two clocks, but does no more than that.
        let is_unclocked = |three: &[usize]| three[0] == three[2];
        if share(edges.windows(3).map(is_unclocked)) > 0.15 || self.runs_freely(wave) {
            return DataMotion::OutOfStep;
        }
        let borders = self.clocks_at_edges(&self.latch);
        let is_inside = |clocks: &usize| *clocks > 0 && borders.binary_search(clocks).is_err();
        if share(edges.iter().map(is_inside)) >= 0.4 {
            DataMotion::WithinFrames
        } else {
            DataMotion::Quiet
        }
    }

    /// Whether a wave is data beyond doubt: it changes within frames, and a clock sees nearly each pulse.
    pub fn is_data(&self, wave: &Wave) -> bool {
        let edges = self.clocks_at_edges(wave);
        let unseen = share(edges.windows(2).map(|pair| pair[0] == pair[1]));
        unseen <= 0.25 && self.data_motion(wave) == DataMotion::WithinFrames
    }

    /// Whether data holds each bit for several clocks, so that this is not the clock that shifts it. `None` if the
    /// data hardly moves.
    pub fn outruns(&self, wave: &Wave) -> Option<bool> {
        let edges = self.clocks_at_edges(wave);
        let keeps_up = edges.windows(2).any(|pair| pair[1] == pair[0] + 1);
        (edges.len() >= 8).then_some(!keeps_up)
    }

    /// Whether a wave keeps each level for about a frame or longer, as a row line does and data does not.
    pub fn holds_for_frames(&self, wave: &Wave) -> bool {
        let edges = self.clocks_at_edges(wave);
        let is_long = |pair: &[usize]| 4 * (pair[1] - pair[0]) >= 3 * self.frame_clocks();
        edges.windows(2).all(is_long)
    }

    /// How much later `output` is, if it is `source` behind an output stage's register or inverter.
    pub fn stage_lag(&self, source: &Wave, output: &Wave) -> Option<Time> {
        let longest = self.clock.period.ps().saturating_mul(LONGEST_STAGE_CLOCKS);
        output.lag_behind(source).filter(|lag| lag.ps() <= longest)
    }

    /// Whether a wave pulses at a steady rate of its own, as a dimmer does. Steady data has the same number of
    /// clocks in each cycle, and keeps its distance to them.
    fn runs_freely(&self, wave: &Wave) -> bool {
        let times: Vec<Time> = self.judged(wave).iter().map(|edge| edge.time).collect();
        let cycle_starts: Vec<Time> = times.iter().copied().step_by(2).collect();
        let periods: Vec<i64> = gaps(&cycle_starts).map(Time::ps).collect();
        let tolerance = self.clock.period.ps() / 5;
        let jitter = tolerance.max(wave.period.ps() / 50);
        if periods.len() < 2 || share_near_median(periods, jitter) < 0.95 {
            return false;
        }

        let clocks_before = |time| self.clock.rises_before(time) as i64;
        let cycles = cycle_starts.windows(2);
        let clocks = cycles.map(|pair| clocks_before(pair[1]) - clocks_before(pair[0]));
        if share_near_median(clocks.collect(), 0) < 0.8 {
            return true;
        }
        // The next clock is 0 back, and the latest one is 1 back.
        let keeps_distance = |back: usize| {
            let distance = |&time: &Time| {
                let clock = self.clock.rises_until(time).checked_sub(back)?;
                Some((*self.clock.rises.get(clock)? - time).ps())
            };
            share_near_median(times.iter().filter_map(distance).collect(), tolerance) >= 0.7
        };
        !keeps_distance(0) && !keeps_distance(1)
    }

    /// The rising clock edges that see a pulse.
    pub fn clocks_in(&self, pulse: Pulse) -> usize {
        let inside = self.clock.rises_before(pulse.end);
        inside.saturating_sub(self.clock.rises_until(pulse.start))
    }

    /// The share of the clocks at which a wave has `level`.
    pub fn share_at(&self, wave: &Wave, level: Level) -> f64 {
        let rises = self.clock.rises.iter().take(JUDGED_EDGES);
        share(rises.map(|&rise| wave.just_before(rise) == level))
    }

    /// When the latch's pulses start. A latch that idles high dips.
    fn latch_starts(&self) -> Vec<Time> {
        let idles_high = self.share_at(&self.latch, Level::High) > 0.8;
        let start = if idles_high { Level::Low } else { Level::High };
        let edges = self.judged(&self.latch).iter();
        let starts = edges.filter(|edge| edge.level == start);
        starts.map(|edge| edge.time).collect()
    }

    /// OE is high whenever LE pulses, low at some time in most frames, and less busy than a clock.
    pub fn is_enable(&self, wave: &Wave) -> bool {
        let latches = self.latch_starts();
        let dark = share(latches.iter().map(|&time| wave.at(time) == Level::High));
        let pulses = self.judged(wave).len().div_ceil(2);
        dark >= 0.9
            && (latches.len().div_ceil(2)..self.clock.rises.len()).contains(&pulses)
            && (pulses <= 2 * latches.len() || !self.is_data(wave))
    }

    /// The values of an address at each latch, without repeats. The first wave is the lowest bit.
    fn addresses(&self, waves: &[Rc<Wave>]) -> Vec<u64> {
        let value = |time: Time| {
            let bits = waves.iter().rev().map(|wave| wave.at(time) == Level::High);
            bits.fold(0, |value, bit| value << 1 | u64::from(bit))
        };
        let mut values: Vec<u64> = self.latch_starts().into_iter().map(value).collect();
        values.dedup();
        values
    }

    /// Whether an address goes up or down by one, three times or more, and nearly always.
    pub fn counts(&self, waves: &[Rc<Wave>]) -> bool {
        let values = self.addresses(waves);
        let mask = (1 << waves.len()) - 1;
        let goes_by = |step: u64| {
            let pairs = values.windows(2);
            share(pairs.map(|pair| pair[1].wrapping_sub(pair[0]) & mask == step)) >= 0.8
        };
        values.len() > 3 && (goes_by(1) || goes_by(mask))
    }

    /// Whether a wave changes about once a frame at most, as a row line does.
    pub fn is_slow(&self, wave: &Wave) -> bool {
        let latch = self.judged(&self.latch);
        let end = latch.last().map_or(Time::ZERO, |edge| edge.time);
        let edges = wave.edges.partition_point(|edge| edge.time <= end);
        edges <= latch.len() * 5 / 8 + 1
    }
}

fn share_near_median(values: Vec<i64>, tolerance: i64) -> f64 {
    let middle = median(values.clone()).unwrap_or(0);
    let is_near = |value: &i64| value.abs_diff(middle) <= tolerance as u64;
    share(values.iter().map(is_near))
}

/// The clocks from each of the latch's rises to the next, where there are any.
fn frame_lengths(clock: &Wave, latch: &Wave) -> Vec<usize> {
    let rises = latch.rises.iter().take_while(|&&rise| rise < clock.end);
    let mut ends: Vec<usize> = rises.map(|&rise| clock.rises_until(rise)).collect();
    ends.dedup();
    // The trace may start inside its first frame, which therefore counts only if there are hardly any others.
    if ends.len() < 3 {
        ends.insert(0, 0);
    }
    let lengths = ends.windows(2).map(|pair| pair[1] - pair[0]);
    lengths.filter(|&clocks| clocks > 0).collect()
}

pub fn usual(lengths: &[usize]) -> Option<UsualFrame> {
    let mut counts: BTreeMap<usize, usize> = BTreeMap::new();
    for &clocks in lengths {
        *counts.entry(clocks).or_default() += 1;
    }
    let (clocks, frames) = counts.into_iter().max_by_key(|(_, frames)| *frames)?;
    Some(UsualFrame {
        clocks,
        share: frames as f64 / lengths.len() as f64,
    })
}

fn never_stops(clock: &Wave, latch: &Wave, frames: usize) -> bool {
    let Some(&last_clock) = clock.rises.last() else {
        return false;
    };
    let latest = latch.edges.iter().rfind(|edge| edge.time < clock.end);
    let has_stopped = latest.is_some_and(|edge| clock.is_pause(edge.time - last_clock));
    // After a single frame, the latch may follow within one period.
    let ends_at_latch = latch.rises.last().is_some_and(|&rise| last_clock <= rise);
    let stops_at_end = has_stopped || (ends_at_latch && clock.end == Time::MAX);
    2 * (clock.pauses() + usize::from(stops_at_end)) <= frames
}
