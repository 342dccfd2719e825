//! Turns the digits after `#` into a time.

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

#[derive(Clone, Copy)]
pub(super) struct Stamps {
    ticks: Ticks,
    /// Picoseconds a tick, and the first count that this product does not cover.
    ps: u64,
    limit: u64,
}

impl Stamps {
    pub fn new(ticks: Ticks) -> Self {
        let ps = match ticks {
            Ticks::Scaled(scale) if scale.fs % 1000 == 0 => scale.fs / 1000,
            _ => 0,
        };
        Self {
            ticks,
            ps,
            limit: (Time::MAX.ps() as u64).checked_div(ps).unwrap_or(0),
        }
    }

    /// The time of a whole number of ticks, where that is quick to work out.
    #[inline(always)]
    fn of_count(&self, count: u64) -> Option<Stamp> {
        if count < self.limit {
            return Some(Time::from_ps((count * self.ps) as i64).into());
        }
        let Ticks::Scaled(scale) = self.ticks else {
            return None;
        };
        count.checked_mul(scale.fs).map(|fs| Stamp {
            time: Time::from_ps((fs / 1000) as i64),
            fs: (fs % 1000) as u16,
        })
    }

    /// Turns ticks into picoseconds; or into femtoseconds, and then returns true. `None` if that may overflow.
    #[inline(always)]
    pub fn scale_all(&self, counts: &mut [i64]) -> Option<bool> {
        let Ticks::Scaled(scale) = self.ticks else {
            return None;
        };
        let factor = if self.ps == 0 { scale.fs } else { self.ps };
        let bits = counts.iter().fold(0, |bits, &count| bits | count);
        (bits as u64)
            .checked_mul(factor)
            .filter(|&most| most < Time::MAX.ps() as u64)?;
        counts.iter_mut().for_each(|count| *count *= factor as i64);
        Some(self.ps == 0)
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
        let Some(number) = Decimal::parse(digits).filter(|_| !digits.contains(&b',')) else {
            return Err(Halt::failed(format!(
                "{} after # is not a time",
                quote(digits)
            )));
        };
        match self.ticks {
            Ticks::Scaled(scale) => Stamp::from_fs(number.times(scale.fs)),
            Ticks::Samples(period) => {
                Ok(period.time_of(Time::checked(number.times(1))?.ps())?.into())
            }
        }
    }
}

/// `None` for anything else, or if the text does not have 16 bytes before `end`.
#[inline(always)]
fn up_to_16_digits(text: &[u8], start: usize, end: usize) -> Option<u64> {
    /// By digit count less one: the bytes of a 16-byte window that are digits.
    static KEEP: [[u64; 2]; 16] = {
        let (mut keep, mut at) = ([[0; 2]; 16], 0);
        while at < 16 {
            let mask = u128::MAX << (8 * (15 - at));
            keep[at] = [mask as u64, (mask >> 64) as u64];
            at += 1;
        }
        keep
    };
    let keep = KEEP.get((end - start).wrapping_sub(1))?;
    let window = u128::from_le_bytes(*text[..end].last_chunk()?);
    let half = |bytes: u64, keep: u64| eight_digits(bytes & keep | ZEROS & !keep);
    let (upper, lower) = (
        half(window as u64, keep[0]),
        half((window >> 64) as u64, keep[1]),
    );
    (upper.1 | lower.1 == 0).then(|| upper.0 * 100_000_000 + lower.0)
}

pub(super) const ZEROS: u64 = u64::from_ne_bytes([b'0'; 8]);

/// The number that eight bytes spell, the first in the lowest byte; and bits that are set if any is no digit.
#[inline(always)]
pub(super) fn eight_digits(bytes: u64) -> (u64, u64) {
    let digits = bytes ^ ZEROS;
    let pairs = digits.wrapping_mul(0x0a01) >> 8 & 0x00ff_00ff_00ff_00ff;
    let fours = pairs.wrapping_mul(0x0064_0001) >> 16 & 0x0000_ffff_0000_ffff;
    let over_nine = (digits | digits.wrapping_add(0x7676_7676_7676_7676)) & 0x8080_8080_8080_8080;
    (fours.wrapping_mul(0x2710_0000_0001) >> 32, over_nine)
}
