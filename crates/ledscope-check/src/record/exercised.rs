//! How much of the display a run has tried.

use ledscope_model::Bits;

use crate::setup::plan::Plan;

/// What a run's frames did with the outputs. A pass says little about an output that never changed.
/// The pattern of a detection does not count.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Exercised {
    outputs: usize,
    /// For each word of each lane: the bits that a frame has had as 1, and as 0.
    been_on: Vec<u64>,
    been_off: Vec<u64>,
}

impl Exercised {
    pub(crate) fn new(plan: &Plan) -> Self {
        let outputs = plan.outputs();
        let words = vec![0; plan.layout.lanes * outputs.div_ceil(64)];
        Self {
            outputs: plan.layout.lanes * outputs,
            been_on: words.clone(),
            been_off: words,
        }
    }

    #[inline]
    pub(crate) fn record(&mut self, lanes: &[Bits]) {
        let mut index = 0;
        for lane in lanes {
            for (number, word) in lane.words().iter().enumerate() {
                let bits = (lane.width() - number * 64).min(64);
                self.been_on[index] |= word.ones;
                self.been_off[index] |= !(word.ones | word.unknown) & (u64::MAX >> (64 - bits));
                index += 1;
            }
        }
    }

    /// An output is on in a scan line if its level there is above zero.
    pub(crate) fn record_picture(&mut self, picture: &[Vec<Vec<Option<u16>>>]) {
        let words_in_lane = self.been_on.len() / picture.len().max(1);
        for (lane, lines) in picture.iter().enumerate() {
            for (output, level) in lines.iter().flat_map(|line| line.iter().rev().enumerate()) {
                let seen = match level {
                    Some(0) => &mut self.been_off,
                    Some(_) => &mut self.been_on,
                    None => continue,
                };
                seen[lane * words_in_lane + output / 64] |= 1 << (output % 64);
            }
        }
    }

    /// The outputs of all lanes.
    pub fn outputs(&self) -> usize {
        self.outputs
    }

    /// The outputs that no frame turned on.
    pub fn never_on(&self) -> usize {
        self.outputs - self.count(|on, _| on)
    }

    /// The outputs that were on in one frame and off in none.
    pub fn always_on(&self) -> usize {
        self.count(|on, off| on & !off)
    }

    /// The outputs that were not both on and off: the sum of the two above.
    pub fn never_changed(&self) -> usize {
        self.never_on() + self.always_on()
    }

    fn count(&self, pick: impl Fn(u64, u64) -> u64) -> usize {
        let words = self.been_on.iter().zip(&self.been_off);
        words
            .map(|(&on, &off)| pick(on, off).count_ones() as usize)
            .sum()
    }
}
