//! Signals and the scopes that hold them.

use std::sync::Arc;

use nom::character::complete::{char, i32, space0};
use nom::combinator::{all_consuming, opt};
use nom::{IResult, Parser, branch::alt, bytes::complete::tag};

use crate::error::{Halt, Result, printable};
use crate::limits::{MAX_NAME_BYTES, MAX_SCOPE_DEPTH, MAX_SIGNALS};

/// A named signal of a trace. Names are [`printable`].
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Signal {
    scope: Arc<str>,
    name: Box<str>,
    width: u32,
    net: u32,
    /// The indices of the most and the least significant bit.
    range: (i32, i32),
    logic: bool,
    analog: bool,
}

impl Signal {
    /// An analyzer's one-bit channel.
    pub(crate) fn channel(name: &str, net: u32) -> Self {
        Self {
            scope: "".into(),
            name: printable(name).into(),
            width: 1,
            net,
            range: (0, 0),
            logic: true,
            analog: false,
        }
    }

    /// An oscilloscope's channel.
    pub(crate) fn analog_channel(name: &str, net: u32) -> Self {
        Self {
            analog: true,
            ..Self::channel(name, net)
        }
    }

    /// The enclosing scopes, joined by dots.
    pub fn scope(&self) -> &str {
        &self.scope
    }

    /// The name without scope or bit range.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// Scope and name.
    pub fn path(&self) -> String {
        if self.scope.is_empty() {
            self.name.to_string()
        } else {
            format!("{}.{}", self.scope, self.name)
        }
    }

    /// The number of bits.
    pub fn width(&self) -> u32 {
        self.width
    }

    /// The same number for all aliases of one net.
    pub fn net(&self) -> u32 {
        self.net
    }

    /// False for reals, strings and events, which cannot be pins.
    pub fn is_logic(&self) -> bool {
        self.logic
    }

    /// Whether the file holds volts, which [`Thresholds`](crate::Thresholds) turn into this one bit.
    pub fn is_analog(&self) -> bool {
        self.analog
    }

    /// Where the bit that the source calls `name[index]` lies, counted from the least significant.
    pub fn offset_of(&self, index: i64) -> Option<u32> {
        let offset = (index - i64::from(self.range.1)) * self.direction();
        u32::try_from(offset).ok().filter(|&at| at < self.width)
    }

    /// The inverse of [`offset_of`](Self::offset_of).
    pub fn index_of(&self, offset: u32) -> i64 {
        i64::from(self.range.1) + i64::from(offset) * self.direction()
    }

    fn direction(&self) -> i64 {
        if self.range.0 < self.range.1 { -1 } else { 1 }
    }
}

/// Splits `bus [7:0]`, `bus[7..0]` and the like into name and range.
pub(crate) fn split_range(text: &str) -> (&str, Option<(i32, i32)>) {
    fn range(text: &str) -> IResult<&str, (i32, i32)> {
        let number = || (space0, i32, space0).map(|(_, number, _)| number);
        all_consuming((
            char('['),
            number(),
            alt((tag(":"), tag(".."))),
            number(),
            opt(char(']')),
        ))
        .map(|(_, left, _, right, _)| (left, right))
        .parse(text)
    }
    if let Some(at @ 1..) = text.rfind('[')
        && let Ok((_, range)) = range(&text[at..])
    {
        return (text[..at].trim_end(), Some(range));
    }
    (text, None)
}

/// Collects declarations within the stated limits.
#[derive(Default)]
pub(crate) struct Hierarchy {
    scopes: Vec<Arc<str>>,
    name_bytes: usize,
    pub signals: Vec<Signal>,
}

impl Hierarchy {
    pub fn enter(&mut self, name: &str) -> Result<()> {
        if self.scopes.len() >= MAX_SCOPE_DEPTH {
            return Err(Halt::failed(format!(
                "scopes are nested deeper than the limit of {MAX_SCOPE_DEPTH}"
            )));
        }
        let outer = self.scope();
        let name = printable(name.strip_prefix('\\').unwrap_or(name));
        let dot = if outer.is_empty() || name.is_empty() {
            ""
        } else {
            "."
        };
        self.charge(outer.len() + name.len())?;
        self.scopes.push(format!("{outer}{dot}{name}").into());
        Ok(())
    }

    pub fn leave(&mut self) {
        self.scopes.pop();
    }

    pub fn declare(&mut self, reference: &str, width: u32, net: u32, logic: bool) -> Result<()> {
        if self.signals.len() >= MAX_SIGNALS {
            return Err(Halt::failed(format!(
                "there are more signals than the limit of {MAX_SIGNALS}"
            )));
        }
        let (name, range) = split_range(reference.strip_prefix('\\').unwrap_or(reference));
        let range = range.filter(|&(left, right)| left.abs_diff(right) == width.wrapping_sub(1));
        let name: Box<str> = if name.contains('[') {
            printable(&name.replace(" [", "[")).into()
        } else {
            printable(name).into()
        };
        self.charge(name.len())?;
        self.signals.push(Signal {
            scope: self.scope(),
            name,
            width,
            net,
            range: range.unwrap_or((0, 0)),
            logic,
            analog: false,
        });
        Ok(())
    }

    fn scope(&self) -> Arc<str> {
        self.scopes.last().cloned().unwrap_or_default()
    }

    fn charge(&mut self, bytes: usize) -> Result<()> {
        self.name_bytes += bytes;
        if self.name_bytes > MAX_NAME_BYTES {
            return Err(Halt::failed(format!(
                "the names take more than the limit of {} MB",
                MAX_NAME_BYTES >> 20
            )));
        }
        Ok(())
    }
}
