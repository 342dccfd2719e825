//! What a change of LE, OE or a row line does to the model, and the rules that watch it.

use ledscope_model::{Bit, Latched};

use super::Protocol;
use crate::base::layout::{LE, OE, bit};
use crate::record::context::RuleContext;
use crate::rules::protocol::keys;
use crate::scan::pin_change::PinChange;

impl Protocol {
    /// A step in which LE, OE or a row line changes.
    #[inline]
    pub(super) fn on_control(&mut self, context: &mut RuleContext<'_>, change: PinChange) {
        if let Some(lights) = &mut self.lights {
            lights.on_control(
                context.plan,
                &self.chain,
                change.changed,
                change.after,
                change.at.time,
            );
        }
        if let Some(key_timing) = &mut self.modes.key_timing {
            key_timing.on_change(context, change, self.clocks, self.last_clock);
        }
        self.lit
            .on_control(context, &self.chain, change, self.clocks);

        let latches = if self.family.is_some() {
            self.on_pins_of_family(context, change)
        } else {
            // An OE pulse that ends as LE rises is over before that LE can wake a chip.
            if bit(change.after, OE) != self.chain.oe() {
                self.on_oe(context, change);
            }
            bit(change.after, LE) != self.chain.le() && self.on_le(context, change)
        };
        let loads_second_latch = change.changed & OE != 0 && context.plan.part().second_latch;
        if latches || loads_second_latch || change.changed & change.after.unknown & LE != 0 {
            self.lit.on_new_content();
        }

        self.unlatched_enable
            .on_control(context, &self.chain, change.at);
        if let Some(ghosts) = &mut self.ghosts {
            self.unknown_row
                .on_control(context, change.after, latches, change.at);
            ghosts.on_control(context, &self.chain, change, latches);
        }
    }

    /// For chips with commands or grey scale. Returns whether the output latch took the register.
    fn on_pins_of_family(&mut self, context: &mut RuleContext<'_>, change: PinChange) -> bool {
        let Some(family) = &mut self.family else {
            return false;
        };
        let plan = context.plan;
        let pictures_before = family.pictures();
        let latched = family.on_control(
            context,
            &mut self.chain,
            &mut self.frames,
            self.last_clock,
            change,
        );
        if family.pictures() != pictures_before {
            self.exercised.record_picture(self.chain.picture());
            if let Some(lights) = &mut self.lights {
                lights.on_picture(plan, &self.chain, change.at.time);
            }
        }
        if let Some(latched) = latched {
            let in_clock_sample = change.is_in_clock_sample(plan);
            self.frames.hold(
                &self.chain,
                &self.doubt,
                latched,
                change.at.time,
                in_clock_sample,
            );
            self.release_frame(context, change.at);
        }
        latched.is_some()
    }

    #[inline]
    fn on_oe(&mut self, context: &mut RuleContext<'_>, change: PinChange) {
        let oe = bit(change.after, OE);
        if oe == Bit::Zero {
            self.modes.pulse.on_oe_fall(context.plan, change);
        }
        if self.chain.oe() == Bit::Zero
            && let Some(power) = &mut self.power
        {
            power.on_oe_rise(context, change.at);
        }
        if self.pauses.is_some() {
            self.on_oe_without_le(context, change);
        }
        if let Some(pulse) = self.chain.set_oe(oe) {
            self.modes.on_pulse_end(context, &self.chain, pulse, change);
        }
    }

    /// Returns whether LE rose and the output latch took the register.
    #[inline]
    fn on_le(&mut self, context: &mut RuleContext<'_>, change: PinChange) -> bool {
        let at = change.at;
        let le = bit(change.after, LE);
        self.release_frame(context, at);
        if le == Bit::One {
            self.clocks_at_le_rise = self.clocks;
        }

        let latched = self.chain.set_le(le);
        // A pulse that began before any clock may be a reset's, or cut off by the trace's start.
        if change.fell & LE != 0 && self.clocks_at_le_rise > 0 {
            self.le_lengths.record(self.clocks - self.clocks_at_le_rise);
        }
        let pulse_had_clocks = self.clocks != self.clocks_at_le_rise;
        if le != Bit::Zero {
            self.follow_power(context, at);
        }
        if latched == Some(Latched::Configuration) {
            self.modes.pulse.on_configuration();
        }
        match latched {
            None => {}
            Some(Latched::Nothing) if pulse_had_clocks => {}
            Some(Latched::Nothing) => keys::on_swallowed_pulse(context, at),
            Some(latched) => {
                let in_clock_sample = change.is_in_clock_sample(context.plan);
                self.frames
                    .hold(&self.chain, &self.doubt, latched, at.time, in_clock_sample);
                if !self.chain.awaits_fifth_edge() {
                    self.release_frame(context, at);
                }
            }
        }
        if le == Bit::Zero && context.plan.is_shared {
            self.frames.on_select();
        }
        le == Bit::One && latched.unwrap_or(self.chain.transparent()) == Latched::Outputs
    }
}
