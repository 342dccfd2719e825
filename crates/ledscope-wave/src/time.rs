//! Times, timescales and sample periods, and how people write them.

use std::fmt;
use std::ops::{Add, AddAssign, Sub};
use std::str::FromStr;

use nom::character::complete::space0;
use nom::combinator::rest;
use nom::number::complete::recognize_float;
use nom::{IResult, Parser};

use crate::decimal::{Decimal, gcd};
use crate::error::Halt;

/// A moment or a duration in whole picoseconds.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Time(i64);

impl Time {
    /// No time.
    pub const ZERO: Self = Self(0);
    /// The latest time that a trace can hold, 26 days. Sums and differences of such times cannot overflow.
    pub const MAX: Self = Self(1 << 61);
    /// The earliest time that a trace can hold.
    pub const MIN: Self = Self(-(1 << 61));

    /// From picoseconds.
    pub const fn from_ps(ps: i64) -> Self {
        Self(ps)
    }

    /// From nanoseconds.
    pub const fn from_ns(ns: i64) -> Self {
        Self(ns.saturating_mul(1000))
    }

    /// In picoseconds.
    pub const fn ps(self) -> i64 {
        self.0
    }

    /// In seconds.
    pub fn seconds(self) -> f64 {
        self.0 as f64 / 1e12
    }

    /// Cut to four significant digits, for prose.
    pub fn rounded(self) -> Self {
        let log = self.0.unsigned_abs().checked_ilog10().unwrap_or(0);
        let unit = 10i64.pow(log.saturating_sub(3));
        let half = self.0.signum() * unit / 2;
        Self(self.0.saturating_add(half) / unit * unit)
    }

    pub(crate) fn checked(ps: Option<i128>) -> Result<Self, Halt> {
        ps.filter(|ps| ps.unsigned_abs() <= Self::MAX.0 as u128)
            .map(|ps| Self(ps as i64))
            .ok_or_else(|| Halt::failed("the time is too large: a trace may span 26 days"))
    }
}

impl Add for Time {
    type Output = Self;
    fn add(self, other: Self) -> Self {
        Self(self.0 + other.0)
    }
}

impl AddAssign for Time {
    fn add_assign(&mut self, other: Self) {
        self.0 += other.0;
    }
}

impl Sub for Time {
    type Output = Self;
    fn sub(self, other: Self) -> Self {
        Self(self.0 - other.0)
    }
}

impl fmt::Display for Time {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let size = self.0.unsigned_abs();
        let units = [(12, "s"), (9, "ms"), (6, "µs")];
        let (places, unit) = units
            .into_iter()
            .find(|&(places, _)| size >= 10u64.pow(places))
            .unwrap_or((3, "ns"));
        let sign = if self.0 < 0 { "-" } else { "" };
        let one = 10u64.pow(places);
        let width = places as usize;
        let number = format!("{}.{:0width$}", size / one, size % one);
        f.pad(&format!(
            "{sign}{} {unit}",
            number.trim_end_matches('0').trim_end_matches('.')
        ))
    }
}

/// Splits `12.5 ns` into its number and its lower-case unit.
fn quantity(text: &str) -> Option<(Decimal, String)> {
    let text = text.trim().replace('_', "");
    let parsed: IResult<&str, _> = (recognize_float, space0, rest).parse(text.as_str());
    let (_, (number, _, unit)) = parsed.ok()?;
    Some((Decimal::parse(number.as_bytes())?, unit.to_lowercase()))
}

/// Femtoseconds in a lower-case unit of time.
pub(crate) fn unit_fs(unit: &str) -> Option<u64> {
    let unit = if unit.len() > 3 {
        unit.strip_suffix('s').unwrap_or(unit)
    } else {
        unit
    };
    Some(match unit {
        "fs" | "femtosecond" => 1,
        "ps" | "psec" | "picosecond" => 1000,
        "ns" | "nsec" | "nano" | "nanosecond" => 1_000_000,
        "us" | "µs" | "μs" | "usec" | "micro" | "microsecond" => 1_000_000_000,
        "ms" | "msec" | "milli" | "millisecond" => 1_000_000_000_000,
        "s" | "sec" | "second" => 1_000_000_000_000_000,
        "min" | "minute" => 60_000_000_000_000_000,
        _ => return None,
    })
}

fn femtoseconds(text: &str) -> Result<i128, String> {
    let wrong =
        || format!("`{text}` is not a time; write a number and a unit, such as 25ns or 1.5us");
    let (number, unit) = quantity(text).ok_or_else(wrong)?;
    if unit.is_empty() && number.digits == 0 {
        return Ok(0);
    }
    number
        .times(unit_fs(&unit).ok_or_else(wrong)?)
        .ok_or_else(|| format!("`{text}` is too large"))
}

impl FromStr for Time {
    type Err = String;
    fn from_str(text: &str) -> Result<Self, String> {
        Self::checked(Some(femtoseconds(text)?.div_euclid(1000)))
            .map_err(|_| format!("`{text}` is over 26 days"))
    }
}

/// The length of one tick of a file's time stamps.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Timescale {
    pub(crate) fs: u64,
}

impl Timescale {
    /// What a tick is taken for when nothing says.
    pub(crate) const NOMINAL: Self = Self { fs: 1_000_000 };
    pub(crate) const SECOND: Self = Self {
        fs: 1_000_000_000_000_000,
    };

    /// The time of a tick, or the latest that there is.
    pub(crate) fn saturating_time(self, ticks: u64) -> Time {
        let ps = u128::from(ticks) * u128::from(self.fs) / 1000;
        Time(ps.min(Time::MAX.0 as u128) as i64)
    }

