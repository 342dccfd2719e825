//! Hands out a body's bytes in numbered blocks.

use std::io::{self, Read};
use std::sync::atomic::{AtomicU64, Ordering};
use std::sync::{Mutex, PoisonError};

use super::body::Body;
use super::scanner::Window;
use crate::error::Result;
use crate::source::Stream;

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

pub(super) struct Blocks<'a> {
    body: &'a Body,
    size: usize,
    next: AtomicU64,
    input: Input,
}

enum Input {
    /// Workers copy from the file at the same time. Holds the body's length.
    File(u64),
    Stream(Mutex<Stream>),
}

impl<'a> Blocks<'a> {
    pub fn new(body: &'a Body, size: usize) -> Result<Self> {
        let input = match body.source.random_access_length() {
            Some(length) => Input::File(length.saturating_sub(body.offset)),
            None => {
                let mut stream = body.source.stream();
                io::copy(&mut stream.by_ref().take(body.offset), &mut io::sink())?;
                Input::Stream(Mutex::new(stream))
            }
        };
        let size = if let Input::File(length) = input {
            size.min(length.max(1) as usize)
        } else {
            size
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
            Input::File(length) => length.div_ceil(self.size as u64) as usize,
            // A second worker would sit in a read while the first wants to stop.
            Input::Stream(_) if self.body.source.live => 1,
            Input::Stream(_) => 4,
        }
    }

    /// Fills the next block and returns its number, or `None` at the end.
    pub fn fill(&self, block: &mut Block) -> Option<(u64, Result<()>)> {
        block.buffer.resize(self.size + size_of::<Window>(), 0);
        let buffer = &mut block.buffer[..self.size];
        let (number, read) = match &self.input {
            Input::File(length) => {
                let number = self.next.fetch_add(1, Ordering::Relaxed);
                let position = number * self.size as u64;
                if position >= *length {
                    return None;
                }
                let position = self.body.offset + position;
                (number, self.body.source.read_at(buffer, position))
            }
            Input::Stream(stream) => {
                let mut stream = stream.lock().unwrap_or_else(PoisonError::into_inner);
                let read = stream.read(buffer);
                if matches!(read, Ok(0)) {
                    return None;
                }
                (self.next.fetch_add(1, Ordering::Relaxed), read)
            }
        };
        block.length = *read.as_ref().unwrap_or(&0);
        Some((number, read.map(drop).map_err(Into::into)))
    }
}
