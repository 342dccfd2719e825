//! [`Lanes`] in plain integer arithmetic, eight bytes to a word.

use super::lanes::Lanes;

#[derive(Clone, Copy)]
pub struct Portable;

const fn each(byte: u8) -> u64 {
    u64::from_ne_bytes([byte; 8])
}

/// Sets the top bit of each byte of `word` that is under `limit`. The other bits mean nothing.
///
/// With its top bit set first, no byte borrows from the next: `0x8a - 0x21` clears that bit and `0xb1 - 0x21` does not.
#[inline(always)]
fn flag_bytes_below(word: u64, limit: u8) -> u64 {
    !(((word | each(0x80)) - each(limit)) | word)
}

/// The top bits of a word's bytes, side by side: `0x8000_0000_0000_8080` gives `0b1000_0011`.
#[inline(always)]
fn top_bits(word: u64) -> u64 {
    (word & each(0x80)).wrapping_mul(0x0002_0408_1020_4081) >> 56
}

/// The mask of the bytes whose top bit `flag` sets.
#[inline(always)]
fn mask_of(block: &[u8; 64], flag: impl Fn(u64) -> u64) -> u64 {
    let mut mask = 0;
    for &word in block.as_chunks().0.iter().rev() {
        mask = mask << 8 | top_bits(flag(u64::from_le_bytes(word)));
    }
    mask
}

impl Lanes for Portable {
    #[inline(always)]
    fn equal(self, block: &[u8; 64], byte: u8, ignored: u8) -> u64 {
        mask_of(block, |word| {
            flag_bytes_below((word ^ each(byte)) & each(!ignored), 1)
        })
    }

    #[inline(always)]
    fn at_most(self, block: &[u8; 64], byte: u8) -> u64 {
        mask_of(block, |word| flag_bytes_below(word, byte + 1))
    }
}