    pub(crate) fn resolution(self) -> Time {
        Time(self.fs.div_ceil(1000) as i64)
    }
}

impl FromStr for Timescale {
    type Err = String;
    fn from_str(text: &str) -> Result<Self, String> {
        match u64::try_from(femtoseconds(text)?) {
            Ok(fs) if fs > 0 => Ok(Self { fs }),
            _ => Err(format!(
                "`{text}` is not a timescale; it must lie between 1 fs and 5 hours"
            )),
        }
    }
}

/// The time between two samples, kept as a fraction so that 24 MHz does not drift. Parses from, and displays as, a
/// rate: `24MHz`.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct SamplePeriod {
    ps: u64,
    samples: u64,
}

impl SamplePeriod {
    pub(crate) const NOMINAL: Self = Self {
        ps: 1000,
        samples: 1,
    };

    /// `samples` samples take `ps` picoseconds. A period must lie between 1 ps and 1000 s.
    fn new(ps: u128, samples: u128) -> Option<Self> {
        let common = gcd(ps, samples).max(1);
        let ps = u64::try_from(ps / common).ok()?;
        let samples = u64::try_from(samples / common).ok()?;
        let in_range = (1..=10u64.pow(15)).contains(&ps.checked_div(samples)?);
        in_range.then_some(Self { ps, samples })
    }

    pub(crate) fn from_hertz(hertz: f64) -> Option<Self> {
        Self::new(10u128.pow(15), (hertz * 1000.0).round() as u128)
    }

    pub(crate) fn from_time(period: Time) -> Option<Self> {
        Self::new(u128::try_from(period.0).ok()?, 1)
    }

    pub(crate) fn from_fs(fs: u128) -> Option<Self> {
        Self::new(fs, 1000)
    }

    /// One of `parts` equal parts of the period. It may be under a picosecond, so it serves only to compute times.
    pub(crate) fn divided(self, parts: u64) -> Self {
        Self {
            ps: self.ps,
            samples: self.samples.saturating_mul(parts),
        }
    }

    /// The period as a fraction: picoseconds over samples.
    pub fn fraction(self) -> (u64, u64) {
        (self.ps, self.samples)
    }

    /// The period, rounded up.
    pub fn duration(self) -> Time {
        Time(self.ps.div_ceil(self.samples) as i64)
    }

    /// The rate.
    pub fn hertz(self) -> f64 {
        self.samples as f64 * 1e12 / self.ps as f64
    }

    /// When sample `index` was taken.
    #[inline]
    pub(crate) fn time_of(self, index: i64) -> Result<Time, Halt> {
        let scaled = i128::from(index) * i128::from(self.ps) + i128::from(self.samples / 2);
        // Dividing 64 bits is much faster than dividing 128.
        Time::checked(Some(match u64::try_from(scaled) {
            Ok(small) => (small / self.samples).into(),
            Err(_) => scaled.div_euclid(self.samples.into()),
        }))
    }
}

fn millihertz(text: &str) -> Option<u128> {
    let (number, unit) = quantity(text)?;
    let prefix = ["hz", "sa/s", "s/s", "sps"]
        .iter()
        .find_map(|word| unit.strip_suffix(word))
        .unwrap_or(&unit);
    let hertz: u64 = match prefix {
        "" => 1,
        "k" => 1000,
        "m" => 1_000_000,
        "g" => 1_000_000_000,
        _ => return None,
    };
    u128::try_from(number.times(hertz * 1000)?).ok()
}

impl FromStr for SamplePeriod {
    type Err = String;
    fn from_str(text: &str) -> Result<Self, String> {
        millihertz(text)
            .and_then(|rate| Self::new(10u128.pow(15), rate))
            .ok_or_else(|| format!("`{text}` is not a rate; write it like 24MHz, at most 1000GHz"))
    }
}

impl fmt::Display for SamplePeriod {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let units = [(1e9, "GHz"), (1e6, "MHz"), (1e3, "kHz")];
        let (one, unit) = units
            .into_iter()
            .find(|&(one, _)| self.hertz() >= one)
            .unwrap_or((1.0, "Hz"));
        f.pad(&format!(
            "{} {unit}",
            (self.hertz() / one * 1000.0).round() / 1000.0
        ))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn times_read_and_print_exactly() {
        for (text, ps, shown) in [
            ("33.333ns", 33_333, "33.333 ns"),
            ("1.053 µs", 1_053_000, "1.053 µs"),
            ("-2.5MS", -2_500_000_000, "-2.5 ms"),
            ("1_000 ps", 1000, "1 ns"),
            ("1e-3s", 1_000_000_000, "1 ms"),
            ("0", 0, "0 ns"),
        ] {
            let time: Time = text.parse().unwrap();
            assert_eq!((time.ps(), time.to_string().as_str()), (ps, shown));
        }
        for wrong in ["", "5", "ns", "1,5ns", "1e99s", "30 days"] {
            assert!(wrong.parse::<Time>().is_err(), "{wrong}");
        }
    }

    #[test]
    fn sample_times_do_not_drift() {
        let period: SamplePeriod = "24 MHz".parse().unwrap();
        assert_eq!(period.time_of(1).unwrap().ps(), 41_667);
        assert_eq!(
            period.time_of(24_000_000_000).unwrap().ps(),
            1_000_000_000_000_000
        );
        assert_eq!(period.to_string(), "24 MHz");
        assert_eq!("2.4e7".parse(), Ok(period));
        assert_eq!("24MS/s".parse(), Ok(period));
        assert!("0Hz".parse::<SamplePeriod>().is_err());
    }
}
