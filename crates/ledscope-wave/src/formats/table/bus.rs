//! Columns that hold several bits as one number, and the radix in which they do.
//!
//! `0110` may be six, 110 or 0x110. A column's first cells rule some radixes out, and the habits of programs settle
//! most of the rest. Where two are left and give a pin different levels, the user is asked.

use super::cells::mostly;
use super::numbers::Marks;
use crate::options::Radix;
use crate::step::Value;

/// The radixes that a column may be in without saying so.
const GUESSES: [Radix; 3] = [Radix::Binary, Radix::Decimal, Radix::Hex];

pub(super) struct Bus {
    pub width: u32,
    /// More than one if the column leaves it open.
    radixes: Vec<Radix>,
}

/// Why a cell gives no bit.
pub(super) enum Unreadable {
    NotANumber,
    /// It reads differently in the radixes that its column may be in.
    Ambiguous,
}

impl Bus {
    /// `None` if the cells hold no bits. The file may have `declared` the radix, and the user have `given` one.
    pub fn infer(
        cells: &[&[u8]],
        stated_width: Option<u32>,
        declared: Option<Radix>,
        given: Option<Radix>,
    ) -> Option<Self> {
        let known: Vec<&[u8]> = cells.iter().copied().filter(|c| !is_unknown(c)).collect();
        let given = given.filter(|&radix| all_fit(&known, radix, stated_width));
        let radixes = match declared.or(given) {
            Some(radix) => vec![radix],
            None => likely_radixes(&known, stated_width),
        };
        let radix = *radixes.first()?;
        if !mostly(cells, |cell| bit(cell, radix, 0).is_some()) {
            return None;
        }
        let width = stated_width.unwrap_or_else(|| width_to_hold(&known, &radixes));
        Some(Self { width, radixes })
    }

    /// Bit `offset` of a cell.
    pub fn bit(&self, cell: &[u8], offset: u32) -> Result<Value, Unreadable> {
        let mut values = self
            .radixes
            .iter()
            .filter_map(|&radix| bit(cell, radix, offset));
        let value = values.next().ok_or(Unreadable::NotANumber)?;
        if values.any(|other| other != value) {
            return Err(Unreadable::Ambiguous);
        }
        Ok(value)
    }

    /// Such as `dec or hex`.
    pub fn choices(&self) -> String {
        let names: Vec<&str> = self.radixes.iter().map(|&radix| name(radix)).collect();
        names.join(" or ")
    }
}

fn likely_radixes(cells: &[&[u8]], stated_width: Option<u32>) -> Vec<Radix> {
    let mut radixes = GUESSES.to_vec();
    radixes.retain(|&radix| all_fit(cells, radix, stated_width));
    if radixes.is_empty() {
        radixes = GUESSES.to_vec();
        radixes.retain(|&radix| mostly(cells, |cell| fits(cell, radix, stated_width)));
    }
    if radixes.len() < 2 || cells.is_empty() {
        return radixes;
    }
    let prefixes: Option<Vec<_>> = cells.iter().map(|cell| prefixed(cell)).collect();
    if let Some(prefixes) = prefixes {
        return vec![prefixes[0].1];
    }

    // `%b` and `%h` print every digit of the bus. `%d` pads with blanks, if at all.
    let length = cells[0].len() as u32;
    let is_fixed = cells.iter().all(|cell| cell.len() as u32 == length);
    let is_padded = cells.iter().any(|cell| matches!(cell, [b'0', _, ..]));
    let may_be_binary = radixes.contains(&Radix::Binary);
    let moves = cells.iter().any(|cell| *cell != cells[0]);
    match stated_width {
        Some(width) if is_fixed && length == width && may_be_binary => vec![Radix::Binary],
        Some(width) if is_fixed && length == width.div_ceil(4) && length > 1 => {
            if is_padded && radixes.contains(&Radix::Hex) {
                return vec![Radix::Hex];
            }
            unless_other_is_tidier(Radix::Hex, Radix::Decimal, cells, radixes)
        }
        None if is_fixed && may_be_binary && (is_padded || length > 2) && moves => {
            vec![Radix::Binary]
        }
        None if !is_padded && !may_be_binary => {
            unless_other_is_tidier(Radix::Decimal, Radix::Hex, cells, radixes)
        }
        _ => radixes,
    }
}

/// In the wrong radix, the move of one pin upsets other bits too. So the usual radix is in doubt if the other one
/// explains the cells with fewer changes of bits: 48, 50, 49 are tidy as decimals, and 30, 32, 31 as hexadecimal.
fn unless_other_is_tidier(
    usual: Radix,
    other: Radix,
    cells: &[&[u8]],
    possible: Vec<Radix>,
) -> Vec<Radix> {
    let changes = |radix| {
        let numbers: Vec<i128> = cells.iter().filter_map(|c| number(c, radix)).collect();
        let flips = numbers.windows(2).map(|two| (two[0] ^ two[1]).count_ones());
        flips.sum::<u32>()
    };
    if possible.contains(&usual) && changes(usual) <= changes(other) {
        return vec![usual];
    }
    possible
}

fn is_unknown(cell: &[u8]) -> bool {
    !cell.is_empty() && cell.iter().all(|digit| digit.eq_ignore_ascii_case(&b'x'))
}

