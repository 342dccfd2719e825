//! What every reader produces.

use crate::limits::MAX_PROBES;
use crate::time::Time;
use crate::volts::{Thresholds, Transit};

/// The level of one pin.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Level {
    /// 0 or `L`.
    Low,
    /// 1 or `H`.
    High,
    /// `x` and its kin.
    Unknown,
}

/// A value as a file writes it, before a [`Probe`] decides what a floating pin reads.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) enum Value {
    Zero,
    One,
    Unknown,
    Floating,
}

impl Value {
    pub const ALL: [Self; 4] = [Self::Zero, Self::One, Self::Unknown, Self::Floating];

    /// One of the nine states of IEEE 1164.
    pub const fn from_char(byte: u8) -> Option<Self> {
        Some(match byte.to_ascii_lowercase() {
            b'0' | b'l' => Self::Zero,
            b'1' | b'h' => Self::One,
            b'x' | b'u' | b'w' | b'-' => Self::Unknown,
            b'z' => Self::Floating,
            _ => return None,
        })
    }

    /// Bit `offset` of binary digits, which are extended to the left as VCD does.
    pub fn of_digits(digits: &[u8], offset: u32) -> Option<Self> {
        match digits.len().checked_sub(offset as usize + 1) {
            Some(at) => Self::from_char(digits[at]),
            None => Self::from_char(*digits.first()?).map(Self::extension),
        }
    }

    pub fn extension(self) -> Self {
        if self == Self::One { Self::Zero } else { self }
    }
}

impl From<bool> for Value {
    fn from(high: bool) -> Self {
        if high { Self::One } else { Self::Zero }
    }
}

/// One bit of one signal to follow. The n-th probe of a pass is pin n of its [`Levels`].
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub struct Probe {
    /// The signal's [`net`](crate::Signal::net); `None` is a pin tied low.
    pub net: Option<u32>,
    /// The bit, counted from the least significant.
    pub offset: u32,
    /// Swap high and low.
    pub invert: bool,
    /// What `z` reads as.
    pub floating: Level,
    /// What volts read as, if the signal [is analog](crate::Signal::is_analog).
    pub thresholds: Thresholds,
}

impl Probe {
    /// A pin that is always low.
    pub const TIED_LOW: Self = Self {
        net: None,
        offset: 0,
        invert: false,
        floating: Level::Unknown,
        thresholds: Thresholds::CMOS_3V3,
    };

    /// Follows bit `offset` of a net as it is.
    pub fn new(net: u32, offset: u32) -> Self {
        Self {
            net: Some(net),
            offset,
            ..Self::TIED_LOW
        }
    }

    pub(crate) fn reads(self, value: Value) -> Level {
        match (value, self.invert) {
            (Value::Zero, false) | (Value::One, true) => Level::Low,
            (Value::One, false) | (Value::Zero, true) => Level::High,
            (Value::Unknown, _) => Level::Unknown,
            (Value::Floating, _) => self.floating,
        }
    }
}

/// The pins that follow a net, each with its number.
pub(crate) fn wired(probes: &[Probe]) -> impl Iterator<Item = (usize, u32, Probe)> {
    probes
        .iter()
        .enumerate()
        .filter_map(|(pin, probe)| Some((pin, probe.net?, *probe)))
}

/// The positions of the ones in `word`, from the lowest: `0b1010` gives 1 and 3.
pub(crate) fn set_bits(mut word: u64) -> impl Iterator<Item = usize> {
    std::iter::from_fn(move || {
        let position = word.trailing_zeros() as usize;
        word &= word.checked_sub(1)?;
        Some(position)
    })
}

pub(crate) const ALL_PINS: u64 = (1 << MAX_PROBES) - 1;

/// The levels of all pins, a bit each. An unknown pin is never also high.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub struct Levels {
    /// The pins that are high.
    pub high: u64,
    /// The pins that are unknown.
    pub unknown: u64,
}

impl Levels {
    /// Where a pass starts: every wired pin unknown.
    pub fn unknown_for(probes: &[Probe]) -> Self {
        let mut levels = Self::default();
        for (pin, _, _) in wired(probes) {
            levels.unknown |= 1 << pin;
        }
        levels
    }

