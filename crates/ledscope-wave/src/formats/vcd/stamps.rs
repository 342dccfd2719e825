//! Turns the digits after `#` into a time.

use super::scanner::up_to_16_digits;
use crate::builder::Stamp;
use crate::decimal::Decimal;
use crate::error::{Halt, Result, quote};
use crate::time::{SamplePeriod, Time, Timescale};

/// What one count of a time stamp stands for.
#[derive(Debug, Clone, Copy)]
pub(super) enum Ticks {
    Scaled(Timescale),
    Samples(SamplePeriod),
}

/// What the fast path counts in: femtoseconds only if a tick is no whole number of picoseconds.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Unit {
    Picoseconds,
    Femtoseconds,
}

impl Unit {
    #[inline(always)]
    pub fn stamp_of(self, count: i64) -> Stamp {
        match self {
            Self::Picoseconds => Time::from_ps(count).into(),
            Self::Femtoseconds => Stamp {
                time: Time::from_ps(count / 1000),
                fs: (count % 1000) as u16,
            },
        }
    }

    /// `None` if it overflows.
    #[inline(always)]
    pub fn count_of(self, stamp: Stamp) -> Option<i64> {
        let ps = stamp.time.ps();
        match self {
            Self::Picoseconds => Some(ps),
            Self::Femtoseconds => ps.checked_mul(1000)?.checked_add(stamp.fs.into()),
        }
    }
}

#[derive(Clone, Copy)]
pub(super) struct Stamps {
    ticks: Ticks,
    /// 0 unless a tick is a whole number of picoseconds.
    ps_per_tick: u64,
    /// Counts under this need only be multiplied by `ps_per_tick`.
    simple_counts: u64,
}

impl Stamps {
    pub fn new(ticks: Ticks) -> Self {
        let ps_per_tick = match ticks {
            Ticks::Scaled(scale) if scale.fs % 1000 == 0 => scale.fs / 1000,
            _ => 0,
        };
        Self {
            ticks,
            ps_per_tick,
            simple_counts: (Time::MAX.ps() as u64)
                .checked_div(ps_per_tick)
                .unwrap_or(0),
        }
    }

    /// The time of a whole number of ticks, where that is quick to work out.
    #[inline(always)]
    fn of_count(&self, count: u64) -> Option<Stamp> {
        if count < self.simple_counts {
            return Some(Time::from_ps((count * self.ps_per_tick) as i64).into());
        }
        let Ticks::Scaled(scale) = self.ticks else {
            return None;
        };
        let fs = count.checked_mul(scale.fs)?;
        Some(Stamp {
            time: Time::from_ps((fs / 1000) as i64),
            fs: (fs % 1000) as u16,
        })
    }

    /// Turns counts of ticks into counts of the unit that it returns. `None` if that may overflow.
    #[inline(always)]
    pub fn scale_all(&self, counts: &mut [i64]) -> Option<Unit> {
        let (unit, factor) = match self.ticks {
            Ticks::Samples(_) => return None,
            Ticks::Scaled(scale) if self.ps_per_tick == 0 => (Unit::Femtoseconds, scale.fs),
            Ticks::Scaled(_) => (Unit::Picoseconds, self.ps_per_tick),
        };
        // No count is more than all their bits together.
        let bound = counts.iter().fold(0, |bits, &count| bits | count) as u64;
        if bound.checked_mul(factor)? >= Time::MAX.ps() as u64 {
            return None;
        }
        for count in counts {
            *count *= factor as i64;
        }
        Some(unit)
    }

    /// Reads `text[start..end]`.
    #[inline(always)]
    pub fn parse(&self, text: &[u8], start: usize, end: usize) -> Result<Stamp> {
        match up_to_16_digits(text, start, end).and_then(|count| self.of_count(count)) {
            Some(stamp) => Ok(stamp),
            None => self.parse_any(&text[start..end]),
        }
    }

    #[inline(never)]
    fn parse_any(&self, digits: &[u8]) -> Result<Stamp> {
        let number = match Decimal::parse(digits) {
            Some(number) if !digits.contains(&b',') => number,
            _ => {
                let digits = quote(digits);
                return Err(Halt::failed(format!("{digits} after # is not a time")));
            }
        };
        match self.ticks {
            Ticks::Scaled(scale) => Stamp::from_fs(number.times(scale.fs)),
            Ticks::Samples(period) => {
                let sample = Time::checked(number.times(1))?.ps();
                Ok(period.time_of(sample)?.into())
            }
        }
    }
}