fn all_fit(cells: &[&[u8]], radix: Radix, width: Option<u32>) -> bool {
    cells.iter().all(|cell| fits(cell, radix, width))
}

fn fits(cell: &[u8], radix: Radix, width: Option<u32>) -> bool {
    let is_too_large =
        |width: u32| number(cell, radix).is_some_and(|number| width < 127 && number >> width > 0);
    bit(cell, radix, 0).is_some() && !width.is_some_and(is_too_large)
}

/// The number of digits for binary ones that are all printed, or else 16, 32 or 64 bits.
fn width_to_hold(cells: &[&[u8]], radixes: &[Radix]) -> u32 {
    let length = cells.first().map_or(0, |cell| cell.len());
    let is_plain = |cell: &&[u8]| cell.len() == length && prefixed(cell).is_none();
    if radixes == [Radix::Binary] && cells.iter().all(is_plain) && length > 1 {
        return cells[0]
            .iter()
            .filter(|digit| digit.is_ascii_alphanumeric())
            .count() as u32;
    }
    let is_used = |offset| {
        let is_set = |cell: &&[u8]| bit(cell, radixes[0], offset) == Some(Value::One);
        cells.iter().any(is_set)
    };
    if (32..64).any(is_used) {
        64
    } else if (16..32).any(is_used) {
        32
    } else {
        16
    }
}

/// The digits and radix of `0x1f`, `h1F`, `0b101` or Verilog's `8'h1f`.
pub(super) fn prefixed(cell: &[u8]) -> Option<(&[u8], Radix)> {
    let after_size = &cell[cell.iter().take_while(|byte| byte.is_ascii_digit()).count()..];
    let (digits, radix) = match (cell, after_size) {
        ([b'0', b'x' | b'X', digits @ ..] | [b'h', digits @ ..], _) => (digits, Radix::Hex),
        ([b'0', b'b', digits @ ..], _) => (digits, Radix::Binary),
        (_, [b'\'', b'h', digits @ ..]) => (digits, Radix::Hex),
        (_, [b'\'', b'b', digits @ ..]) => (digits, Radix::Binary),
        (_, [b'\'', b'd', digits @ ..]) => (digits, Radix::Decimal),
        _ => return None,
    };
    let is_digit = |&digit: &u8| char::from(digit).is_digit(base(radix));
    (!digits.is_empty() && digits.iter().all(is_digit)).then_some((digits, radix))
}

fn base(radix: Radix) -> u32 {
    match radix {
        Radix::Binary => 2,
        Radix::Octal => 8,
        Radix::Decimal => 10,
        Radix::Hex => 16,
    }
}

fn name(radix: Radix) -> &'static str {
    match radix {
        Radix::Binary => "bin",
        Radix::Octal => "oct",
        Radix::Decimal => "dec",
        Radix::Hex => "hex",
    }
}

/// A cell's digits, and the radix that they are in if the column's is `radix`.
fn digits(cell: &[u8], radix: Radix) -> (&[u8], Radix) {
    match prefixed(cell) {
        // `0b10` is also plain hexadecimal.
        Some(_) if radix == Radix::Hex && cell.starts_with(b"0b") => (cell, radix),
        Some(prefixed) => prefixed,
        None => (cell, radix),
    }
}

/// `None` also if it has unknown digits, or over 127 bits.
fn number(cell: &[u8], radix: Radix) -> Option<i128> {
    let (digits, radix) = digits(cell, radix);
    let plain = i128::from_str_radix(str::from_utf8(digits).ok()?, base(radix)).ok();
    let is_hex = digits.iter().all(u8::is_ascii_hexdigit);
    if plain.is_some() || radix != Radix::Decimal || is_hex {
        return plain;
    }
    // `5.0`, `1.2e+03` or `1,200`. A bus has no decimals, so a mark before other digits than zeros is a thousand's.
    let mut readings = Marks::ALL.iter().filter_map(|marks| marks.parse(digits));
    readings.find(|number| number.is_whole())?.times(1)
}

/// Bit `offset` of a cell, or `None` if the cell is not written in `radix`.
fn bit(cell: &[u8], radix: Radix, offset: u32) -> Option<Value> {
    if is_unknown(cell) {
        return Some(Value::Unknown);
    }
    let (digits, own_radix) = digits(cell, radix);
    if own_radix == Radix::Decimal {
        return Some(bit_of(number(cell, radix)?, offset));
    }
    let base = base(own_radix);
    let is_digit = |digit: u8| char::from(digit).is_digit(base) || b"xXzZuU".contains(&digit);
    // Verilog and spreadsheets group digits by underscores and blanks.
    let digits = digits.iter().filter(|digit| !b"_ ".contains(digit));
    if digits.clone().next().is_none() || !digits.clone().all(|&digit| is_digit(digit)) {
        return None;
    }
    let bits = base.ilog2();
    let digit = *digits.rev().nth((offset / bits) as usize).unwrap_or(&b'0');
    match char::from(digit).to_digit(base) {
        Some(number) => Some(bit_of(number.into(), offset % bits)),
        None => Value::from_char(digit),
    }
}

fn bit_of(number: i128, offset: u32) -> Value {
    Value::from((number >> offset.min(127)) & 1 == 1)
}
