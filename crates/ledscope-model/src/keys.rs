//! Recognises the sequences on OE and LE that change the mode.

use std::fmt;

use crate::bits::{Bit, Word};
use crate::part::KeyStyle;

/// The mode of a chain.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Mode {
    /// Showing frames.
    #[default]
    Normal,
    /// Looking for LED faults. TI calls this the special mode.
    Detection,
}

impl fmt::Display for Mode {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(if *self == Self::Normal {
            "normal"
        } else {
            "detection"
        })
    }
}

/// What the last rising edges saw, the latest in bit 0.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Keys {
    style: Option<KeyStyle>,
    oe: Word,
    le: Word,
}

/// Whether `count` edges, ending `back` edges ago, saw `pattern`.
fn saw(history: Word, back: u32, count: u32, pattern: u64) -> bool {
    history.map(|plane| plane >> back).lowest(count)
        == Word {
            ones: pattern,
            unknown: 0,
        }
}

impl Keys {
    pub fn new(style: Option<KeyStyle>) -> Self {
        Self {
            style,
            oe: Word::UNKNOWN,
            le: Word::UNKNOWN,
        }
    }

    /// Notes `count` edges with the same levels.
    #[inline]
    pub fn record(&mut self, oe: Bit, le: Bit, count: u32) {
        let count = count.min(8);
        let push = |history: Word, bit: Bit| {
            history.zip(bit.into(), |old, new| old << count | ((new << count) - new))
        };
        (self.oe, self.le) = (push(self.oe, oe), push(self.le, le));
    }

    /// The mode that a key ending at the latest edge asks for.
    pub fn completed(&self) -> Option<Mode> {
        match self.style? {
            KeyStyle::FiveEdge if !saw(self.oe, 0, 5, 0b10111) => None,
            KeyStyle::FiveEdge if saw(self.le, 0, 5, 0b00010) => Some(Mode::Detection),
            KeyStyle::FiveEdge => saw(self.le, 0, 5, 0).then_some(Mode::Normal),
            KeyStyle::OePulse if !saw(self.oe, 1, 3, 0b101) => None,
            KeyStyle::OePulse => Some(if self.le.get(0) == Bit::One {
                Mode::Detection
            } else {
                Mode::Normal
            }),
        }
    }

    /// Whether one of the next edges could end a key or its hold on LE, if OE stays at `oe`.
    #[inline]
    pub fn in_progress(&self, oe: Bit) -> bool {
        let just_pulsed = oe == Bit::One && saw(self.oe, 0, 2, 0b10);
        self.style.is_some()
            && (just_pulsed || saw(self.oe, 0, 3, 0b101) || saw(self.oe, 1, 3, 0b101))
    }

    /// Whether only the fifth edge of an entry key is missing.
    pub fn awaits_fifth_edge(&self) -> bool {
        self.style == Some(KeyStyle::FiveEdge)
            && saw(self.oe, 0, 4, 0b1011)
            && saw(self.le, 0, 4, 0b0001)
    }

    /// Whether LE is between the third and the fifth edge of a key in which it latches nothing.
    #[inline]
    pub fn holds_latch(&self) -> bool {
        self.style == Some(KeyStyle::OePulse)
            && (saw(self.oe, 0, 3, 0b101) || saw(self.oe, 1, 3, 0b101))
    }
}
