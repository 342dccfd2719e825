//! Decimal numbers without the rounding of floating point.

/// `digits` × 10^`exponent`.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) struct Decimal {
    pub digits: i128,
    pub exponent: i32,
}

impl Decimal {
    /// Takes a sign, a point or comma, and an exponent. Digits past the 24th are dropped.
    pub fn parse(text: &[u8]) -> Option<Self> {
        let (negative, text) = match text {
            [b'-', rest @ ..] => (true, rest),
            [0xe2, 0x88, 0x92, rest @ ..] => (true, rest),
            [b'+', rest @ ..] => (false, rest),
            _ => (false, text),
        };
        let (mut digits, mut exponent, mut any_digit, mut in_fraction) =
            (0i128, 0i32, false, false);
        for (at, &byte) in text.iter().enumerate() {
            match byte {
                b'0'..=b'9' if digits < 10i128.pow(23) => {
                    digits = digits * 10 + i128::from(byte - b'0');
                    exponent -= i32::from(in_fraction);
                    any_digit = true;
                }
                b'0'..=b'9' => exponent += i32::from(!in_fraction),
                b'.' | b',' if !in_fraction => in_fraction = true,
                b'e' | b'E' => {
                    exponent +=
                        i32::from(str::from_utf8(&text[at + 1..]).ok()?.parse::<i16>().ok()?);
                    break;
                }
                _ => return None,
            }
        }
        any_digit.then_some(Self {
            digits: if negative { -digits } else { digits },
            exponent,
        })
    }

    /// The nearest integer to this number times `factor`, or `None` on overflow.
    pub fn times(self, factor: u64) -> Option<i128> {
        let (mut digits, mut exponent, mut factor) =
            (self.digits, self.exponent, i128::from(factor));
        while exponent < 0 && factor >= 10 && factor % 10 == 0 {
            (factor, exponent) = (factor / 10, exponent + 1);
        }
        digits = digits.checked_mul(factor)?;
        match (exponent >= 0, 10i128.checked_pow(exponent.unsigned_abs())) {
            _ if digits == 0 => Some(0),
            (true, power) => digits.checked_mul(power?),
            (false, Some(power)) => Some(digits.checked_add(power / 2)?.div_euclid(power)),
            (false, None) => Some(0),
        }
    }

    pub fn is_whole(self) -> bool {
        self.exponent >= 0
            || 10i128
                .checked_pow(self.exponent.unsigned_abs())
                .map_or(self.digits, |p| self.digits % p)
                == 0
    }
}

pub(crate) fn gcd(a: u128, b: u128) -> u128 {
    if b == 0 { a } else { gcd(b, a % b) }
}
