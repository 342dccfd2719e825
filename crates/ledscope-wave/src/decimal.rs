//! Decimal numbers without the rounding of floating point.

/// `digits` × 10^`exponent`.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) struct Decimal {
    pub digits: i128,
    pub exponent: i32,
}

impl Decimal {
    pub fn whole(digits: i128) -> Self {
        Self {
            digits,
            exponent: 0,
        }
    }

    /// Takes a sign, a point or comma, and an exponent. Digits past the 24th are dropped.
    #[inline]
    pub fn parse(text: &[u8]) -> Option<Self> {
        Self::parse_short(text).or_else(|| Self::parse_any(text))
    }

    /// The usual case, in 64 bits: a few digits, perhaps with a point.
    #[inline]
    fn parse_short(text: &[u8]) -> Option<Self> {
        if !(1..=19).contains(&text.len()) || text == b"." {
            return None;
        }
        let mut digits = 0u64;
        let mut decimals = None;
        for (at, &byte) in text.iter().enumerate() {
            if byte.is_ascii_digit() {
                digits = digits * 10 + u64::from(byte - b'0');
            } else if byte == b'.' && decimals.is_none() {
                decimals = Some(text.len() - at - 1);
            } else {
                return None;
            }
        }
        Some(Self {
            digits: digits.into(),
            exponent: -(decimals.unwrap_or(0) as i32),
        })
    }

    fn parse_any(text: &[u8]) -> Option<Self> {
        let (sign, text) = match text {
            // The second is Unicode's minus sign.
            [b'-', rest @ ..] | [0xe2, 0x88, 0x92, rest @ ..] => (-1, rest),
            [b'+', rest @ ..] => (1, rest),
            _ => (1, text),
        };
        let (mantissa, exponent) = match text.iter().rposition(|byte| b"eE".contains(byte)) {
            Some(at) => (
                &text[..at],
                str::from_utf8(&text[at + 1..]).ok()?.parse().ok()?,
            ),
            None => (text, 0i16),
        };
        let number = Self::parse_short(mantissa).or_else(|| Self::parse_long(mantissa))?;
        Some(Self {
            digits: number.digits * sign,
            exponent: number.exponent + i32::from(exponent),
        })
    }

    /// Any number of digits, with a point or a comma.
    fn parse_long(text: &[u8]) -> Option<Self> {
        let mut number = Self::whole(0);
        let mut has_digit = false;
        let mut in_fraction = false;
        for &byte in text {
            match byte {
                b'0'..=b'9' if number.digits < 10i128.pow(23) => {
                    number.digits = number.digits * 10 + i128::from(byte - b'0');
                    number.exponent -= i32::from(in_fraction);
                    has_digit = true;
                }
                b'0'..=b'9' => number.exponent += i32::from(!in_fraction),
                b'.' | b',' if !in_fraction => in_fraction = true,
                _ => return None,
            }
        }
        has_digit.then_some(number)
    }

    /// The nearest integer to this number times `factor`, or `None` on overflow.
    pub fn times(self, mut factor: u64) -> Option<i128> {
        // Cancelling tens first keeps the product small.
        let mut exponent = self.exponent;
        while exponent < 0 && factor >= 10 && factor.is_multiple_of(10) {
            factor /= 10;
            exponent += 1;
        }
        let product = self.digits.checked_mul(factor.into())?;
        if product == 0 {
            return Some(0);
        }
        let power = 10i128.checked_pow(exponent.unsigned_abs());
        if exponent >= 0 {
            return product.checked_mul(power?);
        }
        match power {
            Some(power) => Some(product.checked_add(power / 2)?.div_euclid(power)),
            None => Some(0),
        }
    }

    pub fn to_f64(self) -> f64 {
        // Converting 64 bits is much faster than converting 128.
        let digits = i64::try_from(self.digits).map_or_else(|_| self.digits as f64, |d| d as f64);
        digits * 10f64.powi(self.exponent.clamp(-300, 200))
    }

    pub fn is_whole(self) -> bool {
        if self.exponent >= 0 {
            return true;
        }
        match 10i128.checked_pow(self.exponent.unsigned_abs()) {
            Some(one) => self.digits % one == 0,
            None => self.digits == 0,
        }
    }
}

pub(crate) fn gcd(a: u128, b: u128) -> u128 {
    if b == 0 { a } else { gcd(b, a % b) }
}
