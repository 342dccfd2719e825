//! What one cell can hold.

use crate::decimal::Decimal;
use crate::step::Value;
use crate::time::Timescale;

/// How a column writes its values.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Radix {
    /// One bit.
    Level,
    /// This many bits a digit.
    Bits(u32),
    Decimal,
}

pub(super) fn level(cell: &[u8]) -> Option<Value> {
    let is = |words: [&str; 2]| {
        words
            .iter()
            .any(|word| cell.eq_ignore_ascii_case(word.as_bytes()))
    };
    match cell {
        [b'-'] => None,
        [digit] => Value::from_char(*digit),
        [digit @ (b'0' | b'1'), b'.' | b',', zeros @ ..]
            if zeros.iter().all(|&zero| zero == b'0') =>
        {
            Value::from_char(*digit)
        }
        _ if is(["true", "high"]) => Some(Value::One),
        _ if is(["false", "low"]) => Some(Value::Zero),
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
    (!digits.is_empty()
        && digits
            .iter()
            .all(|&digit| char::from(digit).is_digit(1 << bits)))
    .then_some((digits, Radix::Bits(bits)))
}

/// Bit `offset` of a cell, or `None` if the cell is not written in `radix`.
pub(super) fn bit(cell: &[u8], radix: Radix, offset: u32) -> Option<Value> {
    let of = |number: i128, offset: u32| {
        if number >> offset.min(127) & 1 == 1 {
            Value::One
        } else {
            Value::Zero
        }
    };
    if radix == Radix::Level {
        return level(cell);
    }
    if !cell.is_empty() && cell.iter().all(|digit| digit.eq_ignore_ascii_case(&b'x')) {
        return Some(Value::Unknown);
    }
    // `0b10` is also plain hexadecimal.
    match prefixed(cell)
        .filter(|found| found.1 != Radix::Bits(1) || radix != Radix::Bits(4))
        .unwrap_or((cell, radix))
    {
        (digits, Radix::Bits(bits)) if !digits.is_empty() => {
            let digit = digits
                .len()
                .checked_sub((offset / bits) as usize + 1)
                .map_or(b'0', |at| digits[at]);
            let number = char::from(digit).to_digit(1 << bits);
            number
                .map(|number| of(number.into(), offset % bits))
                .or_else(|| Value::from_char(digit))
        }
        (digits, _) => Some(of(str::from_utf8(digits).ok()?.parse().ok()?, offset)),
    }
}

/// What a time column can hold.
#[derive(Debug, Clone, Copy)]
pub(super) enum Moment {
    Number(Decimal),
    /// A number with a unit of its own, in femtoseconds.
    Quantity(Decimal, u64),
    /// ISO 8601, in nanoseconds since 1970.
    Date(i128),
}

impl Moment {
    /// A number and its unit in femtoseconds. `unit` is the column's.
    pub fn quantity(self, unit: Timescale) -> (Decimal, u64) {
        match self {
            Self::Number(number) => (number, unit.fs),
            Self::Quantity(number, fs) => (number, fs),
            Self::Date(ns) => (
                Decimal {
                    digits: ns,
                    exponent: 0,
                },
                1_000_000,
            ),
        }
    }
}

pub(super) fn moment(cell: &[u8]) -> Option<Moment> {
    if let Some(number) = Decimal::parse(cell) {
        return Some(Moment::Number(number));
    }
    let text = str::from_utf8(cell).ok()?;
    let (number, unit) = text.split_at(text.rfind(|c: char| c.is_ascii_digit())? + 1);
    if let Some(unit) = crate::time::unit_fs(&unit.trim().to_lowercase()) {
        return Some(Moment::Quantity(Decimal::parse(number.as_bytes())?, unit));
    }
    let local = || {
        text.parse::<jiff::civil::DateTime>()
            .ok()
            .filter(|_| text.contains(':'))
            .and_then(|date| jiff::tz::Offset::UTC.to_timestamp(date).ok())
    };
    Some(Moment::Date(
        text.parse::<jiff::Timestamp>()
            .ok()
            .or_else(local)?
            .as_nanosecond(),
    ))
}
