//! The numbers, texts and packed data that an FST file is made of.

use std::fmt::Display;
use std::io::{self, BufRead, BufReader, Read};
use std::ops::Range;

use flate2::read::{GzDecoder, ZlibDecoder};

use super::lz::{Dialect, Unpacker};
use crate::error::{Halt, Result};
use crate::limits::{MAX_LINE_BYTES, most_expansion};
use crate::source::{Cursor, Stream};

pub(super) fn damaged_data(cause: impl Display) -> io::Error {
    io::Error::other(format!("the FST file is damaged: {cause}"))
}

#[cold]
pub(super) fn damaged(cause: impl Display) -> Halt {
    damaged_data(cause).into()
}

#[cold]
fn ends_early() -> Halt {
    damaged("a part of it ends too early")
}

#[derive(Clone, Copy)]
pub(super) enum Packing {
    Zlib,
    Gzip,
    Lz(Dialect),
}

/// A part of the file, read from its start to its end.
pub(super) struct Bytes {
    input: BufReader<Stream>,
}

impl Bytes {
    pub fn new(input: impl Read + Send + 'static) -> Self {
        Self {
            input: BufReader::new(Box::new(input)),
        }
    }

    pub fn of(file: &Cursor, range: Range<u64>) -> Self {
        Self::new(
            file.at(range.start)
                .take(range.end.saturating_sub(range.start)),
        )
    }

    /// A part that is packed with zlib, unless that would not have made it shorter than its `length`.
    pub fn of_table(file: &Cursor, range: Range<u64>, length: u64) -> Result<Self> {
        let is_stored = range.end.checked_sub(range.start) == Some(length);
        let bytes = Self::of(file, range);
        if is_stored {
            Ok(bytes)
        } else {
            bytes.unpack(Packing::Zlib, length, file)
        }
    }

    /// What the rest unpacks to, which must be `length` bytes.
    pub fn unpack(self, packing: Packing, length: u64, file: &Cursor) -> Result<Self> {
        if length > most_expansion(file.length()) {
            return Err(damaged(format!(
                "a part of it claims to hold {length} bytes"
            )));
        }
        let input: Stream = match packing {
            Packing::Zlib => Box::new(ZlibDecoder::new(self.input)),
            Packing::Gzip => Box::new(GzDecoder::new(self.input)),
            Packing::Lz(dialect) => Box::new(Unpacker::new(self.input, dialect)),
        };
        Ok(Self::new(StatedLength {
            input,
            left: length,
        }))
    }

    /// The next byte, which stays unread. `None` at the end.
    #[inline(always)]
    pub fn peek(&mut self) -> Result<Option<u8>> {
        match self.input.buffer().first() {
            Some(&byte) => Ok(Some(byte)),
            None => self.refill(),
        }
    }

    #[cold]
    fn refill(&mut self) -> Result<Option<u8>> {
        Ok(self.input.fill_buf().map_err(damaged)?.first().copied())
    }

    #[inline(always)]
    pub fn byte(&mut self) -> Result<u8> {
        let byte = self.peek()?.ok_or_else(ends_early)?;
        self.input.consume(1);
        Ok(byte)
    }

    /// Eight bytes, the highest first.
    pub fn u64(&mut self) -> Result<u64> {
        let mut number = 0;
        for _ in 0..8 {
            number = number << 8 | u64::from(self.byte()?);
        }
        Ok(number)
    }

    /// Seven bits to a byte, the lowest first; the top bit says that more follow. `ac 02` is 300.
    #[inline(always)]
    pub fn varint(&mut self) -> Result<u64> {
        let (number, length) = match *self.input.buffer() {
            [low @ ..0x80, ..] => (u64::from(low), 1),
            [low, high @ ..0x80, ..] => (u64::from(low & 0x7f) | u64::from(high) << 7, 2),
            [low, middle, high @ ..0x80, ..] => (
                u64::from(low & 0x7f) | u64::from(middle & 0x7f) << 7 | u64::from(high) << 14,
                3,
            ),
            _ => return Ok(self.varint_and_length()?.0),
        };
        self.input.consume(length);
        Ok(number)
    }

    /// A varint, and the bytes that it takes.
    pub fn varint_and_length(&mut self) -> Result<(u64, u32)> {
        let mut number = 0;
        for at in 0..10 {
            let byte = self.byte()?;
            number |= u64::from(byte & 0x7f) << (7 * at);
            if byte < 0x80 {
                return Ok((number, at + 1));
            }
        }
        Err(damaged("a number has more than ten bytes"))
    }

    /// A varint whose highest bit is its sign. `7e` is -2.
    pub fn signed_varint(&mut self) -> Result<i64> {
        let (number, length) = self.varint_and_length()?;
        let spare_bits = 64u32.saturating_sub(7 * length);
        Ok((number as i64) << spare_bits >> spare_bits)
    }

    /// Replaces `text` with the bytes up to the next zero, and passes that.
    pub fn text(&mut self, text: &mut Vec<u8>) -> Result<()> {
        text.clear();
        let mut input = self.input.by_ref().take(MAX_LINE_BYTES as u64);
        input.read_until(0, text).map_err(damaged)?;
        match text.pop() {
            Some(0) => Ok(()),
            _ => Err(damaged("a name has no end")),
        }
    }

    /// Replaces `bytes` with the next `count`.
    pub fn bytes(&mut self, count: u32, bytes: &mut Vec<u8>) -> Result<()> {
        if count as usize > MAX_LINE_BYTES {
            return Err(damaged(format!("a value claims to have {count} bytes")));
        }
        bytes.clear();
        for _ in 0..count {
            bytes.push(self.byte()?);
        }
        Ok(())
    }

    pub fn skip(&mut self, count: u64) -> Result<()> {
        let mut skipped = self.input.by_ref().take(count);
        if io::copy(&mut skipped, &mut io::sink()).map_err(damaged)? < count {
            return Err(ends_early());
        }
        Ok(())
    }

    /// Fails if bytes are left. Packed data has its checksum tested here.
    pub fn finish(&mut self) -> Result<()> {
        match self.peek()? {
            None => Ok(()),
            Some(_) => Err(damaged("a table is longer than it says")),
        }
    }
}

/// Holds unpacked data to the length that the file states.
struct StatedLength {
    input: Stream,
    left: u64,
}

impl Read for StatedLength {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let count = self.input.read(buffer)?;
        if count as u64 > self.left || count == 0 && self.left > 0 {
            return Err(io::Error::other(
                "packed data does not have its stated length",
            ));
        }
        self.left -= count as u64;
        Ok(count)
    }
}
