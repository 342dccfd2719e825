//! Finds where a table's data starts and what separates its cells.

use super::lines::Lines;
use super::remarks::{self, Remarks, Writer};
use super::roles::Role;
use super::scopes::{Margins, Timebase};
use super::split::{BLANKS, Row, decode, split_to_row};
use super::titles::{self, Titles};
use super::{bus, cells};
use crate::error::{Halt, Result};
use crate::limits::MAX_COLUMNS;
use crate::source::Source;

const LOOK_AHEAD_LINES: usize = 2000;
const LOOK_AHEAD_BYTES: usize = 4 << 20;
/// With this many lines, a live pipe is not kept waiting for more.
const ENOUGH_LIVE_LINES: usize = 16;
/// A comma comes after the others, since it may be a decimal mark beside them.
const DELIMITERS: [u8; 5] = [b'\t', b';', b'|', b',', BLANKS];

/// Where a table's rows are, and how they split.
#[derive(Debug, Clone, Copy)]
pub(super) struct Layout {
    pub delimiter: u8,
    pub first_data_line: u64,
}

/// What the first lines of a table show.
pub(super) struct Preamble {
    pub layout: Layout,
    pub remarks: Remarks,
    /// The names are empty for a table without titles.
    pub titles: Titles,
    /// Vivado's row of radixes.
    pub radixes: Row,
    /// LiteScope's row of widths.
    pub widths: Vec<u32>,
    pub timebase: Option<Timebase>,
    pub margins: Option<Margins>,
    /// The first rows of data, without any margins.
    pub sample: Vec<Row>,
}

impl Preamble {
    pub fn read(source: &Source) -> Result<Self> {
        let lines = first_lines(source)?;
        let (delimiter, margins) = match find_margins(&lines) {
            Some((delimiter, margins)) => (delimiter, Some(margins)),
            None => (find_delimiter(&lines)?, None),
        };
        let mut rows = split_all(&lines, delimiter);
        if let Some(margins) = &margins {
            rows = rows.iter().map(|row| margins.strip(row)).collect();
        }
        let first = rows.iter().position(is_data);
        let first = first.ok_or_else(Halt::not_a_trace)?;
        remarks::refuse_decoded(&text_of(&lines[..first]))?;
        // Prose and markup have a line of numbers here and there.
        if !is_mostly_data(&rows[first..]) || lines[0].starts_with(b"<") {
            return Err(Halt::not_a_trace());
        }
        if rows[first].len() > MAX_COLUMNS {
            let cause = format!("there are more columns than the limit of {MAX_COLUMNS}");
            return Err(Halt::at_line(first as u64 + 1, cause));
        }

        let widths = litescope_widths(&lines, &rows).unwrap_or_default();
        let first = settle_first_row(&rows, first);
        let mut remarks = Remarks::read(&text_of(&lines[..first]));
        if let Some(margins) = &margins {
            remarks.writer = Writer::Oscilloscope;
            remarks.channels = margins.sources.clone();
        }
        let mut first_sample = first;
        if !widths.is_empty() {
            remarks.writer = Writer::LiteScope;
            first_sample = 2;
        }
        let mut sample = rows.split_off(first_sample);
        sample.retain(is_data);
        let widest = sample.iter().take(8).map(Vec::len).max();
        let width = widest.ok_or_else(Halt::not_a_trace)?;

        let above = &mut rows[..first];
        let timebase = Timebase::take_from(above);
        let mut titles = titles::find(above, delimiter, width)?.unwrap_or_default();
        if titles.names.is_empty() {
            titles.names = vec![String::new(); width];
            if margins.is_some() {
                titles.names[0] = "Time (s)".into();
            }
        }
        let radixes = above.iter().find(|row| titles::is_radixes(row));
        Ok(Self {
            layout: Layout {
                delimiter,
                first_data_line: first_sample as u64 + 1,
            },
            remarks,
            titles,
            radixes: radixes.cloned().unwrap_or_default(),
            widths,
            timebase,
            margins,
            sample,
        })
    }

