//! What a rising CLK does to the model, and the rules that watch it.

use ledscope_model::{Bit, Latched, Word};

use super::Protocol;
use crate::record::context::RuleContext;
use crate::rules::protocol::transparent_latch;
use crate::scan::burst::ClockBurst;

/// The most clocks that the model shifts at once.
const WORD_CLOCKS: usize = 64;

impl Protocol {
    /// Takes the batch's clocks from `burst.first` up to `end`, in bursts as long as can be.
    #[inline]
    pub(super) fn clock_until(
        &mut self,
        context: &mut RuleContext<'_>,
        burst: &mut ClockBurst<'_>,
        end: usize,
    ) {
        while burst.first < end {
            let is_open = self.chain.transparent() == Latched::Outputs;
            let shows_data = transparent_latch::shows_passing_data(&self.chain);
            // Each clock into an open latch can wake a chip, end a pause or change the on-times.
            let each_clock_matters = (is_open && (self.power.is_some() || self.pauses.is_some()))
                || (shows_data && self.lights.is_some());
            let only_shifts =
                self.chain.only_shifts() && !self.modes.reader.is_reading() && !each_clock_matters;
            let longest = if only_shifts { WORD_CLOCKS } else { 1 };
            burst.count = (end - burst.first).min(longest) as u32;
            burst.clock_before = self.last_clock;

            if let Some(key_timing) = &mut self.modes.key_timing {
                key_timing.on_clock(burst.at(0).time);
            }
            if shows_data {
                transparent_latch::on_lit_clocks(context, burst);
            }
            if self.pauses.is_some() {
                self.on_clock_without_le(context, burst);
            }
            if is_open {
                self.clocks_into_open_latch += u64::from(burst.count);
                self.lit.on_open_clocks();
            }
            if let Some(family) = &mut self.family {
                family.on_clocks(context, burst);
            }
            self.activity.on_clocks(context.plan, burst);
            self.bursts.on_clocks(context.tally, burst, self.clocks);
            self.clocks += u64::from(burst.count);
            if only_shifts {
                self.shift(context, burst);
            } else {
                self.clock_once(context, burst);
            }

            self.last_clock = Some(burst.at(burst.count - 1).time);
            burst.first += burst.count as usize;
        }
    }

    #[inline]
    fn shift(&mut self, context: &mut RuleContext<'_>, burst: &ClockBurst<'_>) {
        self.chain.shift(burst.count, |lane| burst.sdi(lane));
        for (lane, doubt) in self.doubt.iter_mut().enumerate() {
            doubt.shift(burst.doubt(lane), burst.count);
        }
        self.frames.on_clocks(burst.count);
        self.modes.reader.count_clocks(burst.count);
        self.compare_sdo(context, burst, context.plan.sdo_depth);
    }

    /// A clock that may do more than shift: end a key, or load or read a result.
    fn clock_once(&mut self, context: &mut RuleContext<'_>, burst: &ClockBurst<'_>) {
        let at = burst.at(0);
        let mode_before = self.chain.mode();
        let open_before = self.chain.transparent();
        let may_end_entry_key = self.chain.awaits_fifth_edge();
        self.compare_sdo(context, burst, context.plan.sdo_depth - 1);
        if self.chain.le() == Bit::One {
            self.settle_lights(at.time);
        }

        let clocked = self.chain.clock(|lane| burst.sdi(lane).get(0));
        for (lane, doubt) in self.doubt.iter_mut().enumerate() {
            if clocked.loaded {
                doubt.fill(Word::default());
            } else {
                doubt.shift(burst.doubt(lane), 1);
            }
        }

        if may_end_entry_key && clocked.key.is_some() {
            self.frames.discard();
        }
        self.release_frame(context, at);
        self.frames.on_clocks(1);
        self.modes.on_clock(context, &self.chain, burst, clocked);
        if let Some(key) = clocked.key {
            // The first key of a late start may leave a mode that the model never saw entered.
            self.frames
                .on_key(key != mode_before || self.unknown_mode.is_some());
            self.modes
                .on_key(context, mode_before, key, self.clocks, at);
            if let Some(unknown_mode) = self.unknown_mode.take() {
                unknown_mode.on_first_key(context.tally, key);
            }
        }
        if open_before == Latched::Outputs || self.chain.transparent() == Latched::Outputs {
            self.lit.on_open_clocks();
            self.follow_power(context, at);
        }
    }

    /// The burst's bits on SDO are those from `depth` on in the register.
    #[inline]
    fn compare_sdo(&mut self, context: &mut RuleContext<'_>, burst: &ClockBurst<'_>, depth: usize) {
        for lane in 0..burst.packed.sdo.len() {
            // While VPRG is high, each chip's register is shorter.
            let depth = match self.chain.active_bits() {
                bits if bits == context.plan.bits => depth,
                bits => depth * bits / context.plan.bits,
            };
            let expected = self.chain.register(lane).peek(depth);
            let doubt = self
                .doubt
                .get(lane)
                .map_or(0, |doubt| doubt.peek(depth).ones);
            self.sdo.compare(context, burst, lane, expected, doubt);
        }
    }
}
