//! The levels that a pin had at the last rising clocks.

use crate::bits::{Bit, Word};

/// No key is longer than this.
const REMEMBERED_EDGES: u32 = 8;

/// The latest edge is in bit 0.
#[derive(Debug, Clone, Copy)]
pub(super) struct PinHistory(Word);

impl PinHistory {
    pub const UNKNOWN: Self = Self(Word::UNKNOWN);

    /// Notes `count` edges with the same level.
    #[inline]
    pub fn record(&mut self, level: Bit, count: u32) {
        let count = count.min(REMEMBERED_EDGES);
        let new = Word::filled(level).lowest(count);
        self.0 = self.0.zip(new, |old, new| old << count | new);
    }

    /// Whether the last edges saw `levels`, of which the earliest comes first.
    #[inline]
    pub fn ends_with<const EDGES: usize>(self, levels: [u8; EDGES]) -> bool {
        let ones = levels
            .iter()
            .fold(0, |ones, &level| ones << 1 | u64::from(level));
        self.0.lowest(EDGES as u32) == Word { ones, unknown: 0 }
    }

    /// The history as it was one edge ago.
    #[inline]
    pub fn before_last_edge(self) -> Self {
        Self(self.0.map(|plane| plane >> 1))
    }
}
