//! The plain path through a VCD's body: takes any text token by token, and words the errors.

use std::hint::{cold_path, select_unpredictable};
use std::ops::Range;

use super::changes::Changes;
use super::extended;
use super::ids::{FIRST_SLOT, IGNORED, NO_ID, Slots};
use super::scanner::{Index, WINDOW, find_blanks};
use super::stamps::Stamps;
use crate::error::{Halt, Result, quote};
use crate::step::Value;

/// The tokenizer loads this many bytes at a token's start, so text must be followed by as many of any value.
pub(super) const PADDING: usize = 4;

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

pub(super) struct Failure {
    /// The place of the token in the text.
    pub at: usize,
    pub halt: Halt,
}

/// What a token's first byte says.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Class {
    /// A one-digit value, as a rule with its id: `1!`.
    Scalar,
    /// The id after a longer value.
    Id,
    /// A vector, a real or a string: `b01`.
    Value,
    Stamp,
    /// The token is empty: this is a second blank in a row.
    Blank,
    Other,
}

/// By a token's first byte. The second table applies after a [`Class::Value`].
static CLASSES: [[Class; 256]; 2] = {
    let mut classes = [[Class::Other; 256]; 2];
    let mut byte = 0;
    while byte < 256 {
        classes[0][byte] = match byte as u8 {
            b'#' => Class::Stamp,
            b'b' | b'B' | b'r' | b'R' | b's' | b'S' => Class::Value,
            b' ' | b'\t'..=b'\r' => Class::Blank,
            other if Value::from_char(other).is_some() => Class::Scalar,
            _ => Class::Other,
        };
        if byte as u8 > b' ' {
            classes[1][byte] = Class::Id;
        }
        byte += 1;
    }
    classes
};

fn class_of(byte: u8) -> Class {
    CLASSES[0][usize::from(byte)]
}

static VALUES: [Value; 256] = {
    let mut values = [Value::Unknown; 256];
    let mut byte = 0;
    while byte < 256 {
        if let Some(value) = Value::from_char(byte as u8) {
            values[byte] = value;
        }
        byte += 1;
    }
    values
};

#[derive(Clone, Copy)]
pub(super) struct Tokenizer<'a> {
    pub slots: &'a Slots<'a>,
    pub stamps: Stamps,
}

/// Where the tokenizer is in a text.
#[derive(Clone, Copy)]
struct Cursor {
    start: usize,
    /// The start of the token before.
    previous: usize,
    /// That token is a value which still needs its id.
    after_value: bool,
}

