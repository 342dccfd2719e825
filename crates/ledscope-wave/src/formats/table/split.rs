//! Splits a line into cells.
//!
//! The `csv` crate reads a stream of records with one delimiter. Here blocks of lines are split on several threads,
//! without a copy, and the delimiter may be a run of blanks.

use std::ops::Range;

use crate::limits::MAX_COLUMNS;

/// The delimiter that stands for any run of blanks.
pub(super) const BLANKS: u8 = b' ';

/// The cells of a line, as text.
pub(super) type Row = Vec<String>;

/// Finds the cells of one line after another.
pub(super) struct Splitter {
    delimiter: u8,
    spans: Vec<Range<usize>>,
}

/// A line's cells, without the empty ones at its end.
#[derive(Clone, Copy)]
pub(super) struct Cells<'a> {
    line: &'a [u8],
    spans: &'a [Range<usize>],
}

impl Splitter {
    pub fn new(delimiter: u8) -> Self {
        Self {
            delimiter,
            spans: Vec::new(),
        }
    }

    pub fn split<'a>(&'a mut self, line: &'a [u8]) -> Cells<'a> {
        self.spans.clear();
        let mut start = 0;
        while start < line.len() && self.spans.len() <= MAX_COLUMNS {
            let end = self.end_of_cell(line, start);
            if end > start || self.delimiter != BLANKS {
                self.spans.push(start..end);
            }
            start = end + 1;
        }
        while let Some(last) = self.spans.last()
            && trim(&line[last.clone()]).is_empty()
        {
            self.spans.pop();
        }
        let spans = &self.spans;
        Cells { line, spans }
    }

    /// A delimiter between quotes is text, if the cell starts with the quote.
    fn end_of_cell(&self, line: &[u8], start: usize) -> usize {
        let mut at = start;
        while at < line.len() && line[at] != self.delimiter {
            if line[at] == b'"' && line[start..at].trim_ascii().is_empty() {
                at = closing_quote(line, at);
            }
            at += 1;
        }
        at.min(line.len())
    }
}

/// Two quotes in a row close nothing.
fn closing_quote(line: &[u8], opening: usize) -> usize {
    let mut at = opening + 1;
    loop {
        match line[at..] {
            [b'"', b'"', ..] => at += 2,
            [] | [b'"', ..] => return at,
            _ => at += 1,
        }
    }
}

impl<'a> Cells<'a> {
    pub fn len(self) -> usize {
        self.spans.len()
    }

    /// Trimmed, and empty past the end of the row.
    #[inline]
    pub fn get(self, column: usize) -> &'a [u8] {
        match self.spans.get(column) {
            Some(span) => trim(&self.line[span.clone()]),
            None => &[],
        }
    }

    /// False for blank lines and comments. A spreadsheet's `#VALUE!` or `####` is lost data, not a comment.
    pub fn is_row(self) -> bool {
        match self.get(0) {
            // The second is DOS's mark for the end of a file.
            [] | [0x1a] => self.len() > 1,
            [b';', ..] | [b'#'] | [b'#', b' ', ..] => false,
            _ => true,
        }
    }
}

/// Takes off blanks, no-break spaces and quotes.
#[inline]
fn trim(mut cell: &[u8]) -> &[u8] {
    loop {
        cell = match cell {
            [b'0'..=b'9'] | [b'0'..=b'9' | b'-', .., b'0'..=b'9'] => return cell,
            [b' ' | b'\t', rest @ ..]
            | [rest @ .., b' ' | b'\t']
            | [0xc2, 0xa0, rest @ ..]
            | [rest @ .., 0xc2, 0xa0]
            | [b'"', rest @ .., b'"'] => rest,
            _ => return cell,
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
    let mut splitter = Splitter::new(delimiter);
    let cells = splitter.split(line);
    let text = |column| {
        let text = decode(cells.get(column));
        if text.contains("\"\"") {
            text.replace("\"\"", "\"")
        } else {
            text
        }
    };
    (0..cells.len()).map(text).collect()
}
