//! Cuts what a multiplexed panel shows into pictures.
//!
//! A scan goes through the rows once. A picture is one scan, or several if each shows one bit
//! plane. A trace begins and ends anywhere, so its first and last picture may not be whole.

use std::collections::{BTreeMap, BTreeSet};

use ledscope_model::{Bits, Chain, Word};
use ledscope_wave::Time;

use crate::record::shown::{Brightness, Shown};
use crate::setup::plan::Plan;

/// Two lit times are the same if they differ by this share, and by this many samples.
const SAME_TIME_SHARE: f64 = 0.02;
const SAME_TIME_SAMPLES: i64 = 4;
/// A row in passing is lit at least this many times shorter than another.
const PASSING_FACTOR: i64 = 20;
/// A bit plane is lit about twice as long as the one below it.
const NEXT_PLANE: std::ops::Range<f64> = 1.5..2.7;

/// The picoseconds of one row.
#[derive(Debug, Clone)]
struct RowTimes {
    enabled: i64,
    /// By lane, then output in the order of the wire.
    lit: Vec<i64>,
    /// The same for bits that are unknown or in doubt.
    unsure: Vec<i64>,
}

impl RowTimes {
    fn add_bits(&mut self, chain: &Chain, doubt: &[Bits], time: i64) {
        let outputs = chain.bits();
        for lane in 0..self.lit.len() / outputs {
            let shown = chain.shown(lane);
            let place = |bit: usize| (lane + 1) * outputs - 1 - bit;
            for bit in shown.ones() {
                self.lit[place(bit)] += time;
            }
            let unknown = shown.words().iter().map(|word| Word {
                ones: word.unknown,
                unknown: 0,
            });
            let unknown = Bits::from_words(outputs, unknown);
            let doubtful = doubt.get(lane).into_iter().flat_map(Bits::ones);
            for bit in unknown.ones().chain(doubtful) {
                self.unsure[place(bit)] += time;
            }
        }
    }

    fn add_levels(&mut self, chain: &Chain, full_scale: u32, time: i64) {
        let mut levels = chain.picture().iter().flatten().flatten();
        for (lit, unsure) in self.lit.iter_mut().zip(&mut self.unsure) {
            match levels.next().copied().flatten() {
                Some(level) => {
                    *lit += (time as f64 * f64::from(level) / f64::from(full_scale)) as i64
                }
                None => *unsure += time,
            }
        }
    }
}

/// The lit times of one or more scans.
#[derive(Debug, Clone, Default)]
struct Exposure {
    start: Option<Time>,
    rows: BTreeMap<usize, RowTimes>,
    scans: usize,
}

impl Exposure {
    fn append(&mut self, later: Self) {
        self.start = self.start.or(later.start);
        self.scans += later.scans;
        for (row, later) in later.rows {
            let Some(times) = self.rows.get_mut(&row) else {
                self.rows.insert(row, later);
                continue;
            };
            times.enabled += later.enabled;
            let sums = times.lit.iter_mut().chain(&mut times.unsure);
            for (sum, time) in sums.zip(later.lit.iter().chain(&later.unsure)) {
                *sum += time;
            }
        }
    }

    fn usual_row_time(&self) -> i64 {
        let mut times: Vec<i64> = self.rows.values().map(|row| row.enabled).collect();
        times.sort_unstable();
        times.get(times.len() / 2).copied().unwrap_or(0)
    }

    /// `row_doubt` says by what share a row with this lit time may be off.
    fn develop(self, row_doubt: impl Fn(i64) -> f32) -> Shown {
        let mut lines = BTreeMap::new();
        for (row, times) in self.rows {
            let share = |time: i64| time as f32 / times.enabled as f32;
            let outputs = times.lit.iter().zip(&times.unsure);
            let line = outputs.map(|(&lit, &unsure)| Brightness {
                share: share(lit),
                doubt: share(unsure) + row_doubt(times.enabled),
            });
            lines.insert(row, line.collect());
        }
        Shown::new(self.start.unwrap_or_default(), lines)
    }
}

