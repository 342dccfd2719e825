//! How coarsely a table prints its times.

use super::cells::Quantity;
use crate::decimal::Decimal;
use crate::time::Time;

/// An `f32` has noise after this many digits.
const SINGLE_DIGITS: u32 = 7;
/// Fewer long numbers than this may look like `f32`s by chance.
const LEAST_SINGLES: usize = 32;

/// All that fit an `i64`. Looking one up is faster than computing it for each row.
pub(super) const POWERS_OF_TEN: [i64; 19] = {
    let mut powers = [1; 19];
    let mut exponent = 1;
    while exponent < powers.len() {
        powers[exponent] = powers[exponent - 1] * 10;
        exponent += 1;
    }
    powers
};

#[derive(Debug, Clone, Copy)]
pub(super) struct Rounding {
    /// The smallest last digit.
    finest: Time,
    /// Set if times have this many significant digits, as `%g` and spreadsheets write them. Later ones are then coarser.
    digits: Option<u32>,
}

impl Rounding {
    /// From a table's first times.
    pub fn of(times: &[Quantity]) -> Self {
        let finest_fs = times.iter().filter_map(last_digit_fs).min().unwrap_or(0);
        let finest_ps = (finest_fs / 1000).clamp(1, 10i128.pow(12));
        let digits = if are_singles(times) {
            Some(SINGLE_DIGITS)
        } else {
            significant_digits(times)
        };
        Self {
            finest: Time::from_ps(finest_ps as i64),
            digits,
        }
    }

    /// The last digit of `time`.
    #[inline]
    pub fn at(self, time: Time) -> Time {
        let Some(digits) = self.digits else {
            return self.finest;
        };
        let log = time.ps().unsigned_abs().checked_ilog10().unwrap_or(0);
        let dropped = (log + 1).saturating_sub(digits);
        self.finest
            .max(Time::from_ps(POWERS_OF_TEN[dropped as usize]))
    }
}

/// The number of decimal digits; none for 0.
fn length(number: i128) -> u32 {
    let log = number.unsigned_abs().checked_ilog10();
    log.map_or(0, |log| log + 1)
}

fn last_digit_fs(time: &Quantity) -> Option<i128> {
    let last_digit = Decimal {
        digits: 1,
        ..time.number
    };
    last_digit.times(time.unit_fs)
}

/// `None` for a fixed number of decimals and for exact times, whose longest numbers all end in the same place.
fn significant_digits(times: &[Quantity]) -> Option<u32> {
    let most = times.iter().map(|time| length(time.number.digits)).max()?;
    let mut ends = times
        .iter()
        .filter(|time| length(time.number.digits) == most)
        .map(last_digit_fs);
    let first = ends.next()?;
    let point_floats = ends.any(|end| end != first);
    (point_floats && most >= 3).then_some(most)
}

fn are_singles(times: &[Quantity]) -> bool {
    let long: Vec<Decimal> = times
        .iter()
        .map(|time| time.number)
        .filter(|number| length(number.digits) > SINGLE_DIGITS && number.exponent <= -6)
        .collect();
    long.len() >= LEAST_SINGLES && long.into_iter().all(is_single)
}

/// Whether a number is what printing an `f32` could give.
fn is_single(number: Decimal) -> bool {
    let last_digit = 10f64.powi(number.exponent);
    let value = number.digits as f64 * last_digit;
    (value - f64::from(value as f32)).abs() <= last_digit * 0.51 + value.abs() * 1e-14
}
