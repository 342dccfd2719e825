//! The tokenizer for a VCD's body.

use std::hint::{cold_path, select_unpredictable};

use super::blanks;
use super::ids::{FIRST_SLOT, IGNORED, NO_ID, Slots};
use super::stamps::Stamps;
use super::vector::WINDOW;
use crate::builder::Stamp;
use crate::error::{Halt, Result, quote};
use crate::step::Value;

/// The scanner loads this many bytes at a token's start, so text must be followed by as many of any value.
pub(super) const PADDING: usize = 4;

/// Takes the changes of the selected nets. A slot is a net's place in the selection.
pub(super) trait Changes {
    fn stamp(&mut self, stamp: Stamp) -> Result<()>;
    fn scalar(&mut self, slot: usize, value: Value);
    /// The digits are valid and there is at least one.
    fn vector(&mut self, slot: usize, digits: &[u8]) -> Result<()>;
    fn gap(&mut self);
}

/// What the next token means.
#[derive(Debug, Clone, Default, PartialEq, Eq)]
pub(super) enum Context {
    #[default]
    Neutral,
    /// It is the id for this value.
    Value(Vec<u8>),
    /// Nothing, up to `$end`.
    Comment,
    /// Nothing, up to the next time or `$dumpon`: Icarus writes a step's last changes after its `$dumpoff`.
    Off {
        /// It is a value's id, and so no time whatever it looks like.
        is_id: bool,
    },
}

impl Context {
    /// Whether a file may end here.
    pub fn is_complete(&self) -> bool {
        matches!(self, Self::Neutral | Self::Off { is_id: false })
    }
}

/// A failure, and the place of its token in the text.
pub(super) type Failure = (usize, Halt);

const SCALAR: u8 = 0;
const ID: u8 = 1;
const VECTOR: u8 = 2;
const STAMP: u8 = 4;
const BLANK: u8 = 5;
const OTHER: u8 = 6;

/// A token's class by its first byte; the second half applies after a vector's value.
static CLASSES: [u8; 512] = {
    let (mut classes, mut byte) = ([OTHER; 512], 0);
    while byte < 256 {
        classes[byte] = match byte as u8 {
            b'#' => STAMP,
            b'b' | b'B' | b'r' | b'R' | b's' | b'S' => VECTOR,
            b' ' | b'\t'..=b'\r' => BLANK,
            other if Value::from_char(other).is_some() => SCALAR,
            _ => OTHER,
        };
        classes[256 + byte] = if byte > 0x20 { ID } else { OTHER };
        byte += 1;
    }
    classes
};

static VALUES: [Value; 256] = {
    let (mut values, mut byte) = ([Value::Unknown; 256], 0);
    while byte < 256 {
        if let Some(value) = Value::from_char(byte as u8) {
            values[byte] = value;
        }
        byte += 1;
    }
    values
};

#[derive(Clone, Copy)]
pub(super) struct Scanner<'a> {
    pub slots: &'a Slots,
    pub stamps: Stamps,
}

/// Where the scanner is in a text.
struct Cursor {
    start: usize,
    /// The start of the token before, and whether that is a value that still needs its id.
    previous: usize,
    after_value: bool,
}

