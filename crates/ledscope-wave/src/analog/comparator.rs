//! Follows one pin's voltage through its thresholds.

use crate::time::Time;
use crate::volts::{Thresholds, Transit, TransitKind, Volts};

/// White noise seldom spans more than this many times its usual change from sample to sample.
const NOISE_SPAN: i32 = 8;
/// A single threshold must be passed by itself over this, so that noise makes no edges.
const HYSTERESIS_DIVISOR: i32 = 20;
/// A stay of fewer samples at the end of a capture may be an edge that was cut off.
const LEAST_STUCK_SAMPLES: u64 = 32;

/// One row of a capture.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) struct Sample {
    pub number: u64,
    pub time: Time,
}

/// A change of level. It is known once the voltage is past the far threshold, but dated where it crossed the middle,
/// since datasheets measure from there.
pub(super) struct Edge {
    pub at: Sample,
    pub high: bool,
}

pub(super) struct Comparator {
    pin: usize,
    low_mv: i32,
    high_mv: i32,
    reports_transits: bool,
    /// `None` until the voltage has been outside the thresholds.
    is_high: Option<bool>,
    /// The voltage that was furthest from the other level, since this one was reached.
    deepest_mv: i32,
    last_mv: i32,
    /// Follows the median change between two samples at a level, a millivolt at a time.
    usual_change_mv: i32,
    stay: Option<Stay>,
    /// The most samples that an edge has taken.
    longest_edge: u64,
}

/// The voltage has left its level, or started without one, and has not reached one since.
struct Stay {
    start: Sample,
    /// The voltage that was furthest from the old level.
    furthest: Volts,
    /// Where it first turned back.
    turn: Option<Volts>,
    /// Since when it has been past the middle.
    crossed: Option<Sample>,
    /// It is back at the old level, but by so little that this may be noise on a slow edge.
    is_back: bool,
}

impl Stay {
    fn new(start: Sample, volts: Volts) -> Self {
        Self {
            start,
            furthest: volts,
            turn: None,
            crossed: None,
            is_back: false,
        }
    }
}

impl Comparator {
    pub fn new(pin: usize, thresholds: Thresholds) -> Self {
        let mut low_mv = thresholds.low().millivolts();
        let mut high_mv = thresholds.high().millivolts();
        if thresholds.is_single() {
            let hysteresis = high_mv / HYSTERESIS_DIVISOR;
            low_mv -= hysteresis.max(1);
            high_mv += hysteresis;
        }
        Self {
            pin,
            low_mv,
            high_mv,
            reports_transits: !thresholds.is_single(),
            is_high: None,
            deepest_mv: 0,
            last_mv: 0,
            usual_change_mv: 0,
            stay: None,
            longest_edge: 0,
        }
    }

    pub fn push(&mut self, now: Sample, volts: Volts, transits: &mut Vec<Transit>) -> Option<Edge> {
        let mv = volts.millivolts();
        let reached = match mv {
            _ if mv <= self.low_mv => Some(false),
            _ if mv >= self.high_mv => Some(true),
            _ => None,
        };
        if reached.is_some() && reached == self.is_high {
            self.usual_change_mv += ((mv - self.last_mv).abs() - self.usual_change_mv).signum();
        }
        self.last_mv = mv;
        let Some(was_high) = self.is_high else {
            self.is_high = reached;
            self.deepest_mv = mv;
            if reached.is_some() {
                self.stay = None;
            } else {
                self.stay.get_or_insert(Stay::new(now, volts));
            }
            return reached.map(|high| Edge { at: now, high });
        };
        let is_at_old_level = reached == Some(was_high);
        let mut stay = match self.stay.take() {
            Some(stay) if !stay.is_back || is_at_old_level => stay,
            None if is_at_old_level => {
                if self.advance(self.deepest_mv, mv) < 0 {
                    self.deepest_mv = mv;
                }
                return None;
            }
            _ => Stay::new(now, volts),
        };
        self.follow(&mut stay, now, volts);
        stay.is_back = is_at_old_level;
        if reached.is_none() || (is_at_old_level && self.may_yet_turn(&stay)) {
            self.stay = Some(stay);
            return None;
        }

        if let Some(turn) = stay.turn {
            transits.extend(self.transit(&stay, now, TransitKind::TurnedBack(turn)));
            self.deepest_mv = mv;
        }
        if is_at_old_level {
            return None;
        }
        transits.extend(self.transit(&stay, now, TransitKind::Edge));
        self.longest_edge = self.longest_edge.max(now.number - stay.start.number);
        self.is_high = reached;
        self.deepest_mv = mv;
        Some(Edge {
            at: stay.crossed.unwrap_or(now),
            high: !was_high,
        })
    }

    /// How much nearer to the other level the second voltage is than the first.
    fn advance(&self, from_mv: i32, to_mv: i32) -> i32 {
        if self.is_high == Some(true) {
            from_mv - to_mv
        } else {
            to_mv - from_mv
        }
    }

    /// How far the voltage may wiggle without that being a turn: a fifth of the way between the thresholds, and up to
    /// half on a noisy channel.
    fn noise_mv(&self) -> i32 {
        let between = self.high_mv - self.low_mv;
        (self.usual_change_mv.saturating_mul(NOISE_SPAN)).clamp(between / 5, between / 2)
    }

    /// Whether the voltage has come further than noise would take it, and has not turned back yet.
    fn may_yet_turn(&self, stay: &Stay) -> bool {
        let come = self.advance(self.deepest_mv, stay.furthest.millivolts());
        stay.turn.is_none() && come > self.noise_mv()
    }

    fn follow(&self, stay: &mut Stay, now: Sample, volts: Volts) {
        let gain = self.advance(stay.furthest.millivolts(), volts.millivolts());
        if gain > 0 {
            stay.furthest = volts;
        } else if -gain > self.noise_mv() && self.may_yet_turn(stay) {
            stay.turn = Some(stay.furthest);
        }
        let middle = self.low_mv.midpoint(self.high_mv);
        if self.advance(middle, volts.millivolts()) < 0 {
            stay.crossed = None;
        } else if stay.crossed.is_none() {
            stay.crossed = Some(now);
        }
    }

    fn transit(&self, stay: &Stay, now: Sample, kind: TransitKind) -> Option<Transit> {
        self.reports_transits.then(|| Transit {
            pin: self.pin,
            time: stay.start.time,
            duration: now.time - stay.start.time,
            rising: self.is_high == Some(false),
            kind,
            // The digitizer, which sees all pins, fills this in.
            rose_meanwhile: 0,
        })
    }

    /// The number of the sample at which an edge may yet turn out to lie.
    pub fn undecided_since(&self) -> Option<u64> {
        Some(self.stay.as_ref()?.crossed?.number)
    }

    /// Gives up dating an undecided edge in the past.
    pub fn forget_crossing(&mut self) {
        if let Some(stay) = &mut self.stay {
            stay.crossed = None;
        }
    }

    /// The samples stop after `last`. Tells of a voltage that was left between the thresholds.
    pub fn break_off(&mut self, last: Sample) -> Option<Transit> {
        let transit = self.stay.take().and_then(|stay| {
            let samples = last.number - stay.start.number;
            let is_stuck = samples >= LEAST_STUCK_SAMPLES.max(2 * self.longest_edge);
            let kind = match stay.turn {
                Some(turn) => TransitKind::TurnedBack(turn),
                None if is_stuck && !stay.is_back => TransitKind::Stayed(stay.furthest),
                None => return None,
            };
            self.transit(&stay, last, kind)
        });
        self.is_high = None;
        transit
    }
}
