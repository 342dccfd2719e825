//! Finds the bytes that end tokens: the space and everything below it.

use super::dispatch;
use super::lanes::{Index, Kernel, Lanes};

/// Fills `index` with the places of the blanks in `window`, and returns how many there are.
pub fn find_blanks(window: &[u8], index: &mut Index) -> usize {
    dispatch::run(Blanks(window), index)
}

struct Blanks<'a>(&'a [u8]);

impl Kernel for Blanks<'_> {
    type Output = usize;

    #[inline(always)]
    fn run<L: Lanes>(self, lanes: L, index: &mut Index) -> usize {
        let (blocks, rest) = self.0.as_chunks::<64>();
        let mut last = [b'!'; 64];
        last[..rest.len()].copy_from_slice(rest);
        let mut count = 0;
        for (number, block) in blocks.iter().chain([&last]).enumerate() {
            count = lanes.append(lanes.at_most(block, b' '), number as u16 * 64, index, count);
        }
        count
    }
}
