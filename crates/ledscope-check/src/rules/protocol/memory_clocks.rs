//! The grey-scale clocks that a frame memory needs to store its data.

use ledscope_wave::Time;

use crate::base::place::Place;
use crate::base::rule::{Rule, Severity};
use crate::base::words::counted;
use crate::record::context::RuleContext;
use crate::record::tally::Proof;
use crate::rules::needs::Need;
use crate::rules::spec::{Example, RuleSpec};
use crate::scan::grey_pulses::GreyPulses;
use crate::setup::plan::Plan;

pub const RULE: RuleSpec = RuleSpec {
    level: Severity::Error,
    checks: "On a chip with frame memory, the grey-scale clock is too slow for CLK, or has too few \
        pulses between the last data latch and the swap.",
    why: "That clock moves each level into the memory, so levels are lost or the last ones come late.",
    fix: "Keep the grey-scale clock running while data is sent and for a while after it, or slow \
        CLK down.",
    needs: &[Need::FrameMemory, Need::MemoryClocks, Need::GreyClock],
    doubted_by: &[],
    limits: &[],
    example: Example::Script {
        options: "--part mbi5153",
        bad: &[
            "part mbi5153",
            "levels 100",
            "grey 20",
            "wait 1us",
            "command 2",
        ],
        good: &[
            "part mbi5153",
            "levels 100",
            "grey 50",
            "wait 1us",
            "command 2",
        ],
    },
};

/// What the picture that is being sent has had.
#[derive(Default)]
pub struct MemoryClocks {
    pulses_at_first_latch: Option<u64>,
    pulses_at_last_latch: Option<u64>,
    shortest_clk_period: Option<Time>,
    shortest_grey_period: Option<Time>,
}

impl MemoryClocks {
    /// `clk_period` is that of the latch's last clock.
    pub fn on_data_latch(&mut self, pulses: &GreyPulses, clk_period: Option<Time>) {
        self.pulses_at_first_latch.get_or_insert(pulses.count);
        self.pulses_at_last_latch = Some(pulses.count);
        keep_shorter(&mut self.shortest_clk_period, clk_period);
        keep_shorter(&mut self.shortest_grey_period, pulses.last_period);
    }

    /// Whether no pulse came between the picture's data latches, on a chip that needs them there.
    pub fn was_unclocked(&self, plan: &Plan) -> bool {
        let table = plan.part().frame_memory();
        table.is_some_and(|table| table.max_period_ratio.is_some())
            && plan.grey_pin != 0
            && self.pulses_at_first_latch.is_some()
            && self.pulses_at_first_latch == self.pulses_at_last_latch
    }

    pub fn on_swap(&mut self, context: &mut RuleContext<'_>, pulses: &GreyPulses, at: Place) {
        let mut picture = std::mem::take(self);
        let plan = context.plan;
        let (Some(table), Some(at_latch)) =
            (plan.part().frame_memory(), picture.pulses_at_last_latch)
        else {
            return;
        };
        let proof = Proof::unless(pulses.may_be_lost(plan));

        let count = pulses.count - at_latch;
        if let Some(least) = table.clocks_before_swap
            && count < u64::from(least)
        {
            context.flag_as(proof, Rule::MemoryClocks, at, || {
                let clocks = counted(count, "grey-scale clock");
                format!(
                    "the swap follows the last data latch after {clocks}; the minimum is {least}"
                )
            });
        }

        keep_shorter(&mut picture.shortest_grey_period, pulses.last_period);
        if let Some(ratio) = table.max_period_ratio
            && let Some(grey) = picture.shortest_grey_period
            && let Some(clk) = picture.shortest_clk_period
        {
            // The shortest of sampled periods is up to a sample short of the true one.
            let sample = plan.sampling.map_or(Time::ZERO, |it| it.period.duration());
            if grey.ps() > (clk + sample).ps().saturating_mul(ratio.into()) {
                context.flag_as(proof, Rule::MemoryClocks, at, || {
                    format!(
                        "the grey-scale clock's period is {grey}, over {ratio} times CLK's {clk}"
                    )
                });
            }
        }
    }
}

fn keep_shorter(shortest: &mut Option<Time>, period: Option<Time>) {
    *shortest = shortest.iter().copied().chain(period).min();
}
