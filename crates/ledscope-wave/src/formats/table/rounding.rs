//! How coarsely a table prints its times.

use crate::decimal::Decimal;
use crate::time::Time;

const SINGLE_DIGITS: u32 = 7;

/// Whether a number is what printing an `f32` could give.
fn is_single(number: Decimal) -> bool {
    let last_digit = 10f64.powi(number.exponent);
    let value = number.digits as f64 * last_digit;
    (value - f64::from(value as f32)).abs() <= last_digit * 0.51 + value.abs() * 1e-14
}

#[derive(Debug, Clone, Copy)]
pub(super) struct Rounding {
    /// The smallest last digit.
    finest: Time,
    /// Set if times have this many significant digits, as `%g` and spreadsheets write them. Later ones are then coarser.
    digits: Option<u32>,
}

impl Rounding {
    /// From the first times, each with its unit in femtoseconds.
    pub fn of(times: &[(Decimal, u64)]) -> Self {
        let last_digit = |&(number, fs): &(Decimal, u64)| {
            Decimal {
                digits: 1,
                ..number
            }
            .times(fs)
        };
        let finest = (times.iter().filter_map(last_digit).min().unwrap_or(0) / 1000)
            .clamp(1, 10i128.pow(12));
        let length = |time: &(Decimal, u64)| {
            time.0
                .digits
                .unsigned_abs()
                .checked_ilog10()
                .map_or(0, |log| log + 1)
        };
        let most = times.iter().map(length).max().unwrap_or(0);
        // With a fixed number of decimals, or with exact times, the longest numbers all end in the same place.
        let mut ends = times
            .iter()
            .filter(|time| length(time) == most)
            .map(last_digit);
        let floats = ends
            .next()
            .is_some_and(|first| ends.any(|end| end != first));
        // Single precision has noise after the seventh digit.
        let long = || {
            times
                .iter()
                .filter(|time| length(time) > SINGLE_DIGITS && time.0.exponent <= -6)
        };
        let singles = long().count() >= 32 && long().all(|time| is_single(time.0));
        let digits = if singles {
            Some(SINGLE_DIGITS)
        } else {
            (floats && most >= 3).then_some(most)
        };
        Self {
            finest: Time::from_ps(finest as i64),
            digits,
        }
    }

    /// The last digit of `time`.
    pub fn at(self, time: Time) -> Time {
        let places = time
            .ps()
            .unsigned_abs()
            .checked_ilog10()
            .map_or(0, |log| log + 1);
        let dropped = self
            .digits
            .map_or(0, |digits| places.saturating_sub(digits));
        self.finest.max(Time::from_ps(10i64.pow(dropped)))
    }
}
