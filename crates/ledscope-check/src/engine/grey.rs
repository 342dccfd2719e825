//! Follows the grey-scale clock in order, and calls the rules that count its pulses.

use ledscope_model::Chain;
use ledscope_wave::Time;

use crate::base::limit::Limit;
use crate::base::place::Place;
use crate::record::context::RuleContext;
use crate::rules::protocol::grey_cycle::GreyCycle;
use crate::rules::protocol::grey_timing::GreyTiming;
use crate::rules::protocol::memory_clocks::MemoryClocks;
use crate::rules::protocol::row_clocks::RowClocks;
use crate::scan::burst::ClockBurst;
use crate::scan::grey_pulses::GreyPulses;
use crate::scan::pin_change::{PinChange, place_of};
use crate::setup::plan::Plan;

#[derive(Default)]
pub(crate) struct GreyClockRules {
    pulses: GreyPulses,
    timing: GreyTiming,
    cycle: GreyCycle,
    rows: RowClocks,
    memory: MemoryClocks,
    has_unclocked_picture: bool,
}

impl GreyClockRules {
    pub fn end_batch(
        &mut self,
        context: &mut RuleContext<'_>,
        chain: &Chain,
        burst: &ClockBurst<'_>,
    ) {
        self.pulse_until(context, chain, burst, u32::MAX);
        self.pulses.end_batch();
    }

    /// Takes the pulses before step `end` of the burst's batch.
    pub fn pulse_until(
        &mut self,
        context: &mut RuleContext<'_>,
        chain: &Chain,
        burst: &ClockBurst<'_>,
        end: u32,
    ) {
        let place = |step: u32| {
            let mut place = place_of(burst.batch, step);
            place.step += burst.first_step;
            place
        };
        let mut last_rise = self.pulses.last_rise;
        let rises = self.pulses.take_until(burst.batch, burst.packed, end);
        let Some(&first) = rises.first() else {
            return;
        };
        self.timing.on_pulse(context, place(first));

        let has_doubled_limit = context.plan.bound(Limit::GreyDoubledPeriod).is_some();
        if has_doubled_limit && chain.doubles_grey_clock() == Some(true) {
            for rise in rises.iter().map(|&step| place(step)) {
                if let Some(earlier) = last_rise.replace(rise.time) {
                    context.measure(Limit::GreyDoubledPeriod, rise.time - earlier, rise);
                }
            }
        }
    }

    /// Call before the model takes the change.
    pub fn on_control(&mut self, context: &mut RuleContext<'_>, chain: &Chain, change: PinChange) {
        let plan = context.plan;
        if plan.part().has_gsclk() {
            self.timing.on_control(context, &self.pulses, change);
            if plan.layout.has_oe {
                self.cycle.on_control(context, chain, &self.pulses, change);
            }
        } else if change.changed & plan.row_pins != 0 {
            self.rows
                .on_row_change(context, chain, &self.pulses, change);
        }
    }

    pub fn on_data_latch(&mut self, clk_period: Option<Time>) {
        self.memory.on_data_latch(&self.pulses, clk_period);
    }

    pub fn on_swap(&mut self, context: &mut RuleContext<'_>, chain: &Chain, change: PinChange) {
        self.timing.on_swap(context, &self.pulses, change);
        self.has_unclocked_picture |= self.memory.was_unclocked(context.plan);
        self.memory.on_swap(context, &self.pulses, change.at);
        self.rows.on_swap(context.plan, chain, &self.pulses);
    }

    pub fn on_reset(&mut self) {
        self.memory = MemoryClocks::default();
        self.rows.on_reset(&self.pulses);
    }

    pub fn on_stop(&mut self, context: &mut RuleContext<'_>, at: Place) {
        self.cycle.on_stop(context, &self.pulses, at);
    }

    pub fn on_gap(&mut self) {
        self.pulses.on_gap();
        self.timing = GreyTiming::default();
        self.cycle = GreyCycle::default();
        self.rows = RowClocks::default();
        self.memory = MemoryClocks::default();
    }

    /// Whether the clock is in the trace, and has never pulsed.
    pub fn is_dead(&self, plan: &Plan) -> bool {
        plan.grey_pin != 0 && self.pulses.count == 0
    }

    pub fn notes(&self, plan: &Plan, chain: &Chain) -> impl Iterator<Item = String> {
        let unclocked = self.has_unclocked_picture.then(|| {
            format!(
                "the grey-scale clock rests while a whole picture is sent; the {} needs it to store levels",
                plan.part().name
            )
        });
        self.rows.note(plan, chain).into_iter().chain(unclocked)
    }
}
