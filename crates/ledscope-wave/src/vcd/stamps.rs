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
        Self { ticks, ps, limit: (Time::MAX.ps() as u64).checked_div(ps).unwrap_or(0) }
    }

    /// Reads `text[start..end]`.
    #[inline(always)]
    pub fn parse(&self, text: &[u8], start: usize, end: usize) -> Result<Stamp> {
        match up_to_16_digits(text, start, end) {
            Some(count) if count < self.limit => Ok(Time::from_ps((count * self.ps) as i64).into()),
            count => self.parse_any(&text[start..end], count),
        }
    }

    #[inline(never)]
    fn parse_any(&self, digits: &[u8], count: Option<u64>) -> Result<Stamp> {
        if let (Some(count), Ticks::Scaled(scale)) = (count, self.ticks)
            && let Some(fs) = count.checked_mul(scale.fs)
        {
            return Ok(Stamp { time: Time::from_ps((fs / 1000) as i64), fs: (fs % 1000) as u16 });
        }
        let Some(number) = Decimal::parse(digits).filter(|_| !digits.contains(&b',')) else {
            return Err(Halt::failed(format!("{} after # is not a time", quote(digits))));
        };
        match self.ticks {
            Ticks::Scaled(scale) => Stamp::from_fs(number.times(scale.fs)),
            Ticks::Samples(period) => Ok(period.time_of(Time::checked(number.times(1))?.ps())?.into()),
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
    let window = u128::from_le_bytes(*text[..end].last_chunk()?) ^ u128::from_le_bytes([b'0'; 16]);
    let (upper, lower) = (window as u64 & keep[0], (window >> 64) as u64 & keep[1]);
    let over_nine = |word: u64| word | word.wrapping_add(0x7676_7676_7676_7676);
    let value = |word: u64| {
        let pairs = word.wrapping_mul(0x0a01) >> 8 & 0x00ff_00ff_00ff_00ff;
        let fours = pairs.wrapping_mul(0x0064_0001) >> 16 & 0x0000_ffff_0000_ffff;
        fours.wrapping_mul(0x2710_0000_0001) >> 32
    };
    ((over_nine(upper) | over_nine(lower)) & 0x8080_8080_8080_8080 == 0)
        .then(|| value(upper) * 100_000_000 + value(lower))
}
