//! LiteScope's CSV, after `litescope/software/dump/csv.py`: a row of names, a row of widths, and then binary digits.

use super::split::Row;
use super::start::is_data;

const CLOCK: &str = "scope_clk";

/// The widths, if the table is LiteScope's. Only its samples have a blank after each comma, until a spreadsheet has
/// saved them.
pub(super) fn widths(lines: &[Vec<u8>], rows: &[Row]) -> Option<Vec<u32>> {
    let [names, widths, sample, ..] = rows else {
        return None;
    };
    let width = |cell: &String| cell.parse().ok().filter(|&width: &u32| width > 0);
    let widths: Vec<u32> = widths.iter().map(width).collect::<Option<_>>()?;
    if is_data(names) || widths.len() != names.len() || sample.len() != names.len() {
        return None;
    }
    let is_binary = |cell: &String| cell.bytes().all(|digit| b"01x".contains(&digit));
    let has_width = |(cell, &width): (&String, &u32)| cell.len() == width as usize;
    let has_clock = names.iter().any(|name| name == CLOCK);
    let has_blanks = lines[1].ends_with(b",") && lines[2].ends_with(b", ");
    let has_buses =
        widths.iter().any(|&width| width > 1) && sample.iter().zip(&widths).all(has_width);
    (sample.iter().all(is_binary) && (has_clock || has_blanks || has_buses)).then_some(widths)
}

/// It writes each sample twice, so that it can draw a clock, unless it was told to flatten them.
pub(super) fn has_two_rows_a_sample(names: &Row, rows: &[Row]) -> bool {
    let Some(clock) = names.iter().position(|name| name == CLOCK) else {
        return false;
    };
    let (pairs, _) = rows.as_chunks();
    let are_equal = |[one, other]: &[Row; 2]| one.get(..clock) == other.get(..clock);
    pairs.iter().all(are_equal)
}
