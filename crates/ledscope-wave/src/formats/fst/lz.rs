//! Unpacks LZ4 and FastLZ blocks a piece at a time. The crates for them want a whole block in memory, and one block
//! holds a signal's changes for up to minutes of simulation.
//!
//! Both are a row of two orders: take some bytes from the input, or repeat some that came out earlier.

use std::io::{self, BufRead, Read};

/// The furthest that a repeat reaches back: 64 kB, and 8 kB more in FastLZ.
const HISTORY_BYTES: usize = 72 << 10;
const PIECE_BYTES: usize = 128 << 10;

#[derive(Clone, Copy)]
pub(super) enum Dialect {
    Lz4,
    FastLz,
}

#[derive(Clone, Copy)]
enum Order {
    Take {
        length: usize,
    },
    /// It may overlap its own output: 5 bytes from 2 back make `ab` into `abababa`.
    Repeat {
        length: usize,
        distance: usize,
    },
}

/// What the next bytes of the input are.
#[derive(Clone, Copy)]
enum Next {
    Lz4Token,
    /// With the low half of its token.
    Lz4Repeat(u8),
    FastLzStart,
    FastLzToken {
        is_level_2: bool,
    },
}

pub(super) struct Unpacker<R> {
    input: R,
    next: Next,
    /// What is left of an order that did not fit the last piece.
    unfinished: Option<Order>,
    /// The history, then the bytes from `delivered` on that nobody has read yet.
    output: Vec<u8>,
    delivered: usize,
}

impl<R: BufRead> Unpacker<R> {
    pub fn new(input: R, dialect: Dialect) -> Self {
        Self {
            input,
            next: match dialect {
                Dialect::Lz4 => Next::Lz4Token,
                Dialect::FastLz => Next::FastLzStart,
            },
            unfinished: None,
            output: Vec::new(),
            delivered: 0,
        }
    }

    fn unpack_piece(&mut self) -> io::Result<()> {
        self.output
            .drain(..self.output.len().saturating_sub(HISTORY_BYTES));
        self.delivered = self.output.len();
        let end = self.delivered + PIECE_BYTES;
        while self.output.len() < end {
            let order = match self.unfinished.take() {
                Some(order) => order,
                None if self.input.fill_buf()?.is_empty() => break,
                None => self.read_order()?,
            };
            self.unfinished = self.obey(order, end - self.output.len())?;
        }
        Ok(())
    }

    /// Puts out up to `room` bytes, and returns what is left of the order.
    fn obey(&mut self, order: Order, room: usize) -> io::Result<Option<Order>> {
        match order {
            Order::Take { length: 0 } => Ok(None),
            Order::Take { length } => {
                let available = self.input.fill_buf()?;
                if available.is_empty() {
                    return Err(ends_early());
                }
                let count = length.min(room).min(available.len());
                self.output.extend_from_slice(&available[..count]);
                self.input.consume(count);
                Ok((count < length).then(|| Order::Take {
                    length: length - count,
                }))
            }
            Order::Repeat { length, distance } => {
                if !(1..=self.output.len()).contains(&distance) {
                    return Err(io::Error::other("packed data points before its start"));
                }
                let start = self.output.len() - distance;
                let count = length.min(room);
                let end = self.output.len() + count;
                // Each round doubles what there is to copy from.
                while self.output.len() < end {
                    let round = (end - self.output.len()).min(self.output.len() - start);
                    self.output.extend_from_within(start..start + round);
                }
                Ok((count < length).then(|| Order::Repeat {
                    length: length - count,
                    distance,
                }))
            }
        }
    }

    fn read_order(&mut self) -> io::Result<Order> {
        match self.next {
            Next::Lz4Token => {
                let token = self.byte()?;
                self.next = Next::Lz4Repeat(token & 15);
                let length = self.length(token >> 4, 15)?;
                Ok(Order::Take { length })
            }
            Next::Lz4Repeat(short_length) => {
                self.next = Next::Lz4Token;
                let distance = u16::from_le_bytes([self.byte()?, self.byte()?]).into();
                let length = self.length(short_length, 15)? + 4;
                Ok(Order::Repeat { length, distance })
            }
            Next::FastLzStart => {
                // The first token's top bits give the level.
                let token = self.byte()?;
                let is_level_2 = token >> 5 == 1;
                self.next = Next::FastLzToken { is_level_2 };
                self.fastlz_order(token & 31, is_level_2)
            }
            Next::FastLzToken { is_level_2 } => {
                let token = self.byte()?;
                self.fastlz_order(token, is_level_2)
            }
        }
    }

    fn fastlz_order(&mut self, token: u8, is_level_2: bool) -> io::Result<Order> {
        const FAR: usize = 0x1fff;
        let length = match token >> 5 {
            0 => {
                return Ok(Order::Take {
                    length: usize::from(token) + 1,
                });
            }
            7 if !is_level_2 => 7 + usize::from(self.byte()?),
            short_length => self.length(short_length, 7)?,
        };
        let mut distance = usize::from(u16::from_be_bytes([token & 31, self.byte()?]));
        if is_level_2 && distance == FAR {
            distance += usize::from(u16::from_be_bytes([self.byte()?, self.byte()?]));
        }
        Ok(Order::Repeat {
            length: length + 2,
            distance: distance + 1,
        })
    }

    /// A length that has the `most` its token can hold goes on in bytes, up to the first that is not 255.
    fn length(&mut self, short_length: u8, most: u8) -> io::Result<usize> {
        let mut length = usize::from(short_length);
        let mut goes_on = short_length == most;
        while goes_on {
            let more = self.byte()?;
            length += usize::from(more);
            goes_on = more == 255;
        }
        Ok(length)
    }

    #[inline]
    fn byte(&mut self) -> io::Result<u8> {
        let byte = *self.input.fill_buf()?.first().ok_or_else(ends_early)?;
        self.input.consume(1);
        Ok(byte)
    }
}

fn ends_early() -> io::Error {
    io::Error::other("packed data ends too early")
}

impl<R: BufRead> Read for Unpacker<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        if self.delivered == self.output.len() {
            self.unpack_piece()?;
        }
        let count = (&self.output[self.delivered..]).read(buffer)?;
        self.delivered += count;
        Ok(count)
    }
}
