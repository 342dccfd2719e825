//! Scans bytes that arrive in pieces, and knows where in the file it is.

use std::io::Read;

use super::body::Body;
use super::scan::{Changes, Context, PADDING, Scanner};
use super::words::too_long;
use crate::error::{Halt, Result};
use crate::limits::MAX_LINE_BYTES;
use crate::reader::Cut;

pub(super) struct Seam<'a> {
    body: &'a Body,
    scanner: Scanner<'a>,
    pub context: Context,
    /// Bytes not scanned yet.
    held: Vec<u8>,
    /// Where `held` starts in the body. Lines are counted only where the bytes cannot be read again.
    offset: u64,
    lines: u64,
    /// The same two for the start of the comment that is open.
    comment: (u64, u64),
    /// The last bytes before `held`.
    tail: Vec<u8>,
}

const TAIL_BYTES: usize = 128;

fn line_ends(bytes: &[u8]) -> u64 {
    memchr::memchr_iter(b'\n', bytes).count() as u64
}

impl<'a> Seam<'a> {
    pub fn new(body: &'a Body, scanner: Scanner<'a>) -> Self {
        Self {
            body,
            scanner,
            context: Context::Neutral,
            held: Vec::new(),
            offset: 0,
            lines: 0,
            comment: (0, 0),
            tail: Vec::new(),
        }
    }

    /// Scans the held bytes and `bytes` up to their last blank.
    pub fn feed(&mut self, bytes: &[u8], changes: &mut impl Changes) -> Result<()> {
        self.hold(bytes);
        let Some(unfinished) = bytes.iter().rev().position(|&byte| byte <= b' ') else {
            return if self.held.len() > MAX_LINE_BYTES {
                Err(too_long().on_line(self.line_at(0)))
            } else {
                Ok(())
            };
        };
        self.scan_held(self.held.len() - unfinished, changes)
    }

    pub fn hold(&mut self, bytes: &[u8]) {
        self.held.extend_from_slice(bytes);
    }

    /// Passes over bytes that were scanned elsewhere and ended in `context`.
    pub fn skip(&mut self, bytes: &[u8], context: Context) {
        if context == Context::Comment {
            let start = memchr::memmem::rfind(bytes, b"$comment")
                .or((self.context != context).then_some(0));
            self.comment = start.map_or(self.comment, |start| self.place_after(&bytes[..start]));
        }
        (self.context, (self.offset, self.lines)) = (context, self.place_after(bytes));
        self.tail
            .extend_from_slice(&bytes[bytes.len().saturating_sub(TAIL_BYTES)..]);
        self.tail
            .drain(..self.tail.len().saturating_sub(TAIL_BYTES));
    }

    fn place_after(&self, bytes: &[u8]) -> (u64, u64) {
        let lines = if self.body.source.random_access_length().is_none() {
            line_ends(bytes)
        } else {
            0
        };
        (self.offset + bytes.len() as u64, self.lines + lines)
    }

    fn scan_held(&mut self, end: usize, changes: &mut impl Changes) -> Result<()> {
        let length = self.held.len();
        self.held.resize(length + PADDING, 0);
        let mut context = self.context.clone();
        let scanned = self.scanner.scan(&self.held, 0, end, &mut context, changes);
        self.held.truncate(length);
        scanned.map_err(|(at, halt)| {
            if matches!(halt, Halt::Stopped) {
                halt
            } else {
                halt.on_line(self.line_at(at))
            }
        })?;
        let mut held = std::mem::take(&mut self.held);
        self.skip(&held[..end], context);
        held.drain(..end);
        self.held = held;
        Ok(())
    }

    /// The line of byte `at` of the held bytes.
    fn line_at(&self, at: usize) -> u64 {
        let mut line = self.body.line + self.lines + line_ends(&self.held[..at]);
        if self.body.source.random_access_length().is_some()
            && let Ok(file) = self.body.source.seekable()
        {
            let (mut scanned, mut buffer) = (
                file.at(self.body.offset).take(self.offset),
                vec![0; 64 << 10],
            );
            while let Ok(count @ 1..) = scanned.read(&mut buffer) {
                line += line_ends(&buffer[..count]);
            }
        }
        line
    }

    /// Ends the body.
    pub fn finish(mut self, changes: &mut impl Changes) -> Result<Option<Cut>> {
        let last_word = self
            .held
            .iter()
            .rposition(|&byte| byte <= b' ')
            .map_or(0, |blank| blank + 1);
        self.scan_held(last_word, changes)?;
        if self.held.is_empty() && self.context.is_complete() {
            return Ok(memchr::memmem::find(&self.tail, b"Dump file limit").map(|_| Cut::DumpLimit));
        }
        let line = self.line_at(0);
        if self.context == Context::Comment && self.held != b"$end" {
            (self.offset, self.lines) = self.comment;
            // One that starts well before the end was not cut off: it has swallowed the changes after it.
            if let Some(start) = Some(self.line_at(0)).filter(|start| start + 2 < line) {
                return Err(Halt::at_line(start, "this comment has no $end"));
            }
        }
        // The last word may have lost its end. It counts only if it is a change that cannot be the start of another.
        let id = match (&self.context, self.held.as_slice()) {
            (Context::Value(_), id) => id,
            (Context::Neutral, [first, id @ ..]) if *first != b'#' => id,
            _ => &[],
        };
        let whole_change = !id.is_empty() && !self.body.ids.is_prefix(id);
        if whole_change || self.context.is_complete() && self.held[0] == b'#' {
            self.held.push(b'\n');
            // What cannot be read here is what the note on truncation is about.
            let _ = self.scan_held(self.held.len(), changes);
        }
        Ok(Some(Cut::Line(line)))
    }
}
