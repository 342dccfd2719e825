//! The LE pulses at the start of a trace, counted in clocks. They tell of the part, and of a shared bus.

use ledscope_wave::{Appetite, Levels, Step, Time, Trace};

use super::waves::look::MAX_STEPS;
use super::waves::rhythm;
use crate::base::error::Error;
use crate::base::layout::{CLK, LE, OE};
use crate::setup::bus::Bus;
use crate::setup::same_step::input_at_edge;

/// The look ends after this many pulses, or after fewer once it has taken many steps.
const MOST_PULSES: usize = 4096;
const ENOUGH_PULSES: usize = 16;
const MANY_STEPS: u64 = 400_000;
/// No device takes less than a byte.
const BYTE: usize = 8;

/// One time that LE is high.
#[derive(Debug, Clone, Copy, Default)]
pub struct LatchPulse {
    /// The clocks with LE low before it.
    pub clocks_before: usize,
    /// The clocks with LE high. Chips with commands call this the LE length.
    pub length: usize,
}

#[derive(Default)]
pub struct Latches {
    pub pulses: Vec<LatchPulse>,
    /// OE was low for exactly one clock, as in a key.
    pub has_key: bool,
    current: LatchPulse,
    /// OE's level at the latest clocks, the last in bit 0.
    oe_history: u8,
    steps: u64,
    /// The latest two rising clocks, the last first.
    last_clocks: [Time; 2],
    /// LE fell with no pause in the clocks, which no chip select does.
    falls_mid_burst: bool,
    oe_rises: usize,
    /// The pulses of two clocks or more.
    long_pulses: usize,
}

impl Latches {
    pub fn read(trace: &Trace, bus: &Bus) -> Result<Self, Error> {
        let is_sampled = trace.info().sampling.is_some();
        let mut latches = Self::default();
        trace.look_ahead(&bus.probes(), &mut |batch| {
            for (at, step) in batch.steps.iter().enumerate() {
                latches.on_step(batch.levels_before(at), *step, is_sampled);
                if latches.has_enough() {
                    return Appetite::Full;
                }
            }
            match latches.pulses.len() {
                0 => Appetite::Hungry,
                _ => Appetite::Content,
            }
        })?;
        Ok(latches)
    }

    fn on_step(&mut self, before: Levels, step: Step, is_sampled: bool) {
        let after = step.levels();
        self.steps += 1;
        self.oe_rises += usize::from(before.low() & after.high & OE != 0);
        if before.low() & after.high & CLK != 0 {
            let seen = input_at_edge(is_sampled, before, after);
            if seen.high & LE == 0 {
                self.on_selected_clock(step.time());
            } else if let Some(pulse) = self.pulses.last_mut() {
                pulse.length += usize::from(before.high & LE != 0);
            }
            self.last_clocks = [step.time(), self.last_clocks[0]];
            self.oe_history = (self.oe_history << 1) | u8::from(seen.high & OE != 0);
            self.has_key |= self.oe_history & 0b111 == 0b101;
        }
        if !before.high & after.high & LE != 0 {
            // In a sampled trace, a clock in this very sample has seen it high.
            let has_clock = is_sampled && before.low() & after.high & CLK != 0;
            self.current.length = usize::from(has_clock);
            self.long_pulses +=
                usize::from(self.pulses.last().is_some_and(|pulse| pulse.length >= 2));
            self.pulses.push(std::mem::take(&mut self.current));
        }
    }

    /// A clock while LE is low.
    fn on_selected_clock(&mut self, now: Time) {
        let follows_bytes = self.pulses.last().is_some_and(|pulse| pulse.length >= BYTE);
        if follows_bytes && self.current.clocks_before == 0 {
            let [last, before_last] = self.last_clocks;
            self.falls_mid_burst |= (now - last).ps() / 3 < (last - before_last).ps() / 2;
        }
        self.current.clocks_before += 1;
    }

    fn has_enough(&self) -> bool {
        match self.pulses.len() {
            ..ENOUGH_PULSES => self.steps >= MAX_STEPS,
            ENOUGH_PULSES..MOST_PULSES if self.awaits_swaps() => self.steps >= MAX_STEPS,
            ENOUGH_PULSES..MOST_PULSES => self.steps >= MANY_STEPS,
            MOST_PULSES.. => true,
        }
    }

    /// Whether this looks like a frame memory's data, with OE as a clock. Only two swaps prove that,
    /// and a picture takes many steps.
    fn awaits_swaps(&self) -> bool {
        let has_data_latches = self
            .pulses
            .iter()
            .rev()
            .take(3)
            .any(|pulse| pulse.length == 1);
        self.long_pulses < 2 && self.oe_rises > 4 * self.pulses.len() && has_data_latches
    }

    /// The commonest number of clocks while LE is low.
    pub fn usual_clocks_before(&self) -> Option<usize> {
        let counts = self.pulses.iter().map(|pulse| pulse.clocks_before);
        let counts: Vec<usize> = counts.filter(|&clocks| clocks > 0).collect();
        Some(rhythm::usual(&counts)?.clocks)
    }

    /// The commonest number of clocks from one rise of LE to the next.
    pub fn usual_clocks_between(&self) -> Option<usize> {
        let counts = self
            .pulses
            .windows(2)
            .map(|two| two[0].length + two[1].clocks_before);
        let counts: Vec<usize> = counts.filter(|&clocks| clocks > 0).collect();
        let usual = rhythm::usual(&counts).map(|frame| frame.clocks);
        usual.or_else(|| self.usual_clocks_before())
    }

    /// If LE works as a chip select, and whole bytes go elsewhere while it is high: the clocks of a selection.
    pub fn clocks_while_selected(&self) -> Option<usize> {
        let selected = self.usual_clocks_before()?;
        // LE may also just start out high.
        let is_for_another = |pulse: &LatchPulse| pulse.length >= BYTE && pulse.clocks_before > 0;
        let is_shared = selected.is_multiple_of(BYTE)
            && !self.falls_mid_burst
            && self.pulses.iter().any(is_for_another);
        is_shared.then_some(selected)
    }
}
