//! Scans bytes that arrive in pieces, and knows where in the file it is.

use std::io::Read;

use super::body::Body;
use super::header::too_long;
use super::scan::{Changes, Context, PADDING, Scanner};
use crate::error::{Halt, Result};
use crate::limits::MAX_LINE_BYTES;

pub(super) struct Seam<'a> {
    body: &'a Body,
    scanner: Scanner<'a>,
    pub context: Context,
    /// Bytes not scanned yet.
    held: Vec<u8>,
    /// Where `held` starts in the body. Lines are counted only where the bytes cannot be read again.
    offset: u64,
    lines: u64,
}

fn line_ends(bytes: &[u8]) -> u64 {
    memchr::memchr_iter(b'\n', bytes).count() as u64
}

impl<'a> Seam<'a> {
    pub fn new(body: &'a Body, scanner: Scanner<'a>) -> Self {
        Self { body, scanner, context: Context::Neutral, held: Vec::new(), offset: 0, lines: 0 }
    }

    /// Scans the held bytes and `bytes` up to their last blank.
    pub fn feed(&mut self, bytes: &[u8], changes: &mut impl Changes) -> Result<()> {
        self.hold(bytes);
        let Some(unfinished) = bytes.iter().rev().position(|&byte| byte <= b' ') else {
            return if self.held.len() > MAX_LINE_BYTES { Err(too_long().on_line(self.line_at(0))) } else { Ok(()) };
        };
        self.scan_held(self.held.len() - unfinished, changes)
    }

    pub fn hold(&mut self, bytes: &[u8]) {
        self.held.extend_from_slice(bytes);
    }

    /// Passes over bytes that were scanned elsewhere and ended in `context`.
    pub fn skip(&mut self, bytes: &[u8], context: Context) {
        self.context = context;
        self.offset += bytes.len() as u64;
        if self.body.source.random_access_length().is_none() {
            self.lines += line_ends(bytes);
        }
    }

    fn scan_held(&mut self, end: usize, changes: &mut impl Changes) -> Result<()> {
        let length = self.held.len();
        self.held.resize(length + PADDING, 0);
        let mut context = std::mem::take(&mut self.context);
        let scanned = self.scanner.scan(&self.held, 0, end, &mut context, changes);
        self.held.truncate(length);
        scanned
            .map_err(|(at, halt)| if matches!(halt, Halt::Stopped) { halt } else { halt.on_line(self.line_at(at)) })?;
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
            let (mut scanned, mut buffer) = (file.at(self.body.offset).take(self.offset), vec![0; 64 << 10]);
            while let Ok(count @ 1..) = scanned.read(&mut buffer) {
                line += line_ends(&buffer[..count]);
            }
        }
        line
    }

    /// Ends the body. Returns the line in which it breaks off, if it does.
    pub fn finish(mut self, changes: &mut impl Changes) -> Result<Option<u64>> {
        let last_word = self.held.iter().rposition(|&byte| byte <= b' ').map_or(0, |blank| blank + 1);
        self.scan_held(last_word, changes)?;
        if self.held.is_empty() && self.context.is_complete() {
            return Ok(None);
        }
        let line = self.line_at(0);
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
        Ok(Some(line))
    }
}
