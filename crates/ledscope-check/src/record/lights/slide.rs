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
    /// Whether the outputs were the shift register itself at the latest position.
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
        lane.push(shown.width(), |word| shown.words()[word]);
        lane
    }

    /// Takes the lowest `count` bits of some words, the highest of them first.
    fn push(&mut self, count: usize, word_at: impl Fn(usize) -> Word) {
        for index in (0..count.div_ceil(64)).rev() {
            let word = word_at(index);
            let used = (count - 64 * index).min(64) as u32;
            self.window.shift(word, used);
            for bit in (0..used).rev().map(|place| word.get(place)) {
                if bit == Bit::Unknown {
                    self.last_unknown = Some(self.stream.len());
                }
                self.stream.push(bit == Bit::One);
            }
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
        let lanes = (0..lanes).map(|lane| Lane::new(&chain.shown(lane)));
        Self {
            row,
            bits: chain.bits(),
            lanes: lanes.collect(),
            times: vec![0],
            showed_register: chain.shows_register(),
        }
    }

    /// Moves on to what the outputs show now. Returns false if that is not the same data `clocks`
    /// further along, or if it is time to add up; then only [`add_up`](Self::add_up) is left to do.
    pub fn follow(&mut self, chain: &Chain, clocks: usize) -> bool {
        if clocks >= self.bits || self.times.len() >= self.bits {
            return false;
        }
        // A register can only have shifted. That spares a look at the whole chain at each clock.
        let has_only_shifted = self.showed_register && chain.shows_register();
        for (index, lane) in self.lanes.iter_mut().enumerate() {
            if has_only_shifted {
                lane.push(clocks, |word| chain.register(index).peek(64 * word));
                continue;
            }
            let shown = chain.shown(index);
            lane.push(clocks, |word| shown.words()[word]);
            if !holds(&lane.window, &shown) {
                return false;
            }
        }
        self.times.resize(self.times.len() + clocks, 0);
        self.showed_register = chain.shows_register();
        true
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
