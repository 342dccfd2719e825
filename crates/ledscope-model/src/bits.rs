//! Bits that may be unknown.

use std::fmt;

/// One bit.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub enum Bit {
    /// Low, or off.
    Zero,
    /// High, or on.
    One,
    /// Either.
    #[default]
    Unknown,
}

impl From<bool> for Bit {
    fn from(one: bool) -> Self {
        if one { Self::One } else { Self::Zero }
    }
}

impl fmt::Display for Bit {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(match self {
            Self::Zero => "0",
            Self::One => "1",
            Self::Unknown => "x",
        })
    }
}

/// Up to 64 bits. An unknown bit is never also a one.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Hash)]
pub struct Word {
    /// The bits that are one.
    pub ones: u64,
    /// The bits that are unknown.
    pub unknown: u64,
}

impl Word {
    /// Every bit unknown.
    pub const UNKNOWN: Self = Self {
        ones: 0,
        unknown: !0,
    };

    /// 64 times the same bit.
    #[inline]
    pub(crate) fn filled(bit: Bit) -> Self {
        Self::from(bit).map(|plane| plane * u64::MAX)
    }

    /// One where both are one, zero where either is zero, and unknown elsewhere.
    #[inline]
    pub(crate) fn and(self, other: Self) -> Self {
        let ones = self.ones & other.ones;
        let may_be_one = (self.ones | self.unknown) & (other.ones | other.unknown);
        Self {
            ones,
            unknown: may_be_one & !ones,
        }
    }

    /// Bit `index`.
    #[inline]
    pub fn get(self, index: u32) -> Bit {
        if self.unknown >> index & 1 == 1 {
            Bit::Unknown
        } else {
            (self.ones >> index & 1 == 1).into()
        }
    }

    /// The lowest `count` bits, 1 to 64.
    #[inline]
    pub fn lowest(self, count: u32) -> Self {
        self.map(|plane| plane & u64::MAX >> (64 - count))
    }

    /// The bits that both know, and that differ.
    #[inline]
    pub fn conflicts(self, other: Self) -> u64 {
        (self.ones ^ other.ones) & !(self.unknown | other.unknown)
    }

    /// Moves or masks both planes alike.
    #[inline]
    pub fn map(self, change: impl Fn(u64) -> u64) -> Self {
        Self {
            ones: change(self.ones),
            unknown: change(self.unknown),
        }
    }

    /// Combines both planes alike with another word's.
    #[inline]
    pub fn zip(self, other: Self, combine: impl Fn(u64, u64) -> u64) -> Self {
        Self {
            ones: combine(self.ones, other.ones),
            unknown: combine(self.unknown, other.unknown),
        }
    }
}

impl From<Bit> for Word {
    fn from(bit: Bit) -> Self {
        Self {
            ones: u64::from(bit == Bit::One),
            unknown: u64::from(bit == Bit::Unknown),
        }
    }
}

/// The content of one lane of a chain. Bit 0 is the first chip's OUT0, and was shifted in last.
///
/// Displays as lower-case hexadecimal, with `x` for a digit that has an unknown bit.
#[derive(Debug, PartialEq, Eq, Hash)]
pub struct Bits {
    width: usize,
    pub(crate) words: Vec<Word>,
}

impl Clone for Bits {
    fn clone(&self) -> Self {
        Self {
            width: self.width,
            words: self.words.clone(),
        }
    }

    /// Reuses the allocation, which a derived `Clone` would not.
    fn clone_from(&mut self, source: &Self) {
        self.width = source.width;
        self.words.clone_from(&source.words);
    }
}

impl Bits {
    /// `width` times the same bit.
    pub fn filled(width: usize, bit: Bit) -> Self {
        Self::from_words(width, std::iter::repeat(Word::filled(bit)))
    }