    /// The level of one pin.
    pub fn get(self, pin: usize) -> Level {
        match (self.unknown >> pin & 1, self.high >> pin & 1) {
            (1, _) => Level::Unknown,
            (_, 1) => Level::High,
            _ => Level::Low,
        }
    }

    /// Changes one pin.
    pub fn set(&mut self, pin: usize, level: Level) {
        self.high = self.high & !(1 << pin) | u64::from(level == Level::High) << pin;
        self.unknown = self.unknown & !(1 << pin) | u64::from(level == Level::Unknown) << pin;
    }

    /// These levels, but with `pins` as in `other`.
    #[inline(always)]
    pub(crate) fn with(self, pins: u64, other: Self) -> Self {
        Self {
            high: (self.high & !pins) | (other.high & pins),
            unknown: (self.unknown & !pins) | (other.unknown & pins),
        }
    }

    /// The pins that are low.
    #[inline]
    pub fn low(self) -> u64 {
        !(self.high | self.unknown)
    }

    /// The pins that differ.
    #[inline]
    pub fn changes(self, other: Self) -> u64 {
        (self.high ^ other.high) | (self.unknown ^ other.unknown)
    }
}

/// Everything that changed at one time stamp.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Step {
    time: Time,
    high: u64,
    /// Unknown pins, with two flags above them.
    unknown: u64,
}

const _: () = assert!(size_of::<Step>() == 24);

impl Step {
    pub(crate) const GAP: u64 = 1 << 63;
    pub(crate) const ROUNDED: u64 = 1 << 62;

    /// The pins have `levels` from `time` on.
    pub fn new(time: Time, levels: Levels) -> Self {
        Self::flagged(time, levels, 0)
    }

    #[inline]
    pub(crate) fn flagged(time: Time, levels: Levels, flags: u64) -> Self {
        Self {
            time,
            high: levels.high,
            unknown: levels.unknown | flags,
        }
    }

    /// When it happened. Steps under a picosecond apart can share a time.
    #[inline]
    pub fn time(self) -> Time {
        self.time
    }

    /// The levels after the step.
    #[inline]
    pub fn levels(self) -> Levels {
        Levels {
            high: self.high,
            unknown: self.unknown & ALL_PINS,
        }
    }

    /// The same moment with other levels.
    #[inline]
    pub fn with_levels(self, levels: Levels) -> Self {
        Self::flagged(self.time, levels, self.unknown & !ALL_PINS)
    }

    /// Recording broke off here: nothing before this step says anything about what follows.
    #[inline]
    pub fn is_gap(self) -> bool {
        self.unknown & Self::GAP != 0
    }

    /// Zero unless this is a gap, or other pins are unknown than in `levels`.
    #[inline]
    pub fn irregularity(self, levels: Levels) -> u64 {
        (self.unknown ^ levels.unknown) & !Self::ROUNDED
    }

    /// The true time is a fraction of a picosecond later.
    #[inline]
    pub fn is_rounded(self) -> bool {
        self.unknown & Self::ROUNDED != 0
    }
}

/// A stretch of a trace. Each step changes a pin or is a gap.
#[derive(Debug, Clone, Copy)]
#[non_exhaustive]
pub struct Batch<'a> {
    /// Counts from 0 without holes.
    pub index: u64,
    /// The levels before the first step.
    pub before: Levels,
    /// The steps; there may be none.
    pub steps: &'a [Step],
    /// What analog pins did between their thresholds, in the order in which it ended.
    pub transits: &'a [Transit],
}

impl<'a> Batch<'a> {
    /// A batch made outside a reader.
    pub fn new(index: u64, before: Levels, steps: &'a [Step]) -> Self {
        Self {
            index,
            before,
            steps,
            transits: &[],
        }
    }

    /// The levels before step `at`.
    #[inline]
    pub fn levels_before(&self, at: usize) -> Levels {
        match at.checked_sub(1) {
            Some(previous) => self.steps[previous].levels(),
            None => self.before,
        }
    }
}