/// Tells where a scan ends, from the order of the rows.
#[derive(Debug, Clone, Default)]
struct RowOrder {
    seen: BTreeSet<usize>,
    last: Option<usize>,
    /// Steps to a higher row, less steps to a lower one.
    trend: i64,
}

impl RowOrder {
    /// Whether a new scan starts with this row: the lowest, or the highest if they count down.
    fn wraps_at(&mut self, row: usize) -> bool {
        let is_new = self.seen.insert(row);
        let Some(last) = self.last.replace(row).filter(|&last| last != row) else {
            return false;
        };
        self.trend += if row > last { 1 } else { -1 };
        let first = if self.trend < -1 {
            self.seen.last()
        } else {
            self.seen.first()
        };
        first == Some(&row) && (!is_new || row.abs_diff(last) > 1)
    }
}

#[derive(Debug, Clone)]
pub struct Scans {
    outputs: usize,
    /// For chips that take levels.
    full_scale: Option<u32>,
    lanes: usize,
    /// Without row lines, each latch is a scan, and its time says nothing about bit planes.
    has_rows: bool,
    scans_per_picture: Option<usize>,
    jitter: i64,
    order: RowOrder,
    /// The bits that the chain had shifted at the last call.
    shifted: usize,
    /// The longest time for which a row was lit at once in this scan.
    longest_stay: Time,
    /// By lane: the latched bits that changed in their clock's sample.
    pub doubt: Vec<Bits>,
    scan: Exposure,
    /// The scans that have ended since the last picture did, and the row time of each.
    picture: Exposure,
    plane_times: Vec<i64>,
    /// The first picture waits until the second shows whether it is whole.
    first: Option<Exposure>,
    latest: Option<Exposure>,
    /// What is left over, in case there is no whole picture.
    scraps: Exposure,
    has_whole_picture: bool,
    pub finished: Vec<Shown>,
}

impl Scans {
    pub fn new(plan: &Plan) -> Self {
        let sample = plan
            .sampling
            .map_or(0, |sampling| sampling.period.duration().ps());
        Self {
            outputs: plan.outputs(),
            full_scale: plan
                .part()
                .has_levels()
                .then(|| (1 << plan.part().level_bits()) - 1),
            lanes: plan.layout.lanes,
            has_rows: plan.layout.row_lines > 0,
            scans_per_picture: plan.options.panel.scans_per_picture,
            jitter: SAME_TIME_SAMPLES * sample,
            order: RowOrder::default(),
            shifted: 0,
            longest_stay: Time::ZERO,
            doubt: Vec::new(),
            scan: Exposure::default(),
            picture: Exposure::default(),
            plane_times: Vec::new(),
            first: None,
            latest: None,
            scraps: Exposure::default(),
            has_whole_picture: false,
            finished: Vec::new(),
        }
    }

    /// `row` has been lit for `time`, up to `now`, with what the chain shows.
    pub fn add(&mut self, row: usize, time: Time, now: Time, chain: &Chain) {
        if !self.is_in_passing(time, chain) && self.order.wraps_at(row) {
            self.end_scan(false);
            self.longest_stay = time;
        }
        self.scan.start.get_or_insert(now - time);
        let length = self.lanes * self.outputs;
        let times = self.scan.rows.entry(row).or_insert_with(|| RowTimes {
            enabled: 0,
            lit: vec![0; length],
            unsure: vec![0; length],
        });
        times.enabled += time.ps();
        match self.full_scale {
            Some(full_scale) => times.add_levels(chain, full_scale, time.ps()),
            None => times.add_bits(chain, &self.doubt, time.ps()),
        }
    }

    /// Row lines that change one after the other, while the outputs are lit, pass through other
    /// rows. Such a row is lit only for a moment, and no data was shifted for it.
    fn is_in_passing(&mut self, time: Time, chain: &Chain) -> bool {
        let shifted = chain.register(0).shifted();
        let clocks = shifted.wrapping_sub(self.shifted);
        self.shifted = shifted;
        self.longest_stay = self.longest_stay.max(time);
        clocks < chain.bits() / 2 && time.ps() < self.longest_stay.ps() / PASSING_FACTOR
    }

