//! On-times of a long chain whose data is shown as it moves.
//!
//! With LE high, or pulsed at every clock, all outputs change at every clock. To book each of them
//! each time would cost the chain's length times the trace's. But they only slide along the bits
//! that were shifted in. So a [`Slide`] keeps those bits and the lit time at each position, and
//! adds them up once for as many clocks as the chain is long.

use ledscope_model::{Bit, Bits, Chain, ShiftRegister, Word};
use ledscope_wave::Time;

use super::correlation::correlate;

#[derive(Debug, Clone)]
pub struct Slide {
    pub row: usize,
    bits: usize,
    lanes: Vec<Lane>,
    /// The picoseconds for which the outputs were lit at each position, the earliest first.
    times: Vec<u64>,
    /// The bits that the chain had shifted when the outputs got to the latest position.
    shifted: usize,
    /// Whether the outputs were the shift register itself then.
    showed_register: bool,
}

#[derive(Debug, Clone)]
struct Lane {
    /// Whether each bit is a one, the earliest first. The outputs show the last of them.
    stream: Vec<bool>,
    /// The same last bits, for a comparison by words.
    window: ShiftRegister,
    last_unknown: Option<usize>,
}

impl Lane {
    fn new(shown: &Bits) -> Self {
        let mut lane = Self {
            stream: Vec::new(),
            window: ShiftRegister::new(shown.width(), Word::default()),
            last_unknown: None,
        };
        for (index, &word) in shown.words().iter().enumerate().rev() {
            lane.push(word, (shown.width() - 64 * index).min(64));
        }
        lane
    }

    /// Takes the lowest `count` bits, the highest of them first.
    fn push(&mut self, word: Word, count: usize) {
        self.window.shift(word, count as u32);
        for index in (0..count as u32).rev() {
            if word.get(index) == Bit::Unknown {
                self.last_unknown = Some(self.stream.len());
            }
            self.stream.push(word.get(index) == Bit::One);
        }
    }
}

/// Whether the newest bits of `window` are `shown`.
fn holds(window: &ShiftRegister, shown: &Bits) -> bool {
    shown.words().iter().enumerate().all(|(index, &word)| {
        let count = (shown.width() - 64 * index).min(64);
        window.peek(64 * index).lowest(count as u32) == word
    })
}

impl Slide {
    /// Starts at what the outputs show now.
    pub fn new(chain: &Chain, lanes: usize, row: usize) -> Self {
        Self {
            row,
            bits: chain.bits(),
            lanes: (0..lanes)
                .map(|lane| Lane::new(&chain.shown(lane)))
                .collect(),
            times: vec![0],
            shifted: chain.register(0).shifted(),
            showed_register: chain.shows_register(),
        }
    }

    /// Moves on to what the outputs show now. Returns false if that is not the same data further
    /// along, or if it is time to add up; then only [`add_up`](Self::add_up) is left to do.
    pub fn follow(&mut self, chain: &Chain) -> bool {
        let clocks = chain.register(0).shifted().wrapping_sub(self.shifted);
        if clocks >= self.bits || self.times.len() >= self.bits {
            return false;
        }
        if self.showed_register && chain.shows_register() {
            self.take_from_registers(chain, clocks);
        } else if self.is_shown(chain) {
            self.showed_register = false;
            return true;
        } else if !self.take_from_outputs(chain, clocks) {
            return false;
        }
        self.times.resize(self.times.len() + clocks, 0);
        self.shifted = chain.register(0).shifted();
        self.showed_register = chain.shows_register();
        true
    }

    fn is_shown(&self, chain: &Chain) -> bool {
        let mut lanes = self.lanes.iter().enumerate();
        lanes.all(|(index, lane)| holds(&lane.window, &chain.shown(index)))
    }

    fn take_from_registers(&mut self, chain: &Chain, clocks: usize) {
        for (index, lane) in self.lanes.iter_mut().enumerate() {
            for depth in (0..clocks).step_by(64).rev() {
                lane.push(chain.register(index).peek(depth), (clocks - depth).min(64));
            }
        }
    }

    /// Returns whether the outputs have moved on by just these clocks.
    fn take_from_outputs(&mut self, chain: &Chain, clocks: usize) -> bool {
        if !(1..=64).contains(&clocks) {
            return false;
        }
        for (index, lane) in self.lanes.iter_mut().enumerate() {
            lane.push(chain.shown(index).words()[0], clocks);
        }
        self.is_shown(chain)
    }

    /// Whether a lane's outputs have an unknown bit now.
    pub fn has_unknown_bit(&self, lane: usize) -> bool {
        let first_shown = self.times.len() - 1;
        self.lanes[lane].last_unknown >= Some(first_shown)
    }

    /// The outputs were lit for this long at the latest position.
    pub fn add(&mut self, time: Time) {
        *self.times.last_mut().expect("there is a first position") += time.ps() as u64;
    }

    /// Adds the on-times to `lit`, which is by lane and bit. Returns the most outputs that were on
    /// at once: in all, and in one chip.
    pub fn add_up(mut self, lit: &mut [Time], channels: usize) -> (usize, usize) {
        // From the latest on, output `bit` shows `stream[age + bit]` for `times[age]`.
        self.times.reverse();
        let mut lit_at_age = vec![0; self.times.len()];
        let mut most_in_chip = 0;
        for (lane, lit) in self.lanes.iter_mut().zip(lit.chunks_mut(self.bits)) {
            lane.stream.truncate(self.bits + self.times.len() - 1);
            lane.stream.reverse();
            for (lit, sum) in lit.iter_mut().zip(correlate(&lane.stream, &self.times)) {
                *lit += Time::from_ps(sum as i64);
            }
            let ones_before = running_count(&lane.stream);
            for (age, count) in lit_at_age.iter_mut().enumerate() {
                *count += ones_before[age + self.bits] - ones_before[age];
            }
            most_in_chip = most_in_chip.max(fullest_chip(&ones_before, &self.times, channels));
        }
        let while_lit = lit_at_age
            .iter()
            .zip(&self.times)
            .filter(|(_, time)| **time > 0);
        let most = while_lit.map(|(&count, _)| count).max().unwrap_or(0);
        (most, most_in_chip)
    }
}

/// Element `i` is the number of ones before `bits[i]`.
fn running_count(bits: &[bool]) -> Vec<usize> {
    let mut counts = vec![0];
    for &bit in bits {
        counts.push(counts[counts.len() - 1] + usize::from(bit));
    }
    counts
}

/// The most ones that any chip held at an age with a lit time.
fn fullest_chip(ones_before: &[usize], times: &[u64], channels: usize) -> usize {
    let bits = ones_before.len() - times.len();
    // The bits from `first` on were in a chip at the ages that are whole chips less than `first`.
    // At the greatest such age the chip is nearest to the input, and so most surely in the chain.
    let mut greatest_lit_age = vec![None; channels];
    let mut most = 0;
    for first in 0..ones_before.len() - 1 {
        if times.get(first).is_some_and(|&time| time > 0) {
            greatest_lit_age[first % channels] = Some(first);
        }
        if let Some(age) = greatest_lit_age[first % channels]
            && first < age + bits
        {
            let end = (first + channels).min(age + bits);
            most = most.max(ones_before[end] - ones_before[first]);
        }
    }
    most
}