impl Tokenizer<'_> {
    /// Scans `text[range]`, which ends with a blank and is followed by [`PADDING`].
    pub fn scan(
        &self,
        text: &[u8],
        range: Range<usize>,
        context: &mut Context,
        changes: &mut impl Changes,
    ) -> Result<(), Failure> {
        let mut index: Index = [0; _];
        let mut at = Cursor {
            start: range.start,
            previous: range.start,
            after_value: false,
        };
        for base in range.clone().step_by(WINDOW) {
            let count = find_blanks(&text[base..range.end.min(base + WINDOW)], &mut index);
            self.scan_window(text, base, &index[..count], &mut at, context, changes)
                .map_err(|halt| Failure { at: at.start, halt })?;
        }
        at.hold_value(text, context);
        Ok(())
    }

    /// Takes the tokens that end at `base` plus each of `ends`. On a failure, `at` is left at its token.
    fn scan_window(
        &self,
        text: &[u8],
        base: usize,
        mut ends: &[u16],
        at: &mut Cursor,
        context: &mut Context,
        changes: &mut impl Changes,
    ) -> Result<()> {
        loop {
            if *context == Context::Neutral {
                ends = self.common_tokens(text, base, ends, at, changes)?;
            }
            let Some(&end) = ends.split_off_first() else {
                return Ok(());
            };
            let end = base + usize::from(end);
            at.hold_value(text, context);
            if at.start == end {
                check_blank(text[end], context)?;
            } else {
                self.any_token(&text[at.start..end], context, changes)?;
            }
            at.start = end + 1;
        }
    }

    /// Takes tokens up to the first unusual one, and returns the ends that are left.
    #[inline(never)]
    fn common_tokens<'e>(
        &self,
        text: &[u8],
        base: usize,
        mut ends: &'e [u16],
        cursor: &mut Cursor,
        changes: &mut impl Changes,
    ) -> Result<&'e [u16]> {
        // A copy stays in registers.
        let mut at = *cursor;
        let mut taken = Ok(true);
        while let Some((&end, rest)) = ends.split_first() {
            let end = base + usize::from(end);
            taken = self.common_token(text, &mut at, end, changes);
            if !matches!(taken, Ok(true)) {
                cold_path();
                break;
            }
            at.previous = at.start;
            at.start = end + 1;
            ends = rest;
        }
        *cursor = at;
        taken.map(|_| ends)
    }

    /// Takes a time, a value or a declared id. Returns false for any other token.
    #[inline(always)]
    fn common_token(
        &self,
        text: &[u8],
        at: &mut Cursor,
        end: usize,
        changes: &mut impl Changes,
    ) -> Result<bool> {
        let Some(&head) = text[at.start..].first_chunk::<PADDING>() else {
            return Ok(false);
        };
        let class = CLASSES[usize::from(at.after_value)][usize::from(head[0])];
        if class == Class::Stamp {
            changes.stamp(self.stamps.parse(text, at.start + 1, end)?)?;
            return Ok(true);
        }
        if !matches!(class, Class::Scalar | Class::Id | Class::Value) {
            return Ok(class == Class::Blank);
        }
        match self.slot_of(text, at.start..end, head, class) {
            IGNORED => {}
            slot @ FIRST_SLOT.. => {
                let slot = (slot - FIRST_SLOT) as usize;
                if class == Class::Scalar {
                    changes.scalar(slot, VALUES[usize::from(head[0])]);
                } else {
                    apply(&text[at.previous..at.start - 1], slot, changes)?;
                }
            }
            _ => return Ok(false),
        }
        at.after_value = class == Class::Value;
        Ok(true)
    }

    /// Looks up the id in a token that starts with `head`: `!` in `1!`, `%` in `%`, and [`NO_ID`] for `b01`.
    ///
    /// The three come in any order, so a short id costs no branch that depends on the class.
    #[inline(always)]
    fn slot_of(&self, text: &[u8], token: Range<usize>, head: [u8; PADDING], class: Class) -> u32 {
        let id_start = usize::from(class == Class::Scalar);
        let has_no_id = class == Class::Value;
        let id_length = select_unpredictable(has_no_id, 1, token.end - token.start - id_start);
        if !(1..=2).contains(&id_length) {
            return self.slots.get(&text[token.start + id_start..token.end]);
        }
        let two_bytes = (u32::from_le_bytes(head) >> (8 * id_start)) as u16;
        let key = two_bytes & 0xffff >> (16 - 8 * id_length);
        self.slots.two_bytes[usize::from(select_unpredictable(has_no_id, NO_ID, key))]
    }

    /// Takes one token of any kind, which is not empty.
    fn any_token(
        &self,
        token: &[u8],
        context: &mut Context,
        changes: &mut impl Changes,
    ) -> Result<()> {
        let (first, rest) = token.split_at(1);
        let class = class_of(first[0]);
        let is_change = matches!(class, Class::Scalar | Class::Value);
        *context = match std::mem::take(context) {
            Context::Comment if token == b"$end" => Context::Neutral,
            Context::Comment => Context::Comment,
            Context::Value(value) => {
                self.change(&value, token, changes)?;
                Context::Neutral
            }
            Context::Off { is_id: true } => Context::Off { is_id: false },
            Context::Off { .. } if is_change || token == b"$end" => Context::Off {
                is_id: class == Class::Value || rest.is_empty(),
            },
            _ if class == Class::Stamp => {
                changes.stamp(self.stamps.parse(token, 1, token.len())?)?;
                Context::Neutral
            }
            _ if class == Class::Scalar && !rest.is_empty() => {
                self.change(first, rest, changes)?;
                Context::Neutral
            }
            _ if is_change => Context::Value(token.to_vec()),
            _ => keyword(token, changes)?,
        };
        Ok(())
    }

    /// Takes a line that is one valid change in its usual form. `None` for any other, which then changes nothing.
    pub fn one_change(&self, line: &[u8], changes: &mut impl Changes) -> Option<()> {
        let is_blank = |&byte: &u8| byte <= b' ';
        let (value, id) = match class_of(*line.first()?) {
            Class::Scalar => line.split_at(1),
            Class::Value => {
                let (value, rest) = line.split_at(line.iter().position(is_blank)?);
                (value, rest.strip_prefix(b" ")?)
            }
            _ => return None,
        };
        if id.is_empty() || id.iter().any(is_blank) {
            return None;
        }
        self.change(value, id, changes).ok()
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

/// Refuses a control character where a second blank in a row stands.
fn check_blank(byte: u8, context: &Context) -> Result<()> {
    const END_OF_DOS_FILE: u8 = 0x1a;
    if class_of(byte) == Class::Blank || byte == END_OF_DOS_FILE || *context == Context::Comment {
        return Ok(());
    }
    Err(Halt::failed(format!(
        "found the binary byte {byte:#04x}; the file is damaged"
    )))
}

/// Takes a token that is neither a time nor a change, and returns the context after it.
fn keyword(token: &[u8], changes: &mut impl Changes) -> Result<Context> {
    match token {
        b"$dumpvars" | b"$dumpall" | b"$dumpon" | b"$end" => Ok(Context::Neutral),
        b"$dumpoff" => {
            changes.gap();
            Ok(Context::Off { is_id: false })
        }
        b"$comment" | b"$attrbegin" | b"$attrend" | b"$date" | b"$version" | b"$vcdclose"
        | b"$enddefinitions" => Ok(Context::Comment),
        [b'$', ..] => Err(Halt::failed(format!(
            "{} cannot come after the header",
            quote(token)
        ))),
        _ if extended::is_value(token) => Err(extended::refusal()),
        _ => Err(Halt::failed(format!(
            "expected a time or a value change, found {}",
            quote(token)
        ))),
    }
}

impl Cursor {
    /// Moves a value that waits for its id into the context, which outlives the text.
    fn hold_value(&mut self, text: &[u8], context: &mut Context) {
        if std::mem::take(&mut self.after_value) {
            *context = Context::Value(text[self.previous..self.start - 1].to_vec());
        }
    }
}

/// Gives a selected net a value as the file writes it.
#[inline(never)]
fn apply(value: &[u8], slot: usize, changes: &mut impl Changes) -> Result<()> {
    let is_digit = |&byte: &u8| class_of(byte) == Class::Scalar;
    match value {
        [b'b' | b'B', digits @ ..] if !digits.is_empty() && digits.iter().all(is_digit) => {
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
