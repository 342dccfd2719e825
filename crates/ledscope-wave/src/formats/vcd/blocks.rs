//! Hands out a body's bytes in numbered blocks.

use std::io::{self, Read};
use std::sync::atomic::{AtomicU64, Ordering};
use std::sync::{Mutex, MutexGuard, PoisonError};

use super::body::Body;
use super::scanner::Window;
use crate::error::Result;
use crate::source::Stream;

/// Unpacking or a pipe gives bytes no faster than this many threads scan them.
const STREAM_WORKERS: usize = 4;
/// The stream is usually free again in less time than a sleep and a wake-up cost.
const YIELDS_BEFORE_SLEEP: u32 = 2000;

#[derive(Default)]
pub(super) struct Block {
    buffer: Vec<u8>,
    length: usize,
}

impl Block {
    pub fn bytes(&self) -> &[u8] {
        &self.buffer[..self.length]
    }

    /// The bytes, and at least a window of any bytes after them.
    pub fn padded(&self) -> &[u8] {
        &self.buffer
    }
}

/// Content that can only be read from its start, and how far into the body it has been read.
pub(super) struct Bookmark {
    stream: Stream,
    /// `None` after a failed read.
    offset: Option<u64>,
}

pub(super) struct Blocks<'a> {
    body: &'a Body,
    size: usize,
    next: AtomicU64,
    input: Input,
}

enum Input {
    /// Workers copy from the file at the same time.
    File {
        start: u64,
        length: u64,
    },
    Stream(Mutex<Bookmark>),
}

impl<'a> Blocks<'a> {
    /// The body from byte `offset` on. A stream goes on from `bookmark`, if that is not past it.
    pub fn new(
        body: &'a Body,
        size: usize,
        offset: u64,
        bookmark: Option<Bookmark>,
    ) -> Result<Self> {
        let start = body.offset + offset;
        let mut size = size;
        let input = if let Some(end) = body.source.random_access_length() {
            let length = end.saturating_sub(start);
            size = size.min(length.max(1) as usize);
            Input::File { start, length }
        } else {
            let (mut stream, to_skip) = match bookmark {
                Some(Bookmark {
                    stream,
                    offset: Some(marked),
                }) if marked <= offset => (stream, offset - marked),
                _ => (body.source.stream(), start),
            };
            io::copy(&mut stream.by_ref().take(to_skip), &mut io::sink())?;
            Input::Stream(Mutex::new(Bookmark {
                stream,
                offset: Some(offset),
            }))
        };
        Ok(Self {
            body,
            size,
            next: 0.into(),
            input,
        })
    }

    /// How many threads could be kept busy.
    pub fn useful_workers(&self) -> usize {
        match self.input {
            Input::File { length, .. } => length.div_ceil(self.size as u64) as usize,
            // A second worker would sit in a read while the first wants to stop.
            Input::Stream(_) if self.body.source.live => 1,
            Input::Stream(_) => STREAM_WORKERS,
        }
    }

    /// Fills the next block and returns its number, or `None` at the end.
    pub fn fill(&self, block: &mut Block) -> Option<(u64, Result<()>)> {
        block.buffer.resize(self.size + size_of::<Window>(), 0);
        let buffer = &mut block.buffer[..self.size];
        let (number, read) = match &self.input {
            Input::File { start, length } => {
                let number = self.next.fetch_add(1, Ordering::Relaxed);
                let position = number * self.size as u64;
                if position >= *length {
                    return None;
                }
                (number, self.body.source.read_at(buffer, start + position))
            }
            Input::Stream(bookmark) => {
                let mut bookmark = lock_soon(bookmark);
                let read = bookmark.stream.read(buffer);
                bookmark.offset = match read {
                    Ok(0) => return None,
                    Ok(count) => bookmark.offset.map(|offset| offset + count as u64),
                    Err(_) => None,
                };
                (self.next.fetch_add(1, Ordering::Relaxed), read)
            }
        };
        block.length = *read.as_ref().unwrap_or(&0);
        Some((number, read.map(drop).map_err(Into::into)))
    }

    /// Where a stream stands, for a later pass to go on from.
    pub fn into_bookmark(self) -> Option<Bookmark> {
        match self.input {
            Input::File { .. } => None,
            Input::Stream(bookmark) => bookmark.into_inner().ok(),
        }
    }
}

fn lock_soon(bookmark: &Mutex<Bookmark>) -> MutexGuard<'_, Bookmark> {
    for _ in 0..YIELDS_BEFORE_SLEEP {
        if let Ok(guard) = bookmark.try_lock() {
            return guard;
        }
        std::thread::yield_now();
    }
    bookmark.lock().unwrap_or_else(PoisonError::into_inner)
}
