//! Scans bytes that arrive in pieces, and knows where in the file it is.

use std::io::Read;

use memchr::memmem;

use super::body::Body;
use super::changes::Changes;
use super::tokenizer::{Context, Failure, PADDING, Tokenizer};
use super::words::too_long;
use crate::error::{Halt, Result};
use crate::limits::MAX_LINE_BYTES;
use crate::reader::Cut;

/// Enough of the file's end to hold a writer's last comment.
const TAIL_BYTES: usize = 128;

/// A place in the body.
#[derive(Clone, Copy, Default)]
struct Place {
    offset: u64,
    /// The line ends before it. They are counted only if the bytes cannot be read again.
    lines: u64,
}

/// What the bytes so far leave open.
#[derive(Clone, Default)]
pub(super) struct SeamState {
    pub context: Context,
    /// Bytes not scanned yet.
    held: Vec<u8>,
    held_start: Place,
    /// Where the comment starts, while one is open.
    comment_start: Place,
    /// The last bytes before `held`.
    tail: Vec<u8>,
}

impl SeamState {
    /// How many of the body's bytes have been given.
    pub fn end(&self) -> u64 {
        self.held_start.offset + self.held.len() as u64
    }
}

pub(super) struct Seam<'a> {
    body: &'a Body,
    tokenizer: Tokenizer<'a>,
    pub at: SeamState,
}

fn line_ends(bytes: &[u8]) -> u64 {
    memchr::memchr_iter(b'\n', bytes).count() as u64
}

impl<'a> Seam<'a> {
    pub fn new(body: &'a Body, tokenizer: Tokenizer<'a>, at: SeamState) -> Self {
        Self {
            body,
            tokenizer,
            at,
        }
    }

    /// Scans the held bytes and `bytes` up to their last blank.
    pub fn feed(&mut self, bytes: &[u8], changes: &mut impl Changes) -> Result<()> {
        self.hold(bytes);
        match bytes.iter().rev().position(|&byte| byte <= b' ') {
            Some(unfinished) => self.scan_held(self.at.held.len() - unfinished, changes),
            None if self.at.held.len() > MAX_LINE_BYTES => {
                Err(too_long().on_line(self.line_of(self.at.held_start)))
            }
            None => Ok(()),
        }
    }

    /// Keeps bytes for the next [`feed`](Self::feed).
    pub fn hold(&mut self, bytes: &[u8]) {
        self.at.held.extend_from_slice(bytes);
    }

    /// Passes over bytes that were scanned elsewhere and ended in `context`.
    pub fn skip(&mut self, bytes: &[u8], context: Context) {
        if context == Context::Comment {
            if let Some(start) = memmem::rfind(bytes, b"$comment") {
                self.at.comment_start = self.place_after(&bytes[..start]);
            } else if self.at.context != Context::Comment {
                self.at.comment_start = self.at.held_start;
            }
        }
        self.at.context = context;
        self.at.held_start = self.place_after(bytes);
        self.at
            .tail
            .extend_from_slice(&bytes[bytes.len().saturating_sub(TAIL_BYTES)..]);
        self.at
            .tail
            .drain(..self.at.tail.len().saturating_sub(TAIL_BYTES));
    }

    fn can_read_again(&self) -> bool {
        self.body.source.random_access_length().is_some()
    }

    /// The place after `bytes`, which start where the held bytes do.
    fn place_after(&self, bytes: &[u8]) -> Place {
        let mut place = self.at.held_start;
        place.offset += bytes.len() as u64;
        if !self.can_read_again() {
            place.lines += line_ends(bytes);
        }
        place
    }

    /// The number of a place's line. This may read the file up to there.
    fn line_of(&self, place: Place) -> u64 {
        let mut line = self.body.line + place.lines;
        if self.can_read_again()
            && let Ok(file) = self.body.source.seekable()
        {
            let mut earlier = file.at(self.body.offset).take(place.offset);
            let mut buffer = vec![0; 64 << 10];
            while let Ok(count @ 1..) = earlier.read(&mut buffer) {
                line += line_ends(&buffer[..count]);
            }
        }
        line
    }

    fn scan_held(&mut self, end: usize, changes: &mut impl Changes) -> Result<()> {
        let length = self.at.held.len();
        self.at.held.resize(length + PADDING, 0);
        let mut context = self.at.context.clone();
        let scanned = self
            .tokenizer
            .scan(&self.at.held, 0..end, &mut context, changes);
        self.at.held.truncate(length);
        if let Err(Failure { at, halt }) = scanned {
            return Err(match halt {
                Halt::Stopped => halt,
                _ => halt.on_line(self.line_of(self.place_after(&self.at.held[..at]))),
            });
        }
        let mut held = std::mem::take(&mut self.at.held);
        self.skip(&held[..end], context);
        held.drain(..end);
        self.at.held = held;
        Ok(())
    }

    /// Ends the body, and tells why it may not hold the whole run.
    pub fn finish(mut self, changes: &mut impl Changes) -> Result<Option<Cut>> {
        let last_blank = self.at.held.iter().rposition(|&byte| byte <= b' ');
        self.scan_held(last_blank.map_or(0, |blank| blank + 1), changes)?;
        if self.at.held.is_empty() && self.at.context.is_complete() {
            return Ok(memmem::find(&self.at.tail, b"Dump file limit").map(|_| Cut::DumpLimit));
        }
        let line = self.line_of(self.at.held_start);
        if self.at.context == Context::Comment && self.at.held != b"$end" {
            // One that starts well before the end was not cut off: it has swallowed the changes after it.
            let comment_line = self.line_of(self.at.comment_start);
            if comment_line + 2 < line {
                return Err(Halt::at_line(comment_line, "this comment has no $end"));
            }
        }
        if self.last_word_counts() {
            self.at.held.push(b'\n');
            // What cannot be read here is what the note on truncation is about.
            let _ = self.scan_held(self.at.held.len(), changes);
        }
        Ok(Some(Cut::Line(line)))
    }

    /// The last word may have lost its end. It counts if it is a time, or a change that cannot be the start of another.
    fn last_word_counts(&self) -> bool {
        let id = match (&self.at.context, self.at.held.as_slice()) {
            (Context::Value(_), id) => id,
            (context, [b'#', ..]) => return context.is_complete(),
            (Context::Neutral, [_value, id @ ..]) => id,
            _ => return false,
        };
        !id.is_empty() && !self.body.ids.is_prefix(id)
    }
}
