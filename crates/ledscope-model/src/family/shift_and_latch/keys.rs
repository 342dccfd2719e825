//! Recognises keys, the sequences on OE and LE that change the mode, in the style of a part's maker.

use super::history::PinHistory;
use super::{st, ti};
use crate::bits::Bit;
use crate::part::KeyStyle;
use crate::response::Mode;

#[derive(Debug, Clone, Copy)]
pub(super) struct Keys {
    /// `None` for a part without keys.
    style: Option<KeyStyle>,
    oe: PinHistory,
    le: PinHistory,
}

impl Keys {
    pub fn new(style: Option<KeyStyle>) -> Self {
        Self {
            style,
            oe: PinHistory::UNKNOWN,
            le: PinHistory::UNKNOWN,
        }
    }

    pub fn forget(&mut self) {
        *self = Self::new(self.style);
    }

    /// Notes `count` edges with the same levels.
    #[inline]
    pub fn record(&mut self, oe: Bit, le: Bit, count: u32) {
        self.oe.record(oe, count);
        self.le.record(le, count);
    }

    /// The mode that a key ending at the latest edge asks for.
    pub fn completed(&self) -> Option<Mode> {
        match self.style? {
            KeyStyle::FiveEdge => st::completed_key(self.oe, self.le),
            KeyStyle::OePulse => ti::completed_key(self.oe, self.le),
        }
    }

    /// Whether one of the next edges could end a key or its hold on LE, if OE stays at `oe`.
    #[inline]
    pub fn in_progress(&self, oe: Bit) -> bool {
        match self.style {
            None => false,
            // Both open with OE = 1 0 1, and are over two edges later.
            Some(KeyStyle::FiveEdge | KeyStyle::OePulse) => {
                (oe == Bit::One && self.oe.ends_with([1, 0]))
                    || self.oe.ends_with([1, 0, 1])
                    || self.oe.before_last_edge().ends_with([1, 0, 1])
            }
        }
    }

    /// Whether only the last edge is missing of an entry key whose LE pulse latches.
    pub fn awaits_fifth_edge(&self) -> bool {
        match self.style {
            Some(KeyStyle::FiveEdge) => st::awaits_fifth_edge(self.oe, self.le),
            Some(KeyStyle::OePulse) | None => false,
        }
    }

    /// Whether a key has taken LE over, so that it latches nothing.
    #[inline]
    pub fn holds_latch(&self) -> bool {
        match self.style {
            Some(KeyStyle::OePulse) => ti::holds_latch(self.oe),
            Some(KeyStyle::FiveEdge) | None => false,
        }
    }
}
