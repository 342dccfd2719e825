//! Finds where a table's data starts and what separates its cells.

use super::remarks::{self, Remarks};
use super::rows::{BLANKS, Layout, Lines, Row, decode, split_to_row};
use super::{cells, titles};
use crate::error::{Halt, Result};
use crate::limits::MAX_COLUMNS;
use crate::source::Source;

const LOOK_AHEAD_LINES: usize = 2000;
const LOOK_AHEAD_BYTES: usize = 4 << 20;
/// With this many lines, a live pipe is not kept waiting for more.
const ENOUGH_LIVE_LINES: usize = 16;
/// A comma comes after the others, since it may be a decimal mark beside them.
const DELIMITERS: [u8; 5] = [b'\t', b';', b'|', b',', BLANKS];

/// What the first lines of a table show.
pub(super) struct Preamble {
    pub layout: Layout,
    pub remarks: Remarks,
    /// Empty strings for a table without titles.
    pub titles: Row,
    /// Vivado's row of radixes.
    pub radixes: Row,
    /// The first rows of data.
    pub sample: Vec<Row>,
}

impl Preamble {
    pub fn read(source: &Source) -> Result<Self> {
        let lines = first_lines(source)?;
        let Some((first, delimiter)) = find_data(&lines) else {
            return Err(why_no_data(&lines));
        };
        remarks::refuse_decoded(&text_of(&lines[..first]))?;
        let rows: Vec<Row> = lines
            .iter()
            .map(|line| split_to_row(line, delimiter))
            .collect();
        // Prose and markup have a line of numbers here and there.
        if !is_mostly_data(&rows[first..]) || lines[0].starts_with(b"<") {
            return Err(Halt::not_a_trace());
        }
        if rows[first].len() > MAX_COLUMNS {
            let cause = format!("there are more columns than the limit of {MAX_COLUMNS}");
            return Err(Halt::at_line(first as u64 + 1, cause));
        }

        let first = settle_first_row(&rows, first);
        let (above, below) = rows.split_at(first);
        let sample: Vec<Row> = below.iter().filter(|row| is_data(row)).cloned().collect();
        let widest = sample.iter().take(8).map(Vec::len).max();
        let width = widest.ok_or_else(Halt::not_a_trace)?;
        let titles = titles::find(above, delimiter, width)?;
        let radixes = above.iter().find(|row| titles::is_radixes(row));
        Ok(Self {
            layout: Layout {
                delimiter,
                first_data_line: first as u64 + 1,
            },
            remarks: Remarks::read(&text_of(&lines[..first])),
            titles: titles.unwrap_or_else(|| vec![String::new(); width]),
            radixes: radixes.cloned().unwrap_or_default(),
            sample,
        })
    }

    /// The first cells of a column.
    pub fn cells(&self, column: usize) -> Vec<&[u8]> {
        let cells = self.sample.iter().filter_map(|row| row.get(column));
        cells.map(String::as_bytes).collect()
    }
}

fn first_lines(source: &Source) -> Result<Vec<Vec<u8>>> {
    let mut input = Lines::new(source);
    let mut lines = Vec::new();
    let mut bytes = 0;
    while lines.len() < LOOK_AHEAD_LINES && bytes < LOOK_AHEAD_BYTES && input.advance()? {
        bytes += input.text.len();
        lines.push(input.text.clone());
        if lines.len() == ENOUGH_LIVE_LINES {
            source.hurry();
        }
    }
    let cut_short = source.relax();
    // The last line may be half a row. A tiny table cannot spare it.
    if cut_short || (input.unfinished && lines.len() > 4) {
        lines.pop();
    }
    Ok(lines)
}

fn text_of(lines: &[Vec<u8>]) -> String {
    let lines: Vec<String> = lines.iter().map(|line| decode(line)).collect();
    lines.join("\n")
}

/// A row of data starts with a number, a date or a level, and has a level or a number after it.
fn is_data(row: &Row) -> bool {
    let is_value = |cell: &[u8]| cells::moment(cell).is_some() || cells::level(cell).is_some();
    let mut cells = row.iter().map(String::as_bytes);
    cells.next().is_some_and(is_value)
        && cells.any(|cell| is_value(cell) || cells::prefixed(cell).is_some())
}

/// The first line that some delimiter makes a row of data, and that delimiter. Blanks are the last resort.
fn find_data(lines: &[Vec<u8>]) -> Option<(usize, u8)> {
    let first_row = |delimiter| {
        let is_row = |line: &Vec<u8>| is_data(&split_to_row(line, delimiter));
        Some((lines.iter().position(is_row)?, delimiter))
    };
    DELIMITERS
        .into_iter()
        .filter_map(first_row)
        .min_by_key(|&(line, delimiter)| (delimiter == BLANKS, line))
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

fn is_mostly_data(rows: &[Row]) -> bool {
    let first: Vec<&Row> = rows.iter().filter(|row| !row.is_empty()).take(20).collect();
    first.iter().filter(|row| is_data(row)).count() * 2 >= first.len()
}

/// The index of the true first row, given the first that looks like data.
fn settle_first_row(rows: &[Row], mut first: usize) -> usize {
    // A row with a spoilt time is no row of titles. It is reported when it is read.
    let is_spoilt =
        |row: &Row| row.len() > 3 && row[1..].iter().all(|cell| cell == "0" || cell == "1");
    while first > 0 && is_spoilt(&rows[first - 1]) {
        first -= 1;
    }
    // Channels that are called 0, 1, 2 make titles that look like data.
    let is_own_index = |(at, cell): (usize, &String)| *cell == at.to_string();
    if rows[first].len() > 2 && rows[first].iter().enumerate().all(is_own_index) {
        first += 1;
    }
    first
}
