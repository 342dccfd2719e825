//! Numbers whose digits are in groups: `4.000 320`, `1'200`, `1,200,000`.

use crate::decimal::Decimal;
use crate::error::{Halt, Result, quote};

/// These can only stand between groups. The last three are no-break and thin spaces.
const SPACERS: [char; 7] = [' ', '\'', '_', '’', '\u{a0}', '\u{2009}', '\u{202f}'];

/// What points and commas mean in a column.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Marks {
    /// Either starts the decimals.
    Decimal,
    /// This one stands between thousands, and the other starts the decimals.
    Thousands(u8),
}

impl Marks {
    pub const ALL: [Self; 3] = [Self::Decimal, Self::Thousands(b','), Self::Thousands(b'.')];

    /// What a column's first cells show. It is an error if they leave open whether `1,040` is a thousand or one.
    pub fn of_times(cells: &[&[u8]], delimiter: u8) -> Result<Self> {
        let count_readable =
            |marks: Self| cells.iter().filter_map(|cell| marks.parse(cell)).count();
        let as_decimals = count_readable(Self::Decimal);
        for mark in [b',', b'.'] {
            let grouped = Self::Thousands(mark);
            let Some(example) = cells.iter().find(|cell| cell.contains(&mark)) else {
                continue;
            };
            let as_groups = count_readable(grouped);
            if as_groups < as_decimals.max(1) {
                continue;
            }
            if as_groups > as_decimals || !Self::Decimal.ascends(cells) {
                return Ok(grouped);
            }
            // Semicolons go with decimal commas, and other delimiters with decimal points.
            let is_usual = (mark == b',') == (delimiter == b';');
            if !is_usual && grouped.ascends(cells) {
                return Err(Halt::failed(format!(
                    "the time {} may have three decimals or a mark between thousands; save the times without groups, or with another number of decimals",
                    quote(example)
                )));
            }
        }
        Ok(Self::Decimal)
    }

    fn ascends(self, cells: &[&[u8]]) -> bool {
        let numbers = cells.iter().filter_map(|cell| self.parse(cell));
        numbers.map(Decimal::to_f64).is_sorted()
    }

    #[inline]
    pub fn parse(self, cell: &[u8]) -> Option<Decimal> {
        match self {
            Self::Decimal => Decimal::parse(cell).or_else(|| parse_groups(cell, None)),
            Self::Thousands(mark) => parse_groups(cell, Some(mark.into())),
        }
    }
}

/// Groups are three digits long, but for the outermost two.
fn parse_groups(cell: &[u8], thousands: Option<char>) -> Option<Decimal> {
    if !matches!(cell, [b'0'..=b'9' | b'-' | b'+', ..]) {
        return None;
    }
    let text = super::split::decode(cell);
    let is_separator = |c: char| SPACERS.contains(&c) || Some(c) == thousands;
    let is_point = |c: char| matches!(c, '.' | ',') && Some(c) != thousands;
    let unsigned = text.trim_start_matches(['-', '+']);
    let (whole, fraction) = unsigned.split_once(is_point).unwrap_or((unsigned, ""));

    let whole: Vec<&str> = whole.split(is_separator).collect();
    let whole_fits = whole.len() == 1
        || ((1..=3).contains(&whole[0].len())
            && !whole[0].starts_with('0')
            && whole[1..].iter().all(|group| group.len() == 3));
    let fraction: Vec<&str> = fraction.split(SPACERS).collect();
    let (last, inner) = fraction.split_last()?;
    let fraction_fits = inner.is_empty()
        || ((1..=3).contains(&last.len()) && inner.iter().all(|group| group.len() == 3));
    if !whole_fits || !fraction_fits || last.contains(is_separator) {
        return None;
    }
    Decimal::parse(text.replace(is_separator, "").as_bytes())
}
