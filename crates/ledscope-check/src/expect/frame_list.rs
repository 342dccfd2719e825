//! Many frames in one allocation.

use std::hash::BuildHasher;

use ledscope_model::{Bits, Word};

/// Frames of equal size, one after the other, each lane padded to whole words.
pub(crate) struct FrameList {
    lanes: usize,
    width: usize,
    words: Vec<Word>,
}

impl FrameList {
    pub fn new(lanes: usize, width: usize) -> Self {
        Self {
            lanes,
            width,
            words: Vec::new(),
        }
    }

    fn lane_words(&self) -> usize {
        self.width.div_ceil(64)
    }

    fn frame_words(&self) -> usize {
        self.lanes * self.lane_words()
    }

    pub fn len(&self) -> usize {
        self.words.len() / self.frame_words()
    }

    /// Narrower lanes are padded with zeros.
    pub fn push(&mut self, lanes: &[Bits]) {
        for lane in lanes {
            let padding = std::iter::repeat(Word::default());
            let padded = lane.words().iter().copied().chain(padding);
            self.words.extend(padded.take(self.lane_words()));
        }
    }

    /// Drops the last frame if it equals the one before, and tells whether it did.
    pub fn fold_last(&mut self) -> bool {
        let count = self.len();
        let repeats = count > 1 && self.get(count - 1) == self.get(count - 2);
        if repeats {
            self.words.truncate((count - 1) * self.frame_words());
        }
        repeats
    }

    #[inline]
    pub fn get(&self, frame: usize) -> &[Word] {
        &self.words[frame * self.frame_words()..][..self.frame_words()]
    }

    /// The lanes of a frame, cut or padded to `width`.
    pub fn lanes(&self, frame: usize, width: usize) -> Vec<Bits> {
        self.get(frame)
            .chunks(self.lane_words())
            .map(|words| Bits::from_words(width, words.iter().copied()))
            .collect()
    }

    pub fn hashes(&self) -> Vec<u64> {
        self.words
            .chunks(self.frame_words())
            .map(|frame| rustc_hash::FxBuildHasher.hash_one(frame))
            .collect()
    }
}
