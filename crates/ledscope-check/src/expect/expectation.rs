//! The file of expected frames: one a line, in hexadecimal, `x` for any digit, lanes apart, `#` comments.

use std::sync::Arc;

use ledscope_model::{Bits, MAX_BITS};
use nom::bytes::complete::{take_till1, take_while};
use nom::sequence::preceded;
use nom::{Offset, Parser};

use crate::base::error::Error;
use crate::base::words::counted;
use crate::expect::frame_list::FrameList;

/// The frames that a trace should show.
#[derive(Debug, Clone)]
pub struct Expectation {
    name: String,
    text: Arc<str>,
}

/// An expectation read for one bus.
pub(crate) struct Expected {
    pub frames: FrameList,
    /// The width of the widest value or of the chain.
    pub width: usize,
    /// The line of each frame, counted from 1.
    pub lines: Vec<u32>,
}

/// The values of one line, without its comment.
fn values(line: &str) -> impl Iterator<Item = &str> {
    let is_separator = |c: char| c.is_whitespace() || matches!(c, ',' | ';' | '"');
    let mut rest = line.split('#').next().unwrap_or_default();
    std::iter::from_fn(move || {
        let parsed: nom::IResult<&str, &str> =
            preceded(take_while(is_separator), take_till1(is_separator)).parse(rest);
        let (after, value) = parsed.ok()?;
        rest = after;
        Some(value)
    })
}

/// Whether a value has as many digits as a frame of `bits`.
fn fills_frame(value: &str, bits: usize) -> bool {
    value.bytes().filter(|&byte| byte != b'_').count() == bits.div_ceil(4)
}

/// Whether a leading `0x` says "hexadecimal". It could also be a zero and any digit.
fn has_prefix(value: &str, bits: usize) -> bool {
    match value.as_bytes() {
        // `0xxx` and `0xx5` are patterns if they are as long as a frame.
        [b'0', b'x' | b'X', b'x' | b'X', ..] => !fills_frame(value, bits),
        [b'0', b'x' | b'X', rest @ ..] => rest.iter().any(|&byte| byte != b'_'),
        _ => false,
    }
}

/// A value without its prefix and underscores.
fn digits(value: &str, bits: usize) -> String {
    let start = if has_prefix(value, bits) { 2 } else { 0 };
    value[start..].replace('_', "")
}

fn is_exact(frame: &[Bits]) -> bool {
    let mut words = frame.iter().flat_map(Bits::words);
    words.all(|word| word.unknown == 0)
}

impl Expectation {
    /// Checks the syntax of `text`. `name` appears in messages.
    pub fn parse(name: &str, text: &str) -> Result<Self, Error> {
        let expectation = Self {
            name: name.into(),
            text: text.into(),
        };
        for value in expectation.values() {
            expectation.check_syntax(value)?;
        }
        if expectation.values().next().is_none() {
            let name = ledscope_wave::printable(name);
            return Err(Error::new(format!(
                "{name}: there is no frame in this file"
            )));
        }
        Ok(expectation)
    }

    pub(crate) fn name(&self) -> &str {
        &self.name
    }

    /// Reads the frames for a bus with `lanes` chains of `bits` each.
    pub(crate) fn for_bus(
        &self,
        lanes: usize,
        bits: usize,
        fold_repeats: bool,
    ) -> Result<Expected, Error> {
        self.refuse_two_readings(bits)?;
        let width = self.width(bits)?;
        let mut frames = FrameList::new(lanes, width);
        let mut lines = Vec::new();
        for (number, line) in (1..).zip(self.text.lines()) {
            let frame: Vec<Bits> = values(line)
                .filter_map(|value| Bits::from_hex(&digits(value, bits)))
                .collect();
            if frame.is_empty() {
                continue;
            }
            if frame.len() != lanes {
                let message = format!(
                    "this line has {}, but the bus has {}",
                    counted(frame.len() as u64, "value"),
                    counted(lanes as u64, "lane")
                );
                return Err(self.mistake(line.trim(), &message));
            }
            frames.push(&frame);
            // Equal lines with an `x` may stand for different frames.
            let was_folded = fold_repeats && is_exact(&frame) && frames.fold_last();
            if !was_folded {
                lines.push(number);
            }
        }
        Ok(Expected {
            frames,
            width,
            lines,
        })
    }

    fn values(&self) -> impl Iterator<Item = &str> {
        self.text.lines().flat_map(values)
    }

    /// An error that points at `part`, a slice of the text.
    fn mistake(&self, part: &str, message: &str) -> Error {
        let start = self.text.offset(part);
        Error::at(&self.name, &self.text, start..start + part.len(), message)
    }

    fn check_syntax(&self, value: &str) -> Result<(), Error> {
        let is_wrong = |c: char| !c.is_ascii_hexdigit() && !matches!(c, 'x' | 'X' | '_');
        if let Some(wrong) = value.matches(is_wrong).next() {
            let message = format!("`{wrong}` is not a hexadecimal digit or x");
            return Err(self.mistake(wrong, &message));
        }
        if value.bytes().all(|byte| byte == b'_') || value.len() > MAX_BITS / 2 {
            let message = format!("a frame has 1 to {} digits", MAX_BITS / 4);
            return Err(self.mistake(value, &message));
        }
        Ok(())
    }

    /// Among frames that are written out in full, `0x12` may as well be one.
    fn refuse_two_readings(&self, bits: usize) -> Result<(), Error> {
        if !self.values().all(|value| fills_frame(value, bits)) {
            return Ok(());
        }
        if self.values().all(|value| has_prefix(value, bits)) {
            return Ok(());
        }
        let Some(value) = self.values().find(|value| has_prefix(value, bits)) else {
            return Ok(());
        };
        let rest = &value[2..];
        let message = format!(
            "this has two readings; write 0x00{rest} for a number, or 0_x{rest} for any second digit"
        );
        Err(self.mistake(value, &message))
    }

    /// The width of the widest value or of the chain. Every frame takes that much memory, so it has a limit.
    fn width(&self, bits: usize) -> Result<usize, Error> {
        let long_values = self.values().filter(|value| value.len() * 4 > bits);
        let width = long_values
            .map(|value| digits(value, bits).len() * 4)
            .fold(bits, usize::max);
        if width > 2 * bits + 256 {
            let longest = self.values().max_by_key(|value| value.len());
            let message = format!("this frame has {width} bits, but the chain has {bits}");
            return Err(self.mistake(longest.unwrap_or_default(), &message));
        }
        Ok(width)
    }
}
