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

    /// Shifts in the lowest `count` bits, 1 to 64, the highest of them first.
    #[inline]
    pub fn shift(&mut self, bits: Word, count: u32) {
        let (at, used, wrap) = (self.head / 64, self.head as u32 % 64, self.ring.len() - 1);
        let top = bits.map(|plane| plane << (64 - count));
        self.ring[at & wrap] =
            self.ring[at & wrap].zip(top, |old, new| old & !(u64::MAX >> used) | new >> used);
        self.ring[(at + 1) & wrap] = top.map(|plane| plane << 1 << (63 - used));
        self.head = self.head.wrapping_add(count as usize);
    }

    /// Bits `depth` to `depth + 63`, where bit 0 was shifted in last. `depth` is at most the width plus 1.
    #[inline]
    pub fn peek(&self, depth: usize) -> Word {
        let start = self.head.wrapping_sub(depth + 64);
        let (at, skipped, wrap) = (start / 64, start % 64, self.ring.len() - 1);
        self.ring[at & wrap].zip(self.ring[(at + 1) & wrap], |first, second| {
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

    pub(crate) fn load(&mut self, bits: &Bits) {
        bits.words
            .iter()
            .rev()
            .for_each(|&word| self.shift(word, 64));
    }

    /// Sets every word.
    pub fn fill(&mut self, fill: Word) {
        self.ring.fill(fill);
    }
}
