//! The file of expected frames: one a line, in hexadecimal, `x` for any digit, lanes apart, `#` comments.

use std::ops::Range;
use std::sync::Arc;

use ledscope_model::{Bits, MAX_BITS};
use nom::bytes::complete::{take_till1, take_while};
use nom::sequence::preceded;
use nom::{Offset, Parser};

use crate::base::error::Error;
use crate::counted;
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
    pub lines: Vec<u32>,
}

fn values(line: &str) -> impl Iterator<Item = &str> {
    let apart = |c: char| c.is_whitespace() || matches!(c, ',' | ';' | '"');
    let mut rest = line.split('#').next().unwrap_or_default();
    std::iter::from_fn(move || {
        let parsed: nom::IResult<&str, &str> =
            preceded(take_while(apart), take_till1(apart)).parse(rest);
        let value;
        (rest, value) = parsed.ok()?;
        Some(value)
    })
}

impl Expectation {
    /// Checks the syntax of `text`. `name` appears in messages.
    pub fn parse(name: &str, text: &str) -> Result<Self, Error> {
        let expectation = Self {
            name: name.into(),
            text: text.into(),
        };
        for value in expectation.text.lines().flat_map(values) {
            if let Some((at, wrong)) = value
                .char_indices()
                .find(|&(_, c)| !c.is_ascii_hexdigit() && !matches!(c, 'x' | 'X' | '_'))
            {
                return Err(expectation.mistake(
                    &value[at..at + wrong.len_utf8()],
                    &format!("`{wrong}` is not a hexadecimal digit or x"),
                ));
            }
            if value.bytes().all(|byte| byte == b'_') || value.len() > MAX_BITS / 2 {
                return Err(expectation
                    .mistake(value, &format!("a frame has 1 to {} digits", MAX_BITS / 4)));
            }
        }
        if expectation.text.lines().flat_map(values).next().is_none() {
            return Err(Error::new(format!(
                "{}: there is no frame in this file",
                ledscope_wave::printable(name)
            )));
        }
        Ok(expectation)
    }

    pub(crate) fn name(&self) -> &str {
        &self.name
    }

    fn mistake(&self, part: &str, message: &str) -> Error {
        let span: Range<usize> = self.text.offset(part)..self.text.offset(part) + part.len();
        Error::at(&self.name, &self.text, span, message)
    }

    pub(crate) fn for_bus(
        &self,
        lanes: usize,
        bits: usize,
        fold_repeats: bool,
    ) -> Result<Expected, Error> {
        let all = || self.text.lines().flat_map(values);
        let fills_frame =
            |value: &str| value.bytes().filter(|&byte| byte != b'_').count() == bits.div_ceil(4);
        let is_prefixed = |value: &&str| match value.as_bytes() {
            // `0xxx` and `0xx5` are patterns if they are as long as a frame.
            [b'0', b'x' | b'X', b'x' | b'X', ..] => !fills_frame(value),
            [b'0', b'x' | b'X', rest @ ..] => rest.iter().any(|&byte| byte != b'_'),
            _ => false,
        };
        // Among frames that are written out in full, `0x12` may as well be one.
        if all().all(fills_frame)
            && !all().all(|value| is_prefixed(&value))
            && let Some(value) = all().find(is_prefixed)
        {
            let rest = &value[2..];
            let message = format!(
                "this has two readings; write 0x00{rest} for a number, or 0_x{rest} for any second digit"
            );
            return Err(self.mistake(value, &message));
        }
        let digits =
            |value: &str| value[if is_prefixed(&value) { 2 } else { 0 }..].replace('_', "");
        let width = all()
            .filter(|value| value.len() * 4 > bits)
            .map(|value| digits(value).len() * 4)
            .fold(bits, usize::max);
        if width > 2 * bits + 256 {
            let longest = all().max_by_key(|value| value.len()).unwrap_or_default();
            return Err(self.mistake(
                longest,
                &format!("this frame has {width} bits, but the chain has {bits}"),
            ));
        }
        let mut expected = Expected {
            frames: FrameList::new(lanes, width),
            width,
            lines: Vec::new(),
        };
        for (number, line) in (1..).zip(self.text.lines()) {
            let frame: Vec<Bits> = values(line)
                .filter_map(|value| Bits::from_hex(&digits(value)))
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
            expected.frames.push(&frame);
            // Equal lines with an `x` may stand for different frames.
            let is_exact = frame
                .iter()
                .flat_map(Bits::words)
                .all(|word| word.unknown == 0);
            if !(fold_repeats && is_exact && expected.frames.fold_last()) {
                expected.lines.push(number);
            }
        }
        Ok(expected)
    }
}
