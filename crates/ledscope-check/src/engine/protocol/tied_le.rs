//! Where frames end if the board ties LE high.

use ledscope_model::{Bit, Latched};
use ledscope_wave::Time;

use super::Protocol;
use crate::base::layout::OE;
use crate::base::place::Place;
use crate::record::context::RuleContext;
use crate::scan::burst::ClockBurst;
use crate::scan::pin_change::PinChange;

impl Protocol {
    /// With LE tied high, a frame is what lit outputs show while the clock pauses.
    pub(super) fn on_clock_without_le(
        &mut self,
        context: &mut RuleContext<'_>,
        burst: &ClockBurst<'_>,
    ) {
        self.end_frame_at_pause(context, burst.at(0));
        if let (Some(pauses), Some(period)) = (&mut self.pauses, burst.period(0)) {
            pauses.on_period(period);
        }
    }

    /// It is also what they show as they come on.
    pub(super) fn on_oe_without_le(&mut self, context: &mut RuleContext<'_>, change: PinChange) {
        if change.fell & OE != 0 {
            self.end_frame_without_le(context, change.at.time, change.at);
        } else {
            self.end_frame_at_pause(context, change.at);
        }
    }

    pub(super) fn end_frame_at_pause(&mut self, context: &mut RuleContext<'_>, now: Place) {
        let clocks = self.frames.clocks_since_frame();
        if let (Some(pauses), Some(last_clock)) = (&mut self.pauses, self.last_clock)
            && self.chain.oe() == Bit::Zero
            && pauses.ends_frame(context.plan, now.time - last_clock, clocks)
        {
            self.end_frame_without_le(context, last_clock, now);
        }
    }

    pub(super) fn end_frame_without_le(
        &mut self,
        context: &mut RuleContext<'_>,
        time: Time,
        now: Place,
    ) {
        if self.frames.clocks_since_frame() > 0 {
            self.frames
                .hold(&self.chain, &self.doubt, Latched::Outputs, time, false);
            self.release_frame(context, now);
            self.lit
                .on_frame(context, &self.chain, now.dated(time), now);
        }
    }
}