impl Scanner<'_> {
    /// Scans `text[from..to]`, which ends with a blank and is followed by [`PADDING`].
    pub fn scan(
        &self,
        text: &[u8],
        from: usize,
        to: usize,
        context: &mut Context,
        changes: &mut impl Changes,
    ) -> Result<(), Failure> {
        let mut index = [0; _];
        let mut at = Cursor {
            start: from,
            previous: from,
            after_value: false,
        };
        for base in (from..to).step_by(WINDOW) {
            let count = blanks::find(&text[base..to.min(base + WINDOW)], &mut index);
            let mut ends = &index[..count];
            while !ends.is_empty() {
                if *context == Context::Neutral {
                    ends = self
                        .common_tokens(text, base, ends, &mut at, changes)
                        .map_err(|halt| (at.start, halt))?;
                }
                let Some((&end, rest)) = ends.split_first() else {
                    break;
                };
                let end = base + usize::from(end);
                at.hold_value(text, context);
                self.any_token(&text[at.start..end], text[end], context, changes)
                    .map_err(|halt| (at.start, halt))?;
                (at.start, ends) = (end + 1, rest);
            }
        }
        at.hold_value(text, context);
        Ok(())
    }

    /// Takes tokens up to the first unusual one. Other signals' changes cost no branch that depends on them.
    #[inline(never)]
    fn common_tokens<'e>(
        &self,
        text: &[u8],
        base: usize,
        mut ends: &'e [u16],
        at: &mut Cursor,
        changes: &mut impl Changes,
    ) -> Result<&'e [u16]> {
        let Cursor {
            mut start,
            mut previous,
            mut after_value,
        } = *at;
        let mut result = Ok(());
        while let Some((&end, rest)) = ends.split_first() {
            let end = base + usize::from(end);
            let Some(word) = text
                .get(start..start + PADDING)
                .and_then(|bytes| bytes.first_chunk())
            else {
                break;
            };
            let word = u32::from_le_bytes(*word);
            let class = CLASSES[usize::from(word as u8) | usize::from(after_value) << 8];
            if class == STAMP {
                if let Err(halt) = self
                    .stamps
                    .parse(text, start + 1, end)
                    .and_then(|stamp| changes.stamp(stamp))
                {
                    cold_path();
                    result = Err(halt);
                    break;
                }
            } else if class <= VECTOR {
                let (is_scalar, is_value) = (usize::from(class == SCALAR), class == VECTOR);
                let id_length = select_unpredictable(is_value, 1, end - start - is_scalar);
                let slot = if id_length.wrapping_sub(1) < 2 {
                    let key = (word >> (8 * is_scalar)) as u16 & 0xffff >> (16 - 8 * id_length);
                    self.slots.short[usize::from(select_unpredictable(is_value, NO_ID, key))]
                } else {
                    self.slots.get(&text[start + is_scalar..end])
                };
                if slot >= FIRST_SLOT {
                    let slot = (slot - FIRST_SLOT) as usize;
                    if class == SCALAR {
                        changes.scalar(slot, VALUES[usize::from(word as u8)]);
                    } else if let Err(halt) = apply(&text[previous..start - 1], slot, changes) {
                        cold_path();
                        result = Err(halt);
                        break;
                    }
                } else if slot != IGNORED {
                    cold_path();
                    break;
                }
                after_value = is_value;
            } else if class != BLANK {
                cold_path();
                break;
            }
            (previous, start, ends) = (start, end + 1, rest);
        }
        *at = Cursor {
            start,
            previous,
            after_value,
        };
        result.map(|()| ends)
    }

    /// Takes one token of any kind. `blank` is the byte after it.
    fn any_token(
        &self,
        token: &[u8],
        blank: u8,
        context: &mut Context,
        changes: &mut impl Changes,
    ) -> Result<()> {
        let Some((&first, rest)) = token.split_first() else {
            return match CLASSES[usize::from(blank)] {
                // 0x1a ends a DOS text file.
                OTHER if blank != 0x1a && *context != Context::Comment => Err(Halt::failed(
                    format!("found the binary byte {blank:#04x}; the file is damaged"),
                )),
                _ => Ok(()),
            };
        };
        match (std::mem::take(context), CLASSES[usize::from(first)]) {
            (Context::Comment, _) if token == b"$end" => {}
            (Context::Comment, _) => *context = Context::Comment,
            (Context::Value(value), _) => self.change(&value, token, changes)?,
            (Context::Off { is_id: true }, _) => *context = Context::Off { is_id: false },
            (_, STAMP) => changes.stamp(self.stamps.parse(token, 1, token.len())?)?,
            (Context::Off { .. }, class) if class <= VECTOR || token == b"$end" => {
                *context = Context::Off {
                    is_id: class == VECTOR || rest.is_empty(),
                }
            }
            (_, SCALAR) if !rest.is_empty() => self.change(&[first], rest, changes)?,
            (_, SCALAR | VECTOR) => *context = Context::Value(token.to_vec()),
            _ => match token {
                b"$dumpvars" | b"$dumpall" | b"$dumpon" | b"$end" => {}
                b"$dumpoff" => {
                    changes.gap();
                    *context = Context::Off { is_id: false };
                }
                b"$comment" | b"$attrbegin" | b"$attrend" | b"$date" | b"$version"
                | b"$vcdclose" | b"$enddefinitions" => *context = Context::Comment,
                [b'$', ..] => {
                    return Err(Halt::failed(format!(
                        "{} cannot come after the header",
                        quote(token)
                    )));
                }
                _ => {
                    return Err(Halt::failed(format!(
                        "expected a time or a value change, found {}",
                        quote(token)
                    )));
                }
            },
        }
        Ok(())
    }

    fn change(&self, value: &[u8], id: &[u8], changes: &mut impl Changes) -> Result<()> {
        match self.slots.get(id) {
            IGNORED => Ok(()),
            slot @ FIRST_SLOT.. => apply(value, (slot - FIRST_SLOT) as usize, changes),
            _ => Err(Halt::failed(format!(
                "a value for the id {}, which no $var declares",
                quote(id)
            ))),
        }
    }
}

impl Cursor {
    fn hold_value(&mut self, text: &[u8], context: &mut Context) {
        if std::mem::take(&mut self.after_value) {
            *context = Context::Value(text[self.previous..self.start - 1].to_vec());
        }
    }
}

#[inline(never)]
fn apply(value: &[u8], slot: usize, changes: &mut impl Changes) -> Result<()> {
    match value {
        [b'b' | b'B', digits @ ..]
            if !digits.is_empty()
                && digits
                    .iter()
                    .all(|&digit| CLASSES[usize::from(digit)] == SCALAR) =>
        {
            changes.vector(slot, digits)
        }
        [b'b' | b'B', ..] => Err(Halt::failed(format!(
            "{} is not a binary value",
            quote(value)
        ))),
        // A real or a string on a wire is unknown unless it spells a level.
        [b'r' | b'R' | b's' | b'S', level] | [level] => {
            changes.scalar(slot, VALUES[usize::from(*level)]);
            Ok(())
        }
        _ => changes.vector(slot, b"x"),
    }
}
