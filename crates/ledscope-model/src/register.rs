//! The shift register of one lane.

use crate::bits::{Bits, Word};

/// A shift register kept as a ring, so that a shift costs the same however long it is.
///
/// It remembers a little more than has fallen out of its end.
#[derive(Debug, Clone)]
pub struct ShiftRegister {
    /// The earliest bit of a word is its highest. The length is a power of two.
    ring: Vec<Word>,
    /// Bits shifted in so far.
    head: usize,
}

impl ShiftRegister {
    /// A register for `width` bits that starts with `fill` in every word.
    pub fn new(width: usize, fill: Word) -> Self {
        Self {
            ring: vec![fill; (width / 64 + 4).next_power_of_two()],
            head: 0,
        }
    }

    /// How many bits have been shifted in. It wraps around.
    #[doc(hidden)]
    pub fn shifted(&self) -> usize {
        self.head
    }

    /// The indices of the word that holds bit number `position`, and of the word after it.
    #[inline]
    fn words_at(&self, position: usize) -> (usize, usize) {
        let wrap = self.ring.len() - 1;
        ((position / 64) & wrap, (position / 64 + 1) & wrap)
    }

    /// Shifts in the lowest `count` bits, 1 to 64, the highest of them first.
    #[inline]
    pub fn shift(&mut self, bits: Word, count: u32) {
        let (current, next) = self.words_at(self.head);
        let used = self.head as u32 % 64;
        let kept = !(u64::MAX >> used);
        let at_top = bits.map(|plane| plane << (64 - count));
        self.ring[current] = self.ring[current].zip(at_top, |old, new| old & kept | new >> used);
        // What did not fit. Two shifts, since one by 64 would overflow.
        self.ring[next] = at_top.map(|plane| plane << 1 << (63 - used));
        self.head = self.head.wrapping_add(count as usize);
    }

    /// Bits `depth` to `depth + 63`, where bit 0 was shifted in last. `depth` is at most the width
    /// plus 1.
    #[inline]
    pub fn peek(&self, depth: usize) -> Word {
        let start = self.head.wrapping_sub(depth + 64);
        let (first, second) = self.words_at(start);
        let skipped = start % 64;
        self.ring[first].zip(self.ring[second], |first, second| {
            first << skipped | second >> 1 >> (63 - skipped)
        })
    }

    /// Copies the newest bits into `bits`.
    pub fn copy_to(&self, bits: &mut Bits) {
        for (at, word) in bits.words.iter_mut().enumerate() {
            *word = self.peek(at * 64);
        }
        bits.trim();
    }

    /// Makes `bits` the newest bits.
    pub(crate) fn load(&mut self, bits: &Bits) {
        for &word in bits.words.iter().rev() {
            self.shift(word, 64);
        }
    }

    /// Sets every word.
    pub fn fill(&mut self, fill: Word) {
        self.ring.fill(fill);
    }
}
