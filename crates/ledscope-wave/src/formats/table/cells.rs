//! What one cell can hold.

use crate::decimal::Decimal;
use crate::step::Value;
use crate::time::{Timescale, unit_fs};

/// How a column writes its values.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Radix {
    /// One bit.
    Level,
    /// This many bits a digit.
    Bits(u32),
    Decimal,
}

impl Radix {
    pub const BINARY: Self = Self::Bits(1);
    pub const OCTAL: Self = Self::Bits(3);
    pub const HEX: Self = Self::Bits(4);
}

pub(super) fn level(cell: &[u8]) -> Option<Value> {
    let is = |word: &str| cell.eq_ignore_ascii_case(word.as_bytes());
    match cell {
        [b'-'] => None,
        [digit] => Value::from_char(*digit),
        [digit @ (b'0' | b'1'), b'.' | b',', zeros @ ..]
            if zeros.iter().all(|&zero| zero == b'0') =>
        {
            Value::from_char(*digit)
        }
        _ if is("true") || is("high") => Some(Value::One),
        _ if is("false") || is("low") => Some(Value::Zero),
        _ => None,
    }
}

/// The digits and radix of `0x1f`, `h1F` or `0b101`.
pub(super) fn prefixed(cell: &[u8]) -> Option<(&[u8], Radix)> {
    let (digits, bits) = match cell {
        [b'0', b'x' | b'X', digits @ ..] | [b'h', digits @ ..] => (digits, 4),
        [b'0', b'b', digits @ ..] => (digits, 1),
        _ => return None,
    };
    let is_digit = |&digit: &u8| char::from(digit).is_digit(1 << bits);
    if digits.is_empty() || !digits.iter().all(is_digit) {
        return None;
    }
    Some((digits, Radix::Bits(bits)))
}

/// Bit `offset` of a cell, or `None` if the cell is not written in `radix`.
pub(super) fn bit(cell: &[u8], radix: Radix, offset: u32) -> Option<Value> {
    if radix == Radix::Level {
        return level(cell);
    }
    if cell.is_empty() {
        return None;
    }
    if cell.iter().all(|digit| digit.eq_ignore_ascii_case(&b'x')) {
        return Some(Value::Unknown);
    }
    let (digits, radix) = match prefixed(cell) {
        // `0b10` is also plain hexadecimal.
        Some((_, Radix::BINARY)) if radix == Radix::HEX => (cell, radix),
        Some(prefixed) => prefixed,
        None => (cell, radix),
    };
    let Radix::Bits(bits) = radix else {
        let number = str::from_utf8(digits).ok()?.parse().ok()?;
        return Some(bit_of(number, offset));
    };
    let place = (offset / bits) as usize;
    let digit = digits.iter().rev().nth(place).copied().unwrap_or(b'0');
    match char::from(digit).to_digit(1 << bits) {
        Some(number) => Some(bit_of(number.into(), offset % bits)),
        None => Value::from_char(digit),
    }
}

fn bit_of(number: i128, offset: u32) -> Value {
    Value::from((number >> offset.min(127)) & 1 == 1)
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

pub(super) fn moment(cell: &[u8]) -> Option<Moment> {
    if let Some(number) = Decimal::parse(cell) {
        return Some(Moment::Number(number));
    }
    let text = str::from_utf8(cell).ok()?;
    let (number, unit) = text.split_at(text.rfind(|c: char| c.is_ascii_digit())? + 1);
    if let Some(unit_fs) = unit_fs(&unit.trim().to_lowercase()) {
        let number = Decimal::parse(number.as_bytes())?;
        return Some(Moment::Quantity(Quantity { number, unit_fs }));
    }
    Some(Moment::Date(date(text)?.as_nanosecond()))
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
