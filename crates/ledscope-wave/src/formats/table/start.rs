//! Finds where a table's data starts and what separates its cells.

use super::remarks;
use super::roles::Role;
use super::split::{BLANKS, Row, decode, split_to_row};
use super::{bus, cells};
use crate::error::{Halt, Result};
use crate::limits::MAX_COLUMNS;

/// A comma comes after the others, since it may be a decimal mark beside them.
const DELIMITERS: [u8; 4] = *b"\t;|,";

pub(super) fn text_of(lines: &[Vec<u8>]) -> String {
    let lines: Vec<String> = lines.iter().map(|line| decode(line)).collect();
    lines.join("\n")
}

/// A row of data starts with a value and has another after it. Beside a number, plain hexadecimal is a value too.
pub(super) fn is_data(row: &Row) -> bool {
    let is_number = |cell: &[u8]| cells::is_moment(cell) || bus::prefixed(cell).is_some();
    let is_value = |cell: &[u8]| {
        cells::level(cell).is_some() || is_number(cell) || cells::has_volts_unit(cell)
    };
    let is_hex = |cell: &[u8]| {
        let mut groups = cell.split(|&byte| byte == b'_');
        groups.all(|group| !group.is_empty() && group.iter().all(u8::is_ascii_hexdigit))
    };
    let mut cells = row.iter().map(String::as_bytes);
    match cells.next() {
        Some(first) if is_number(first) => cells.any(|cell| is_hex(cell) || is_value(cell)),
        Some(first) if is_value(first) => cells.any(is_value),
        Some(first) if is_hex(first) => cells.any(is_number),
        _ => false,
    }
}

/// The delimiter that makes the earliest line a row of data. Blanks are the last resort.
pub(super) fn find_delimiter(lines: &[Vec<u8>]) -> Result<u8> {
    for delimiters in [&DELIMITERS[..], &[BLANKS]] {
        for line in lines {
            let makes_data = |&&delimiter: &&u8| is_data(&split_to_row(line, delimiter));
            if let Some(&delimiter) = delimiters.iter().find(makes_data) {
                return Ok(delimiter);
            }
        }
    }
    Err(why_no_data(lines))
}

fn why_no_data(lines: &[Vec<u8>]) -> Halt {
    let top = text_of(&lines[..lines.len().min(3)]);
    if let Err(halt) = remarks::refuse_decoded(&top) {
        halt
    } else if top.to_ascii_lowercase().starts_with("time") {
        Halt::failed("the table has no rows of levels")
    } else {
        Halt::not_a_trace()
    }
}

/// The index of the first row of data among the `rows` that `lines` split into.
pub(super) fn first_row(lines: &[Vec<u8>], rows: &[Row]) -> Result<usize> {
    let first = rows.iter().position(is_data);
    let mut first = first.ok_or_else(Halt::not_a_trace)?;
    remarks::refuse_decoded(&text_of(&lines[..first]))?;
    // Prose and markup have a line of numbers here and there.
    if !is_mostly_data(&rows[first..]) || lines[0].starts_with(b"<") {
        return Err(Halt::not_a_trace());
    }
    if rows[first].len() > MAX_COLUMNS {
        let cause = format!("there are more columns than the limit of {MAX_COLUMNS}");
        return Err(Halt::at_line(first as u64 + 1, cause));
    }
    while first > 0 && (has_spoilt_time(rows, first - 1) || is_bare_time(&rows[first - 1])) {
        first -= 1;
    }
    if is_numbered_titles(&rows[first]) {
        first += 1;
    }
    Ok(first)
}

fn is_mostly_data(rows: &[Row]) -> bool {
    let first: Vec<&Row> = rows.iter().filter(|row| !row.is_empty()).take(20).collect();
    first.iter().filter(|row| is_data(row)).count() * 2 >= first.len()
}

/// Such a row is no row of titles. It is reported when it is read.
fn has_spoilt_time(rows: &[Row], at: usize) -> bool {
    let [time, others @ ..] = &rows[at][..] else {
        return false;
    };
    if others.len() > 2 && others.iter().all(|cell| cell == "0" || cell == "1") {
        return true;
    }
    let is_under_titles = at > 0 && rows[at - 1].len() == rows[at].len();
    let is_label = time.ends_with([':', '=']) || Role::of_title(time) != Role::Signal;
    let are_numbers = others.iter().all(|cell| cells::is_moment(cell.as_bytes()));
    is_under_titles && !is_label && !others.is_empty() && are_numbers
}

/// A scope's first rows may have a time and no samples.
fn is_bare_time(row: &Row) -> bool {
    matches!(&row[..], [time] if cells::is_float(time.as_bytes()))
}

/// Channels that are called 0, 1, 2 make titles that look like data.
fn is_numbered_titles(row: &Row) -> bool {
    let is_own_index = |(at, cell): (usize, &String)| *cell == at.to_string();
    row.len() > 2 && row.iter().enumerate().all(is_own_index)
}
