//! Splits text into lines and cells.

use std::io::{BufRead, BufReader};

use super::preamble::Preamble;
use crate::error::{Halt, Result};
use crate::limits::{MAX_COLUMNS, MAX_LINE_BYTES};
use crate::source::{Source, Stream};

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
            let (end, length) = (memchr::memchr2(b'\n', b'\r', buffer), buffer.len());
            self.text
                .extend_from_slice(&buffer[..end.unwrap_or(length)]);
            self.after_return = end.is_some_and(|end| buffer[end] == b'\r');
            self.input.consume(end.map_or(length, |end| end + 1));
            if self.text.len() > MAX_LINE_BYTES {
                return Err(Halt::at_line(
                    self.number,
                    format!(
                        "the line is longer than the limit of {} MB",
                        MAX_LINE_BYTES >> 20
                    ),
                ));
            }
            if end.is_some() || length == 0 {
                self.unfinished = end.is_none();
                return Ok(end.is_some() || !self.text.is_empty());
            }
        }
    }
}

/// Splits one line into trimmed cells, without the empty ones at its end. A space as `delimiter` is any run of them.
pub(super) fn split(line: &[u8], delimiter: u8, cells: &mut csv::ByteRecord) {
    cells.clear();
    let mut push = |cell: &[u8]| {
        if cells.len() <= MAX_COLUMNS && (delimiter != b' ' || !cell.is_empty()) {
            cells.push_field(trim(cell));
        }
    };
    if line.contains(&b'"') {
        let mut reader = csv::ReaderBuilder::new()
            .has_headers(false)
            .delimiter(delimiter)
            .buffer_capacity(line.len())
            .from_reader(line);
        reader
            .byte_records()
            .next()
            .and_then(|record| record.ok())
            .iter()
            .flatten()
            .for_each(push);
    } else {
        line.split(|&byte| byte == delimiter).for_each(&mut push);
    }
    cells.truncate(
        cells.len()
            - cells
                .iter()
                .rev()
                .take_while(|cell| cell.is_empty())
                .count(),
    );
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
    pub fn new(source: &Source, preamble: &Preamble) -> Result<Self> {
        let mut lines = Lines::new(source);
        while lines.number + 1 < preamble.first_data_line && lines.advance()? {}
        Ok(Self {
            lines,
            delimiter: preamble.delimiter,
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