    pub fn on_latch(&mut self) {
        if !self.has_rows {
            self.end_scan(false);
        }
    }

    /// The first and the last scan of a recording are set aside if they lack a row.
    fn end_scan(&mut self, is_last: bool) {
        let mut scan = std::mem::take(&mut self.scan);
        if scan.rows.is_empty() {
            return;
        }
        let is_first = self.latest.is_none() && self.picture.scans == 0;
        if (is_first || is_last) && scan.rows.len() < self.order.seen.len() {
            self.scraps.append(scan);
            return;
        }
        scan.scans = 1;
        let row_time = scan.usual_row_time();
        if !self.continues_picture(row_time) {
            self.end_picture(false);
        }
        self.plane_times.push(row_time);
        self.picture.append(scan);
    }

    fn continues_picture(&self, row_time: i64) -> bool {
        if let Some(scans) = self.scans_per_picture {
            return self.picture.scans < scans;
        }
        let doubles = |from: i64, to: i64| NEXT_PLANE.contains(&(to as f64 / from as f64));
        match self.plane_times[..] {
            _ if !self.has_rows => false,
            [] => true,
            [last] => doubles(last, row_time) || doubles(row_time, last),
            [.., before, last] if before < last => doubles(last, row_time),
            [.., last] => doubles(row_time, last),
        }
    }

    /// `is_cut` says that the recording stops here.
    fn end_picture(&mut self, is_cut: bool) {
        self.plane_times.clear();
        let picture = std::mem::take(&mut self.picture);
        if picture.rows.is_empty() {
            return;
        }
        if let Some(first) = self.first.take() {
            let is_whole = self.is_whole(&first, Some(&picture));
            self.hand_on(first, is_whole);
        }
        let before = self.latest.replace(picture.clone());
        if is_cut {
            let is_whole = self.is_whole(&picture, before.as_ref());
            self.hand_on(picture, is_whole);
        } else if before.is_none() {
            self.first = Some(picture);
        } else {
            self.hand_on(picture, true);
        }
    }

    /// A whole picture has every row, for the same time as the other rows or as in its neighbour.
    fn is_whole(&self, picture: &Exposure, neighbour: Option<&Exposure>) -> bool {
        let scans = self
            .scans_per_picture
            .or(neighbour.map(|other| other.scans));
        if picture.rows.len() < self.order.seen.len() || Some(picture.scans) < scans {
            return false;
        }
        let is_same = |one: i64, other: i64| {
            (one - other).abs() <= (other as f64 * SAME_TIME_SHARE) as i64 + self.jitter
        };
        let usual = picture.usual_row_time();
        picture.rows.iter().all(|(row, times)| {
            let in_neighbour = neighbour.and_then(|other| other.rows.get(row));
            is_same(times.enabled, usual)
                || in_neighbour.is_some_and(|other| is_same(times.enabled, other.enabled))
        })
    }

    fn hand_on(&mut self, picture: Exposure, is_whole: bool) {
        if is_whole {
            self.has_whole_picture = true;
            self.finished.push(picture.develop(|_| 0.0));
        } else {
            self.scraps.append(picture);
        }
    }

    /// The recording stops, for a while or for good.
    pub fn on_stop(&mut self) {
        self.end_scan(true);
        self.end_picture(true);
        self.latest = None;
        self.order.last = None;
    }

    /// With no whole picture, the scraps make one. A row that was lit for too long or too short a
    /// time is in doubt by as much.
    pub fn finish(&mut self) {
        self.on_stop();
        if self.has_whole_picture || self.scraps.rows.is_empty() {
            return;
        }
        let scraps = std::mem::take(&mut self.scraps);
        let usual = scraps.usual_row_time();
        let row_doubt = |time: i64| (time - usual).abs() as f32 / time.max(usual) as f32;
        self.finished.push(scraps.develop(row_doubt));
    }
}