    /// Where in a line a column stands.
    pub fn place_of(&self, column: usize) -> usize {
        let margins = self.margins.as_ref();
        let place = margins.and_then(|margins| margins.columns.get(column));
        place.copied().unwrap_or(column)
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
    let mut is_unfinished = false;
    while lines.len() < LOOK_AHEAD_LINES && bytes < LOOK_AHEAD_BYTES && input.advance()? {
        bytes += input.text().len();
        is_unfinished = input.is_unfinished();
        lines.push(input.text().to_vec());
        if lines.len() == ENOUGH_LIVE_LINES {
            source.hurry();
        }
    }
    let cut_short = source.relax();
    // The last line may be half a row. A tiny table cannot spare it.
    if cut_short || (is_unfinished && lines.len() > 4) {
        lines.pop();
    }
    Ok(lines)
}

fn text_of(lines: &[Vec<u8>]) -> String {
    let lines: Vec<String> = lines.iter().map(|line| decode(line)).collect();
    lines.join("\n")
}

fn split_all(lines: &[Vec<u8>], delimiter: u8) -> Vec<Row> {
    let rows = lines.iter().map(|line| split_to_row(line, delimiter));
    rows.collect()
}

/// A row of data starts with a value and has another after it. Beside a number, plain hexadecimal is a value too.
fn is_data(row: &Row) -> bool {
    let is_number = |cell: &[u8]| cells::is_moment(cell) || bus::prefixed(cell).is_some();
    let is_value = |cell: &[u8]| cells::level(cell).is_some() || is_number(cell);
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
fn find_delimiter(lines: &[Vec<u8>]) -> Result<u8> {
    let (marks, blanks) = DELIMITERS.split_at(DELIMITERS.len() - 1);
    for delimiters in [marks, blanks] {
        for line in lines {
            let makes_data = |&&delimiter: &&u8| is_data(&split_to_row(line, delimiter));
            if let Some(&delimiter) = delimiters.iter().find(makes_data) {
                return Ok(delimiter);
            }
        }
    }
    Err(why_no_data(lines))
}

/// With the delimiter.
fn find_margins(lines: &[Vec<u8>]) -> Option<(u8, Margins)> {
    let top = &lines[..lines.len().min(20)];
    let find = |&delimiter: &u8| Some((delimiter, Margins::find(&split_all(top, delimiter))?));
    b",\t;".iter().find_map(find)
}

/// LiteScope writes names, then widths, then samples in binary, which alone have a blank after each comma.
fn litescope_widths(lines: &[Vec<u8>], rows: &[Row]) -> Option<Vec<u32>> {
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
    let has_clock = names.iter().any(|name| name == "scope_clk");
    let has_blanks = lines[1].ends_with(b",") && lines[2].ends_with(b", ");
    let has_buses =
        widths.iter().any(|&width| width > 1) && sample.iter().zip(&widths).all(has_width);
    (sample.iter().all(is_binary) && (has_clock || has_blanks || has_buses)).then_some(widths)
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
    let is_spoilt = |at: usize| {
        let Some((time, others)) = rows[at].split_first() else {
            return false;
        };
        let are_bits = others.len() > 2 && others.iter().all(|cell| cell == "0" || cell == "1");
        let has_titles = at > 0 && rows[at - 1].len() == rows[at].len();
        let is_label = time.ends_with([':', '=']) || Role::of_title(time) != Role::Signal;
        let are_values =
            !others.is_empty() && others.iter().all(|cell| cells::is_moment(cell.as_bytes()));
        are_bits || (has_titles && are_values && !is_label)
    };
    // A scope's first rows may have a time and no samples.
    let is_bare_time = |row: &Row| matches!(&row[..], [time] if cells::is_float(time.as_bytes()));
    while first > 0 && (is_spoilt(first - 1) || is_bare_time(&rows[first - 1])) {
        first -= 1;
    }
    // Channels that are called 0, 1, 2 make titles that look like data.
    let is_own_index = |(at, cell): (usize, &String)| *cell == at.to_string();
    if rows[first].len() > 2 && rows[first].iter().enumerate().all(is_own_index) {
        first += 1;
    }
    first
}
