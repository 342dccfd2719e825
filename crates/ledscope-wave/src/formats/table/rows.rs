//! Splits text into lines and cells.

use std::io::{BufRead, BufReader};

use crate::error::{Halt, Result};
use crate::limits::{MAX_COLUMNS, MAX_LINE_BYTES};
use crate::source::{Source, Stream};

/// The delimiter that stands for any run of blanks.
pub(super) const BLANKS: u8 = b' ';

/// The cells of a line, as text.
pub(super) type Row = Vec<String>;

/// Where a table's rows are, and how they split.
#[derive(Debug, Clone, Copy)]
pub(super) struct Layout {
    pub delimiter: u8,
    pub first_data_line: u64,
}

/// Lines that end in LF, CRLF or CR.
pub(super) struct Lines {
    input: BufReader<Stream>,
    after_return: bool,
    pub text: Vec<u8>,
    pub number: u64,
    /// The file ended before this line did.
    pub unfinished: bool,
}

impl Lines {
    pub fn new(source: &Source) -> Self {
        let input = BufReader::with_capacity(64 << 10, source.stream());
        Self {
            input,
            after_return: false,
            text: Vec::new(),
            number: 0,
            unfinished: false,
        }
    }

    pub fn advance(&mut self) -> Result<bool> {
        self.text.clear();
        self.number += 1;
        loop {
            let buffer = self.input.fill_buf()?;
            if std::mem::take(&mut self.after_return) && buffer.first() == Some(&b'\n') {
                self.input.consume(1);
                continue;
            }
            if buffer.is_empty() {
                self.unfinished = true;
                return Ok(!self.text.is_empty());
            }
            let end = memchr::memchr2(b'\n', b'\r', buffer);
            let length = end.unwrap_or(buffer.len());
            self.text.extend_from_slice(&buffer[..length]);
            if self.text.len() > MAX_LINE_BYTES {
                let limit = MAX_LINE_BYTES >> 20;
                let cause = format!("the line is longer than the limit of {limit} MB");
                return Err(Halt::at_line(self.number, cause));
            }
            if let Some(end) = end {
                self.after_return = buffer[end] == b'\r';
                self.input.consume(end + 1);
                return Ok(true);
            }
            self.input.consume(length);
        }
    }
}

/// UTF-8, or else Windows' western code page.
pub(super) fn decode(bytes: &[u8]) -> String {
    match str::from_utf8(bytes) {
        Ok(text) => text.to_owned(),
        Err(_) => encoding_rs::WINDOWS_1252.decode(bytes).0.into_owned(),
    }
}

pub(super) fn split_to_row(line: &[u8], delimiter: u8) -> Row {
    let mut cells = csv::ByteRecord::new();
    split(line, delimiter, &mut cells);
    cells.iter().map(decode).collect()
}

/// Splits one line into trimmed cells, without the empty ones at its end.
fn split(line: &[u8], delimiter: u8, cells: &mut csv::ByteRecord) {
    cells.clear();
    let push = |cell: &[u8]| {
        let is_between_blanks = delimiter == BLANKS && cell.is_empty();
        if cells.len() <= MAX_COLUMNS && !is_between_blanks {
            cells.push_field(trim(cell));
        }
    };
    if line.contains(&b'"') {
        let mut reader = csv::ReaderBuilder::new()
            .has_headers(false)
            .delimiter(delimiter)
            .buffer_capacity(line.len())
            .from_reader(line);
        if let Some(Ok(record)) = reader.byte_records().next() {
            record.iter().for_each(push);
        }
    } else {
        line.split(|&byte| byte == delimiter).for_each(push);
    }
    let empty_at_end = cells.iter().rev().take_while(|cell| cell.is_empty());
    cells.truncate(cells.len() - empty_at_end.count());
}

/// Takes off blanks, no-break spaces, and quotes that a blank kept the CSV reader from seeing.
fn trim(cell: &[u8]) -> &[u8] {
    match cell.trim_ascii() {
        [0xc2, 0xa0, rest @ ..] | [rest @ .., 0xc2, 0xa0] | [b'"', rest @ .., b'"'] => trim(rest),
        cell => cell,
    }
}

/// The rows of data, without blank rows and comments.
pub(super) struct Rows {
    lines: Lines,
    delimiter: u8,
    cells: csv::ByteRecord,
}

impl Rows {
    pub fn new(source: &Source, layout: Layout) -> Result<Self> {
        let mut lines = Lines::new(source);
        while lines.number + 1 < layout.first_data_line && lines.advance()? {}
        Ok(Self {
            lines,
            delimiter: layout.delimiter,
            cells: csv::ByteRecord::new(),
        })
    }

    pub fn advance(&mut self) -> Result<bool> {
        while self.lines.advance()? {
            split(&self.lines.text, self.delimiter, &mut self.cells);
            let blank = matches!(self.cell(0), [] | [0x1a]) && self.cells.len() <= 1;
            // A spreadsheet's `#VALUE!` or `####` is lost data, not a comment.
            if !blank && !matches!(self.cell(0), [b';', ..] | [b'#'] | [b'#', b' ', ..]) {
                return Ok(true);
            }
        }
        Ok(false)
    }

    pub fn cell(&self, column: usize) -> &[u8] {
        self.cells.get(column).unwrap_or_default()
    }

    pub fn width(&self) -> usize {
        self.cells.len()
    }

    pub fn line(&self) -> u64 {
        self.lines.number
    }

    pub fn is_unfinished(&self) -> bool {
        self.lines.unfinished
    }
}
