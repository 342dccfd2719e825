//! Tells the two ends of a chain apart: SDO repeats SDI, and changes just after the clock.

use std::rc::Rc;

use ledscope_wave::{Level, Time};

use super::rhythm::Rhythm;
use super::wave::{Wave, share};

/// A comparison needs this many bits, with this many changes among them, and stops at the third figure.
const LEAST_BITS: usize = 16;
const LEAST_CHANGES: usize = 4;
const MOST_BITS: usize = 2_000;
/// No chip's SDO is later.
const SLOWEST_ANSWER: Time = Time::from_ns(60);

/// How an output compares with an input some clocks before.
#[derive(Default)]
pub struct Comparison {
    pub bits: usize,
    pub differences: usize,
    /// How often the output changed.
    changes: usize,
}

impl Comparison {
    fn is_telling(&self) -> bool {
        self.bits >= LEAST_BITS && self.changes >= LEAST_CHANGES
    }

    pub fn is_repeat(&self) -> bool {
        self.is_telling() && self.differences * 20 <= self.bits
    }

    pub fn is_inverse(&self) -> bool {
        self.is_telling() && (self.bits - self.differences) * 20 <= self.bits
    }
}

impl Rhythm {
    pub fn compare(&self, input: &Wave, output: &Wave, delay: usize) -> Comparison {
        let rises = &self.clock.rises;
        let mut comparison = Comparison::default();
        let mut previous = None;
        for (&sent, &seen) in rises.iter().zip(rises.iter().skip(delay)) {
            let sent = if self.is_sampled {
                input.at(sent)
            } else {
                input.just_before(sent)
            };
            let seen = output.just_before(seen);
            if sent == Level::Unknown || seen == Level::Unknown {
                continue;
            }
            comparison.bits += 1;
            comparison.differences += usize::from(sent != seen);
            comparison.changes += usize::from(previous.is_some_and(|level| level != seen));
            previous = Some(seen);

            let Comparison {
                bits, differences, ..
            } = comparison;
            let is_hopeless = differences.min(bits - differences) > 16 + bits / 4;
            if is_hopeless || (bits >= MOST_BITS && comparison.is_telling()) {
                break;
            }
        }
        comparison
    }

    /// The number of clocks by which `output` repeats `input`, if whole chips or a whole frame do that.
    pub fn delay(&self, input: &Wave, output: &Wave) -> Option<usize> {
        if input.edges.len() < LEAST_CHANGES || output.edges.len() < LEAST_CHANGES {
            return None;
        }
        let frame = self.frame_clocks();
        let chips = (8..=frame.clamp(256, 1024)).step_by(8);
        let mut delays = chips.chain([frame]).filter(|&delay| delay > 0);
        delays.find(|&delay| self.compare(input, output, delay).is_repeat())
    }

    /// Whether `output` comes out of chips that `input` goes into.
    pub fn is_downstream(&self, input: &Wave, output: &Wave) -> bool {
        if self.delay(input, output).is_none() {
            return false;
        }
        // A display that repeats its frame makes each a copy of the other. Then the moment of their edges decides.
        self.delay(output, input).is_none()
            || self.promptness(output) > self.promptness(input) + 0.5
    }

    /// Whether `output` changes just after the clock rises, as a chip's does, and `input` does not.
    pub fn answers(&self, input: &Wave, output: &Wave) -> bool {
        self.promptness(output) > self.promptness(input) + 0.8
    }

    /// Whether each bit of a vector has what its neighbour had a clock before.
    pub fn is_shift_register(&self, bits: &[Rc<Wave>]) -> bool {
        let shifts = |from: &Wave, to: &Wave| {
            // Each load of the register breaks the rule once.
            let comparison = self.compare(from, to, 1);
            let is_mostly_equal = comparison.differences * 6 < comparison.bits;
            is_mostly_equal && to.moves() && !from.is_copy_of(to, Time::ZERO)
        };
        let goes_up = || bits.windows(2).all(|two| shifts(&two[0], &two[1]));
        let goes_down = || bits.windows(2).all(|two| shifts(&two[1], &two[0]));
        bits.len() > 3 && (goes_up() || goes_down())
    }

    /// The share of a wave's edges that come in the first third of a clock period, as a chip's output's do.
    fn promptness(&self, wave: &Wave) -> f64 {
        let is_prompt = |time: Time| {
            let next = self.clock.rises_until(time);
            let start = self.clock.rises[next.checked_sub(1)?];
            let period = *self.clock.rises.get(next)? - start;
            Some((time - start).ps() < period.ps() / 3)
        };
        share(
            self.judged(wave)
                .iter()
                .filter_map(|edge| is_prompt(edge.time)),
        )
    }

    /// Whether a wave changes as the clock falls, or too long after it rose to be a chip's answer.
    pub fn is_set_by_controller(&self, wave: &Wave) -> bool {
        let is_late = |time: Time| {
            let latest = self.clock.rises[..self.clock.rises_until(time)].last();
            let falls =
                self.clock.just_before(time) == Level::High && self.clock.at(time) == Level::Low;
            falls || latest.is_none_or(|&rise| time - rise > SLOWEST_ANSWER)
        };
        let is_late = share(self.judged(wave).iter().map(|edge| is_late(edge.time))) >= 0.8;
        is_late && self.promptness(wave) < 0.5
    }
}