    /// From words, the lowest first. Missing ones are zero.
    pub fn from_words(width: usize, words: impl IntoIterator<Item = Word>) -> Self {
        let words = words
            .into_iter()
            .chain(std::iter::repeat(Word::default()))
            .take(width.div_ceil(64))
            .collect();
        let mut bits = Self { width, words };
        bits.trim();
        bits
    }

    /// From each bit's index.
    pub fn from_fn(width: usize, mut bit: impl FnMut(usize) -> Bit) -> Self {
        let mut bits = Self::filled(width, Bit::Zero);
        for index in 0..width {
            bits.set(index, bit(index));
        }
        bits
    }

    /// Sets every bit.
    pub(crate) fn fill(&mut self, bit: Bit) {
        self.words.fill(Word::filled(bit));
        self.trim();
    }

    /// The `count` bits, 1 to 64, from bit `first` up; zero beyond the width.
    pub(crate) fn field(&self, first: usize, count: u32) -> Word {
        let word = |at: usize| self.words.get(at).copied().unwrap_or_default();
        let skipped = first % 64;
        // Two shifts to the left, since one by 64 would overflow.
        let join = |low, high| low >> skipped | high << 1 << (63 - skipped);
        word(first / 64)
            .zip(word(first / 64 + 1), join)
            .lowest(count)
    }

    /// Clears the top word's bits beyond the width.
    pub(crate) fn trim(&mut self) {
        if let Some(top) = self.words.last_mut() {
            *top = top.lowest((self.width - 1) as u32 % 64 + 1);
        }
    }

    /// The number of bits.
    pub fn width(&self) -> usize {
        self.width
    }

    /// The words, the lowest first.
    pub fn words(&self) -> &[Word] {
        &self.words
    }

    /// Bit `index`; zero beyond the width.
    pub fn get(&self, index: usize) -> Bit {
        self.words
            .get(index / 64)
            .map_or(Bit::Zero, |word| word.get(index as u32 % 64))
    }

    /// Changes bit `index`, which must be within the width.
    pub fn set(&mut self, index: usize, bit: Bit) {
        assert!(index < self.width, "bit {index} of {}", self.width);
        let word = &mut self.words[index / 64];
        *word = word.zip(bit.into(), |old, new| {
            old & !(1 << (index % 64)) | new << (index % 64)
        });
    }

    /// The indices of the bits that are one.
    pub fn ones(&self) -> impl Iterator<Item = usize> + '_ {
        self.words.iter().enumerate().flat_map(|(at, word)| {
            let without_lowest_one = |ones: &u64| Some(ones & ones.wrapping_sub(1));
            std::iter::successors(Some(word.ones), without_lowest_one)
                .take_while(|&ones| ones != 0)
                .map(move |ones| at * 64 + ones.trailing_zeros() as usize)
        })
    }

    /// Appends the hexadecimal digits.
    pub fn write_hex(&self, text: &mut Vec<u8>) {
        text.extend((0..self.width.div_ceil(4)).rev().map(|digit| {
            let nibble = self.words[digit / 16].map(|plane| plane >> (digit % 16 * 4) & 15);
            if nibble.unknown == 0 {
                b"0123456789abcdef"[nibble.ones as usize]
            } else {
                b'x'
            }
        }));
    }

    /// Reads hexadecimal digits and `x`, four bits each.
    pub fn from_hex(digits: &str) -> Option<Self> {
        let mut bits = Self::filled(digits.len() * 4, Bit::Zero);
        for (at, digit) in digits.bytes().rev().enumerate() {
            let nibble = match digit {
                b'x' | b'X' => Word {
                    ones: 0,
                    unknown: 15,
                },
                _ => Word {
                    ones: char::from(digit).to_digit(16)?.into(),
                    unknown: 0,
                },
            };
            bits.words[at / 16] =
                bits.words[at / 16].zip(nibble, |word, nibble| word | nibble << (at % 16 * 4));
        }
        Some(bits)
    }
}

impl fmt::Display for Bits {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut text = Vec::new();
        self.write_hex(&mut text);
        f.pad(&String::from_utf8_lossy(&text))
    }
}
