//! Input thresholds, and what a voltage does between them.

use std::fmt;
use std::str::FromStr;

use crate::decimal::Decimal;
use crate::time::Time;

/// A voltage in whole millivolts.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub struct Volts(i32);

impl Volts {
    /// Larger voltages, such as a scope's mark for "over range", are cut to this.
    const LARGEST_MV: f64 = 1e9;

    /// The nearest voltage. Not a number gives 0.
    pub fn new(volts: f64) -> Self {
        let millivolts = (volts * 1000.0).clamp(-Self::LARGEST_MV, Self::LARGEST_MV);
        Self((millivolts + 0.5f64.copysign(millivolts)) as i32)
    }

    /// In millivolts.
    pub fn millivolts(self) -> i32 {
        self.0
    }
}

impl fmt::Display for Volts {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{} V", f64::from(self.0) / 1000.0)
    }
}

impl FromStr for Volts {
    type Err = String;
    fn from_str(text: &str) -> Result<Self, String> {
        let lower = text.trim().to_lowercase();
        let (number, unit) = match lower.strip_suffix("mv") {
            Some(number) => (number, 1e-3),
            None => (lower.strip_suffix('v').unwrap_or(&lower), 1.0),
        };
        match Decimal::parse(number.trim().as_bytes()) {
            Some(number) => Ok(Self::new(number.to_f64() * unit)),
            None => Err(format!("`{text}` is not a voltage")),
        }
    }
}

/// The voltages at which an input is surely low and surely high. Parses from `0.8,2.0`, or from `1.65` for an input
/// that switches at one voltage.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Thresholds {
    low: Volts,
    high: Volts,
}

impl Thresholds {
    /// 30% and 70% of 3.3 V.
    pub const CMOS_3V3: Self = Self {
        low: Volts(990),
        high: Volts(2310),
    };

    /// `None` unless 0 V < `low` ≤ `high`.
    pub fn new(low: Volts, high: Volts) -> Option<Self> {
        (low.0 > 0 && low <= high).then_some(Self { low, high })
    }

    /// Up to here the input is low.
    pub fn low(self) -> Volts {
        self.low
    }

    /// From here on it is high.
    pub fn high(self) -> Volts {
        self.high
    }

    /// Whether there is only one threshold, so that nothing lies between.
    pub fn is_single(self) -> bool {
        self.low == self.high
    }
}

impl fmt::Display for Thresholds {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if self.is_single() {
            write!(f, "high above {}", self.high)
        } else {
            write!(f, "low up to {} and high from {}", self.low, self.high)
        }
    }
}

impl FromStr for Thresholds {
    type Err = String;
    fn from_str(text: &str) -> Result<Self, String> {
        let pair = ["..", ":", "/", ","]
            .iter()
            .find_map(|mark| text.split_once(mark));
        let (low, high) = pair.unwrap_or((text, text));
        let thresholds = match (low.parse(), high.parse()) {
            (Ok(low), Ok(high)) => Self::new(low, high),
            _ => None,
        };
        // This also catches a decimal comma: `1,65` is not 1 V and 65 V.
        let plausible = thresholds.filter(|pair| pair.high <= Volts(24_000));
        plausible.ok_or_else(|| {
            format!(
                "`{text}` is not a threshold; write volts between 0 and 24, such as 1.65, or the low and the high one, such as 0.8,2.0"
            )
        })
    }
}

/// A stay of one pin's voltage between its two [`Thresholds`].
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub struct Transit {
    /// The pin.
    pub pin: usize,
    /// The first sample past the threshold that it came from.
    pub time: Time,
    /// From there to the first sample that is no longer between the thresholds.
    pub duration: Time,
    /// Whether the voltage came from below. A probe's inversion does not change this.
    pub rising: bool,
    /// What became of it.
    pub kind: TransitKind,
    /// A bit for each pin that went high meanwhile.
    pub rose_meanwhile: u64,
}

/// How a [`Transit`] went.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum TransitKind {
    /// It went through to the other level.
    Edge,
    /// It turned back at this voltage. If it went through after all, an [`Edge`](Self::Edge) follows.
    TurnedBack(Volts),
    /// It got as far as this voltage, and was still between the thresholds when the capture ended.
    Stayed(Volts),
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn thresholds_are_read_as_people_write_them() {
        for text in ["0.8,2.0", "0.8V..2V", "800mV:2 v", "0.8 / 2"] {
            let thresholds: Thresholds = text.parse().unwrap();
            assert_eq!(thresholds.to_string(), "low up to 0.8 V and high from 2 V");
        }
        let single: Thresholds = "1.65V".parse().unwrap();
        assert_eq!(single.to_string(), "high above 1.65 V");
        for wrong in ["", "high", "2,0.8", "0", "-1", "1,65", "1,2,3x"] {
            assert!(wrong.parse::<Thresholds>().is_err(), "{wrong}");
        }
    }
}
