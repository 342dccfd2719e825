//! The first pass over a window: finds each line's id.

use super::lanes::{Index, Lanes, Window};

/// Moves masks one byte on. The bit that leaves one block enters the next.
struct NextByte {
    earlier_mask: u64,
}

impl NextByte {
    #[inline(always)]
    fn after(&mut self, mask: u64) -> u64 {
        let entering = self.earlier_mask >> 63;
        self.earlier_mask = mask;
        mask << 1 | entering
    }
}

/// Finds the first blank after each of some bytes, by letting an addition carry through the bytes between.
struct NextBlank {
    carry: bool,
}

impl NextBlank {
    #[inline(always)]
    fn after(&mut self, starts: u64, blanks: u64) -> u64 {
        let (sum, carry) = starts.carrying_add(!blanks, self.carry);
        self.carry = carry;
        sum & blanks
    }
}

/// Lists each line's *mark*, the byte before its id or its time, and returns how many there are. `None` if a line
/// starts with a blank. What follows a mark is left for the later passes to prove.
///
/// ```text
/// text           #50⏎1!⏎b01 %⏎
/// starts         1...1..1.....
/// vector_starts  .......1.....
/// vector_ends    ..........1..
/// marks          1...1.....1..
/// ```
#[inline(always)]
pub fn find_marks(
    lanes: impl Lanes,
    window: &Window,
    length: usize,
    index: &mut Index,
) -> Option<usize> {
    let mut finder = MarkFinder {
        // The window starts a line.
        line_start: NextByte { earlier_mask: !0 },
        vector_end: NextBlank { carry: false },
        blank_starts: 0,
    };
    let (blocks, _) = window.as_chunks();
    let mut count = 0;
    let mut base = 0;
    for block in &blocks[..length / 64] {
        count = lanes.append(finder.marks(lanes, block, !0), base, index, count);
        base += 64;
    }
    let marks = finder.marks(lanes, &blocks[length / 64], (1 << (length % 64)) - 1);
    count = lanes.append(marks, base, index, count);
    (finder.blank_starts == 0).then_some(count)
}

struct MarkFinder {
    line_start: NextByte,
    vector_end: NextBlank,
    /// Not zero once a line has started with a blank.
    blank_starts: u64,
}

impl MarkFinder {
    /// The marks of the next block's lines that start `inside` the window.
    #[inline(always)]
    fn marks(&mut self, lanes: impl Lanes, block: &[u8; 64], inside: u64) -> u64 {
        let blanks = lanes.at_most(block, b' ');
        let starts = self.line_start.after(lanes.equal(block, b'\n', 0)) & inside;
        // `b` starts a vector, and `r` a real number.
        let vector_starts = starts & lanes.equal(block, b'b', b'b' ^ b'r');
        self.blank_starts |= starts & blanks;
        (starts ^ vector_starts) | self.vector_end.after(vector_starts, blanks)
    }
}
