//! What one cell can hold: a level, a voltage or a time. `bus` reads the cells of a bus.

use super::numbers::Marks;
use crate::decimal::Decimal;
use crate::step::Value;
use crate::time::{Timescale, unit_fs};
use crate::volts::Volts;

#[inline]
pub(super) fn level(cell: &[u8]) -> Option<Value> {
    match cell {
        [b'0'] => Some(Value::Zero),
        [b'1'] => Some(Value::One),
        [b'-'] => None,
        [letter] => Value::from_char(*letter),
        _ => spelt_level(cell),
    }
}

/// `true`, `LOW`, `1.0` or `0.000e+00`.
fn spelt_level(cell: &[u8]) -> Option<Value> {
    let is = |word: &str| cell.eq_ignore_ascii_case(word.as_bytes());
    if is("true") || is("high") {
        return Some(Value::One);
    }
    if is("false") || is("low") {
        return Some(Value::Zero);
    }
    if !is_float(cell) {
        return None;
    }
    let number = Decimal::parse(cell).filter(|number| number.is_whole())?;
    match number.times(1)? {
        0 => Some(Value::Zero),
        1 => Some(Value::One),
        _ => None,
    }
}

/// Whether a number has a decimal mark, or an exponent that is no hexadecimal digit.
pub(super) fn is_float(cell: &[u8]) -> bool {
    let is_mark = |byte: &u8| matches!(byte, b'.' | b',' | b'+' | b'-');
    let unsigned = cell.strip_prefix(b"-").unwrap_or(cell);
    unsigned.iter().any(is_mark) && Decimal::parse(cell).is_some()
}

/// What a column of volts can hold.
#[derive(Debug, Clone, Copy)]
pub(super) enum Reading {
    Volts(Volts),
    /// The scope has no sample here.
    Missing,
}

/// Whether a cell is a voltage with its own unit, such as `3.3 V`.
pub(super) fn has_volts_unit(cell: &[u8]) -> bool {
    cell.ends_with(b"V") && reading(cell, 1.0).is_some()
}

/// `unit` is the column's, in volts.
pub(super) fn reading(cell: &[u8], unit: f64) -> Option<Reading> {
    if let Some(number) = Decimal::parse(cell) {
        return Some(Reading::Volts(Volts::new(number.to_f64() * unit)));
    }
    let text = str::from_utf8(cell).ok()?.to_lowercase();
    let volts = match text.as_str() {
        "" | "nan" => return Some(Reading::Missing),
        // Past the top or the bottom of the scope's range.
        "∞" | "inf" | "+inf" | "infinity" => Volts::new(f64::INFINITY),
        "-∞" | "-inf" | "-infinity" => Volts::new(f64::NEG_INFINITY),
        with_unit => with_unit.parse().ok()?,
    };
    Some(Reading::Volts(volts))
}

/// What a time column can hold.
#[derive(Debug, Clone, Copy)]
pub(super) enum Moment {
    Number(Decimal),
    /// A number with a unit of its own.
    Quantity(Quantity),
    /// ISO 8601, in nanoseconds since 1970.
    Date(i128),
}

/// A time as it was printed.
#[derive(Debug, Clone, Copy)]
pub(super) struct Quantity {
    pub number: Decimal,
    pub unit_fs: u64,
}

impl Quantity {
    pub fn fs(self) -> Option<i128> {
        self.number.times(self.unit_fs)
    }
}

impl Moment {
    /// `unit` is the column's.
    pub fn quantity(self, unit: Timescale) -> Quantity {
        match self {
            Self::Number(number) => Quantity {
                number,
                unit_fs: unit.fs,
            },
            Self::Quantity(quantity) => quantity,
            Self::Date(ns) => Quantity {
                number: Decimal::whole(ns),
                unit_fs: 1_000_000,
            },
        }
    }

    /// The value of a whole number without a unit.
    pub fn count(self) -> Option<i128> {
        match self {
            Self::Number(number) if number.is_whole() => number.times(1),
            _ => None,
        }
    }
}

/// Whether a cell is a time or a number, with any meaning of its marks.
pub(super) fn is_moment(cell: &[u8]) -> bool {
    Marks::ALL
        .iter()
        .any(|&marks| moment(cell, marks).is_some())
}

#[inline]
pub(super) fn moment(cell: &[u8], marks: Marks) -> Option<Moment> {
    if cell.last()?.is_ascii_digit() && !cell.contains(&b':') {
        return marks.parse(cell).map(Moment::Number);
    }
    let (number, unit) = split_unit(cell);
    if let b"" | b"." | b"," = unit {
        if let Some(number) = marks.parse(cell) {
            return Some(Moment::Number(number));
        }
    } else if let Some(unit_fs) = unit_fs(&super::split::decode(unit).trim().to_lowercase()) {
        let number = marks.parse(number)?;
        return Some(Moment::Quantity(Quantity { number, unit_fs }));
    }
    let date = date(str::from_utf8(cell).ok()?)?;
    Some(Moment::Date(date.as_nanosecond()))
}

/// Splits a cell after its last digit.
pub(super) fn split_unit(cell: &[u8]) -> (&[u8], &[u8]) {
    let last_digit = cell.iter().rposition(u8::is_ascii_digit);
    cell.split_at(last_digit.map_or(0, |at| at + 1))
}

/// A time of day without an offset is taken as UTC, since only differences matter.
fn date(text: &str) -> Option<jiff::Timestamp> {
    if let Ok(timestamp) = text.parse() {
        return Some(timestamp);
    }
    if !text.contains(':') {
        return None;
    }
    jiff::tz::Offset::UTC.to_timestamp(text.parse().ok()?).ok()
}

/// One bad cell does not change what a column is: it is reported when its row is read.
pub(super) fn mostly(cells: &[&[u8]], test: impl Fn(&[u8]) -> bool) -> bool {
    cells.iter().filter(|cell| test(cell)).count() * 10 > cells.len() * 8
}
