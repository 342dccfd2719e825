//! The waveform of one wire, at the start of a trace.

use ledscope_wave::{Level, Time};

use crate::scan::clocking::median;

/// A wave ends after this many changes, which bounds the memory that a system clock takes.
const MAX_CHANGES: usize = 32_768;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Change {
    pub time: Time,
    pub level: Level,
}

/// The time between two edges.
#[derive(Debug, Clone, Copy)]
pub struct Pulse {
    pub start: Time,
    pub end: Time,
}

impl Pulse {
    pub fn width(self) -> Time {
        self.end - self.start
    }
}

/// A wire's changes while they are read.
#[derive(Default)]
pub struct Recording {
    changes: Vec<Change>,
}

impl Recording {
    pub fn push(&mut self, time: Time, level: Level) {
        if self.changes.len() < MAX_CHANGES {
            self.changes.push(Change { time, level });
        }
    }

    pub fn len(&self) -> usize {
        self.changes.len()
    }

    /// Keeps what came before `end`.
    pub fn finish(mut self, mut end: Time) -> Wave {
        if let Some(last) = self.changes.get(MAX_CHANGES - 1) {
            end = end.min(last.time);
        }
        self.changes.retain(|change| change.time < end);
        Wave::new(self.changes, end)
    }
}

pub struct Wave {
    changes: Vec<Change>,
    /// The changes from one known level to the other.
    pub edges: Vec<Change>,
    pub rises: Vec<Time>,
    /// The median time from one rise to the next.
    pub period: Time,
    /// Nothing is known from here on.
    pub end: Time,
}

impl Wave {
    fn new(changes: Vec<Change>, end: Time) -> Self {
        let edges: Vec<Change> = changes
            .windows(2)
            .filter(|pair| pair.iter().all(|change| change.level != Level::Unknown))
            .map(|pair| pair[1])
            .collect();
        let rising = edges.iter().filter(|edge| edge.level == Level::High);
        let rises: Vec<Time> = rising.map(|edge| edge.time).collect();
        let period = median(gaps(&rises).collect()).unwrap_or(Time::ZERO);
        Self {
            changes,
            edges,
            rises,
            period,
            end,
        }
    }

    pub fn moves(&self) -> bool {
        !self.edges.is_empty()
    }

    /// The level once all changes up to `time` are done.
    pub fn at(&self, time: Time) -> Level {
        let count = self.changes.partition_point(|change| change.time <= time);
        match self.changes[..count].last() {
            Some(change) if time < self.end => change.level,
            _ => Level::Unknown,
        }
    }

    pub fn just_before(&self, time: Time) -> Level {
        self.at(time - Time::from_ps(1))
    }

    pub fn rises_before(&self, time: Time) -> usize {
        self.rises.partition_point(|&rise| rise < time)
    }

    /// The rises up to and at `time`.
    pub fn rises_until(&self, time: Time) -> usize {
        self.rises.partition_point(|&rise| rise <= time)
    }

    /// The times for which it has `level`, from edge to edge.
    pub fn pulses(&self, level: Level) -> impl Iterator<Item = Pulse> {
        let pairs = self.edges.windows(2);
        pairs
            .filter(move |pair| pair[0].level == level)
            .map(|pair| Pulse {
                start: pair[0].time,
                end: pair[1].time,
            })
    }

    /// The gaps between rises that are clearly longer than the period.
    pub fn pauses(&self) -> usize {
        gaps(&self.rises).filter(|&gap| self.is_pause(gap)).count()
    }

    pub fn is_pause(&self, gap: Time) -> bool {
        gap.ps() as f64 > 1.4 * self.period.ps() as f64
    }

    /// Stands in for a latch that is tied high, where a frame ends when this clock stops.
    pub fn pulse_in_each_pause(&self) -> Self {
        let mut latch = Recording::default();
        latch.push(Time::MIN, Level::Low);
        let stops_at_end = !self.is_endless();
        for (at, &rise) in self.rises.iter().enumerate() {
            let next = self.rises.get(at + 1);
            if next.map_or(stops_at_end, |&next| self.is_pause(next - rise)) {
                latch.push(rise + self.period, Level::High);
                latch.push(rise + self.period + Time::from_ps(1), Level::Low);
            }
        }
        latch.finish(self.end)
    }

    /// Whether it is a clock that all but never pauses. One long burst looks the same.
    pub fn is_endless(&self) -> bool {
        self.rises.len() > 64 && self.pauses() <= 1
    }

    /// Whether most rises come one period apart, as a clock's do and data's do not.
    pub fn is_even(&self) -> bool {
        let is_near = |gap: Time| (gap - self.period).ps().abs() <= self.period.ps() / 4;
        share(gaps(&self.rises).map(is_near)) >= 0.75
    }

    /// Whether both move, and alike within `tolerance` as far as both are known.
    pub fn is_copy_of(&self, other: &Self, tolerance: Time) -> bool {
        let end = self.end.min(other.end);
        let [own, theirs] = [self, other].map(|wave| {
            let known = wave.changes.partition_point(|change| change.time < end);
            &wave.changes[..known]
        });
        let is_alike = |(own, theirs): (&Change, &Change)| {
            own.level == theirs.level && (own.time - theirs.time).ps().abs() <= tolerance.ps()
        };
        self.moves() && own.len() == theirs.len() && own.iter().zip(theirs).all(is_alike)
    }

    /// How much later this makes each edge of `source`, the same or inverted. A register or an inverter does that.
    pub fn lag_behind(&self, source: &Self) -> Option<Time> {
        // The first edge may come from a reset, and the last may lie past the end.
        let first = source.edges.get(1)?;
        let skipped = self.edges.partition_point(|edge| edge.time < first.time);
        let (own, theirs) = (&self.edges[skipped..], &source.edges[1..]);
        let lag = own.first()?.time - first.time;
        let is_complete = own.len() <= theirs.len() + 1 && theirs.len() <= own.len() + 2;
        let follows = |(own, theirs): (&Change, &Change)| own.time - theirs.time == lag;
        (is_complete && skipped <= 2 && own.iter().zip(theirs).all(follows)).then_some(lag)
    }

    /// Whether one of the two is the other, perhaps delayed or inverted.
    pub fn is_akin_to(&self, other: &Self) -> bool {
        self.is_copy_of(other, Time::ZERO)
            || self.lag_behind(other).is_some()
            || other.lag_behind(self).is_some()
    }
}

pub fn gaps(times: &[Time]) -> impl Iterator<Item = Time> {
    times.windows(2).map(|pair| pair[1] - pair[0])
}

/// The share of the answers that are yes; 0 if there are none.
pub fn share(answers: impl Iterator<Item = bool>) -> f64 {
    let mut yes = 0;
    let mut all = 0;
    for answer in answers {
        yes += u32::from(answer);
        all += 1;
    }
    f64::from(yes) / f64::from(all.max(1))
}
