//! One signal's changes in one value block.
//!
//! A change starts with a varint. Its low bits say what follows, and the others how many places further on in the
//! block's times it happens:
//!
//! | width | low bits | value |
//! |---|---|---|
//! | 1 | `v0` | `v` |
//! | 1 | `nnn1` | the n-th of `xzhuwl-?` |
//! | more | `0` | follows, eight bits to a byte, the highest first |
//! | more | `1` | follows, a character for each bit |

use super::bytes::{Bytes, damaged};
use crate::error::Result;
use crate::selection::Target;
use crate::step::{Levels, Value};

/// The [`Chain::place`] after the last change.
pub(super) const ENDED: u64 = u64::MAX;

/// By the low four bits of a one-bit change.
const BIT_VALUES: [Value; 16] = {
    let mut values = [Value::Unknown; 16];
    let mut low_bits = 0;
    while low_bits < 16 {
        if let Some(value) = Value::from_char(b"0x1z0h1u0w1l0-1?"[low_bits]) {
            values[low_bits] = value;
        }
        low_bits += 1;
    }
    values
};

pub(super) struct Chain {
    changes: Bytes,
    width: u32,
    time_count: u64,
    /// The place of the next change in the block's times.
    pub place: u64,
    /// The varint that the next change starts with.
    head: u64,
    value: Vec<u8>,
}

impl Chain {
    pub fn new(changes: Bytes, width: u32, time_count: u64) -> Result<Self> {
        let mut chain = Self {
            changes,
            width,
            time_count,
            place: 0,
            head: 0,
            value: Vec::new(),
        };
        chain.advance()?;
        Ok(chain)
    }

    #[inline(always)]
    fn advance(&mut self) -> Result<()> {
        if self.changes.peek()?.is_none() {
            self.place = ENDED;
            return Ok(());
        }
        self.head = self.changes.varint()?;
        let value_bits = if self.width == 1 {
            2 << (self.head & 1)
        } else {
            1
        };
        self.place = self.place.saturating_add(self.head >> value_bits);
        if self.place >= self.time_count {
            return Err(damaged("a change comes after the last time of its block"));
        }
        Ok(())
    }

    /// Takes the next change of a signal that is one bit wide.
    #[inline(always)]
    pub fn take_bit(&mut self) -> Result<Value> {
        let value = BIT_VALUES[self.head as usize % 16];
        self.advance()?;
        Ok(value)
    }

    /// Takes the next change, and returns what it makes of the target's pins.
    #[inline(always)]
    pub fn take(&mut self, target: &Target) -> Result<Levels> {
        if self.width == 1 {
            Ok(target.by_value[self.take_bit()? as usize])
        } else {
            self.take_vector(target)
        }
    }

    fn take_vector(&mut self, target: &Target) -> Result<Levels> {
        let levels = if self.head & 1 == 0 {
            self.changes
                .bytes(self.width.div_ceil(8), &mut self.value)?;
            target.levels_of(|offset| self.packed_bit(offset))
        } else {
            self.changes.bytes(self.width, &mut self.value)?;
            target.levels_of_digits(&self.value)
        };
        self.advance()?;
        Ok(levels)
    }

    fn packed_bit(&self, offset: u32) -> Value {
        if offset >= self.width {
            return Value::Zero;
        }
        let from_top = (self.width - 1 - offset) as usize;
        if self.value[from_top / 8] & 0x80 >> (from_top % 8) == 0 {
            Value::Zero
        } else {
            Value::One
        }
    }
}
