//! Reads a table's first lines, and sorts them into remarks, titles and data.

use super::lines::Lines;
use super::remarks::{Remarks, Writer};
use super::scopes::{Margins, Timebase};
use super::split::{Row, split_to_row};
use super::titles::{self, Titles};
use super::{litescope, start};
use crate::error::{Halt, Result};
use crate::source::Source;

const LOOK_AHEAD_LINES: usize = 2000;
const LOOK_AHEAD_BYTES: usize = 4 << 20;
/// With this many lines, a live pipe is not kept waiting for more.
const ENOUGH_LIVE_LINES: usize = 16;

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
            None => (start::find_delimiter(&lines)?, None),
        };
        let mut rows = split_all(&lines, delimiter);
        if let Some(margins) = &margins {
            rows = rows.iter().map(|row| margins.strip(row)).collect();
        }
        let first = start::first_row(&lines, &rows)?;
        let mut remarks = Remarks::read(&start::text_of(&lines[..first]));
        if let Some(margins) = &margins {
            remarks.writer = Writer::Oscilloscope;
            remarks.channels = margins.sources.clone();
        }
        let mut first_sample = first;
        let widths = litescope::widths(&lines, &rows);
        if widths.is_some() {
            remarks.writer = Writer::LiteScope;
            first_sample += 1;
        }
        let mut sample = rows.split_off(first_sample.min(rows.len()));
        sample.retain(start::is_data);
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
            widths: widths.unwrap_or_default(),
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

fn split_all(lines: &[Vec<u8>], delimiter: u8) -> Vec<Row> {
    let rows = lines.iter().map(|line| split_to_row(line, delimiter));
    rows.collect()
}

/// With the delimiter.
fn find_margins(lines: &[Vec<u8>]) -> Option<(u8, Margins)> {
    let top = &lines[..lines.len().min(20)];
    let find = |&delimiter: &u8| Some((delimiter, Margins::find(&split_all(top, delimiter))?));
    b",\t;".iter().find_map(find)
}
