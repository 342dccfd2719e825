//! The first pass over a window: finds each line's id, and proves that the line has a regular shape.

use super::lanes::{Index, Lanes, Window};

/// Moves masks one byte on. The bit that leaves one block enters the next.
#[derive(Default)]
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
#[derive(Default)]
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

/// Lists each line's *mark*, the byte before its id or its time, and returns how many there are. `None` if a line is
/// not one change or one time stamp, or if an id is longer than `ID_BYTES`.
///
/// ```text
/// text           #50⏎1!⏎b01 %⏎
/// starts         1...1..1.....
/// vector_starts  .......1.....
/// vector_ends    ..........1..   must be the spaces
/// marks          1...1.....1..
/// ```
#[inline(always)]
pub fn find_marks<const ID_BYTES: usize>(
    lanes: impl Lanes,
    window: &Window,
    length: usize,
    index: &mut Index,
) -> Option<usize> {
    // The window starts a line.
    let mut line_start = NextByte { earlier_mask: !0 };
    let mut after_return = NextByte::default();
    let mut vector_end = NextBlank::default();
    let mut id_bytes: [NextByte; 4] = Default::default();
    let mut irregular = 0;
    let mut count = 0;
    let blocks = &window.as_chunks().0[..length.div_ceil(64)];
    for (number, block) in blocks.iter().enumerate() {
        let inside = u64::MAX >> (64 * (number + 1)).saturating_sub(length);
        let blanks = lanes.at_most(block, b' ');
        let feeds = lanes.equal(block, b'\n', 0);
        let spaces = lanes.equal(block, b' ', 0);
        let returns = lanes.equal(block, b'\r', 0);

        let starts = line_start.after(feeds);
        let vector_starts = starts & lanes.equal(block, b'b', b'b' ^ b'r');
        let vector_ends = vector_end.after(vector_starts, blanks);
        let marks = (starts & !vector_starts) | spaces;

        // The first byte of each id, then the second, and so on until none should be left.
        let mut too_long = id_bytes[0].after(marks & !lanes.equal(block, b'#', 0));
        for next in &mut id_bytes[1..=ID_BYTES] {
            too_long = next.after(too_long) & !blanks;
        }

        let stray_spaces = vector_ends ^ spaces;
        let other_blanks = blanks ^ (feeds | spaces | returns);
        let lone_returns = after_return.after(returns) & !feeds;
        irregular |= (stray_spaces | other_blanks | lone_returns | too_long) & inside;
        count = lanes.append(marks & inside, number as u16 * 64, index, count);
    }
    (irregular == 0).then_some(count)
}
