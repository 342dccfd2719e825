//! The PWM cycle of a chip with GSCLK: it starts as BLANK falls, and does not repeat by itself.

use ledscope_model::{Chain, GreyScale};

use crate::base::layout::{LE, OE};
use crate::base::place::Place;
use crate::base::rule::{Rule, Severity};
use crate::base::words::counted;
use crate::record::context::RuleContext;
use crate::record::tally::Proof;
use crate::rules::needs::Need;
use crate::rules::spec::{Example, RuleSpec};
use crate::scan::grey_pulses::GreyPulses;
use crate::scan::pin_change::PinChange;
use crate::setup::plan::Plan;

pub const LENGTH: RuleSpec = RuleSpec {
    level: Severity::Warning,
    checks: "BLANK ends a PWM cycle after fewer GSCLK pulses than a latched level, or stays low for \
        more than two cycles' worth of them.",
    why: "Levels above the count all look the same. A cycle does not repeat by itself, so after it \
        the LEDs are dark until BLANK pulses.",
    fix: "Pulse BLANK after each whole cycle of GSCLK, which is 4,096 pulses on a TLC5940.",
    needs: &[Need::PwmCycle, Need::GreyClock, Need::Oe],
    doubted_by: &[],
    limits: &[],
    example: Example::Script {
        options: "--part tlc5940",
        bad: &[
            "part tlc5940",
            "levels 3000",
            "oe on",
            "grey 1024",
            "oe off",
        ],
        good: &[
            "part tlc5940",
            "levels 3000",
            "oe on",
            "grey 4096",
            "oe off",
        ],
    },
};

pub const LATCH: RuleSpec = RuleSpec {
    level: Severity::Warning,
    checks: "On a chip with GSCLK, XLAT latches levels while BLANK is low and a PWM cycle is running.",
    why: "New levels take effect at once. An output whose new level is below the count stays on to \
        the end of the cycle, which shows as a flash.",
    fix: "Pulse XLAT while BLANK is high.",
    needs: &[Need::PwmCycle, Need::Oe],
    doubted_by: &[],
    limits: &[],
    example: Example::Script {
        options: "--part tlc5940",
        bad: &[
            "part tlc5940",
            "levels 3000",
            "oe on",
            "grey 96",
            "levels 10",
            "grey 4000",
            "oe off",
        ],
        good: &[
            "part tlc5940",
            "levels 3000",
            "oe on",
            "grey 4096",
            "oe off",
            "levels 10",
        ],
    },
};

#[derive(Default)]
pub struct GreyCycle {
    /// While BLANK is low: the pulses before it went so.
    start: Option<u64>,
    /// BLANK was seen to fall, so no pulse of this cycle is missing from the count.
    is_whole: bool,
}

impl GreyCycle {
    /// Call before the model takes the change.
    pub fn on_control(
        &mut self,
        context: &mut RuleContext<'_>,
        chain: &Chain,
        pulses: &GreyPulses,
        change: PinChange,
    ) {
        let plan = context.plan;
        let is_low = change.after.low() & OE != 0;
        match (self.start, is_low) {
            (None, true) => {
                self.start = Some(pulses.count);
                self.is_whole = change.fell & OE != 0;
            }
            (Some(start), false) => {
                let count = pulses.count - start;
                check_overrun(context, count, change.at);
                if self.is_whole && change.rose & OE != 0 {
                    let proof = Proof::unless(pulses.may_be_lost(plan));
                    check_reach(context, chain, count, proof, change.at);
                }
                self.start = None;
            }
            (None, false) | (Some(_), true) => {}
        }

        let latches_levels = change.rose & LE != 0 && change.after.high & plan.vprg_pin == 0;
        if latches_levels && self.is_running(plan, pulses) {
            let in_doubt = plan.is_sampled() && change.changed & OE != 0;
            context.flag_as(
                Proof::unless(in_doubt),
                Rule::LatchMidCycle,
                change.at,
                || "XLAT rises while BLANK is low, inside a PWM cycle".into(),
            );
        }
    }

    /// Without GSCLK in the trace, a cycle runs whenever BLANK is low.
    fn is_running(&self, plan: &Plan, pulses: &GreyPulses) -> bool {
        self.start.is_some_and(|start| {
            plan.grey_pin == 0 || (1..cycle_clocks(plan)).contains(&(pulses.count - start))
        })
    }

    /// The recording stops.
    pub fn on_stop(&self, context: &mut RuleContext<'_>, pulses: &GreyPulses, at: Place) {
        if let Some(start) = self.start {
            check_overrun(context, pulses.count - start, at);
        }
    }
}

fn cycle_clocks(plan: &Plan) -> u64 {
    let table = plan.part().grey_scale();
    table
        .and_then(|table: &GreyScale| table.cycle_clocks)
        .unwrap_or(0)
        .into()
}

fn check_overrun(context: &mut RuleContext<'_>, count: u64, at: Place) {
    let cycle = cycle_clocks(context.plan);
    if count > 2 * cycle {
        context.flag(Rule::GreyCycle, at, || {
            format!("BLANK stays low for {count} GSCLK pulses, but the LEDs are dark after {cycle}")
        });
    }
}

fn check_reach(context: &mut RuleContext<'_>, chain: &Chain, count: u64, proof: Proof, at: Place) {
    // Where GSCLK runs freely, BLANK's own pulse takes a few of a cycle's clocks.
    let cycle = cycle_clocks(context.plan);
    if count >= cycle - cycle / 100 {
        return;
    }
    let levels = chain.picture().iter().flatten().flatten();
    let highest = levels.flatten().copied().max().unwrap_or(0);
    if count < u64::from(highest) {
        context.flag_as(proof, Rule::GreyCycle, at, || {
            let pulses = counted(count, "GSCLK pulse");
            format!("BLANK rises after {pulses}, but a level of {highest} is latched")
        });
    }
}
