//! Operations on 64 bytes at a time, which each kind of processor does in its own way.

/// The most bytes indexed at a time, so that text and index stay in the first-level cache.
pub const WINDOW: usize = 4096;
/// A window's text, with whatever follows it, so that a load near its end needs no check.
pub type Window = [u8; WINDOW + 64];
/// Places in a window, with room for the entries that are written past the last real one.
pub type Index = [u16; WINDOW + 128];

/// The `N` bytes from `start` on.
#[inline(always)]
pub fn bytes_at<const N: usize>(text: &[u8], start: usize) -> [u8; N] {
    *text[start..].first_chunk().expect("the window is padded")
}

pub trait Lanes: Copy {
    /// The mask of the bytes that equal `byte` once the bits of `ignored` are set in both.
    fn equal(self, block: &[u8; 64], byte: u8, ignored: u8) -> u64;

    /// The mask of the bytes up to `byte`, which is under 128.
    fn at_most(self, block: &[u8; 64], byte: u8) -> u64;

    /// Writes `base` plus each set bit's position from `index[count]` on, and returns the new count.
    ///
    /// The mask `0b1010` with a base of 64 appends 65 and 67.
    #[inline(always)]
    fn append(self, mut mask: u64, base: u16, index: &mut Index, count: usize) -> usize {
        let found = mask.count_ones() as usize;
        // Ten at a time whether needed or not: a branch for each would be mispredicted.
        for group in index[count..].as_chunks_mut::<10>().0 {
            for entry in group {
                *entry = base + mask.trailing_zeros() as u16;
                mask &= mask.wrapping_sub(1);
            }
            if mask == 0 {
                break;
            }
        }
        count + found
    }
}

/// Work that is compiled once for each kind of [`Lanes`].
pub trait Kernel {
    type Output;
    fn run<L: Lanes>(self, lanes: L, index: &mut Index) -> Self::Output;
}
