//! SDO against the part's delay.

use ledscope_model::Parameter;
use ledscope_wave::Time;

use crate::base::layout::Role;
use crate::base::limit::Limit;
use crate::base::rule::Severity;
use crate::record::tally::Tally;
use crate::rules::spec::{Example, LimitSpec, RuleSpec, guaranteed};
use crate::scan::by_pin::ListedStep;
use crate::scan::clocked_steps::ClockedSteps;
use crate::setup::plan::Plan;

pub const RULE: RuleSpec = RuleSpec {
    level: Severity::Error,
    checks: "SDO changes later after a rising CLK than the part may.",
    why: "Either this is not the chip's SDO, or its load is so heavy that the next chip's \
        setup time is at risk.",
    fix: "Check that the signal is the chip's own output, that --vdd is right, and that a chip \
        model's delays are the part's.",
    needs: &[],
    limits: &[
        LimitSpec {
            limit: Limit::SdoRise,
            name: "CLK to SDO rising",
            edges: (Role::Clk, Role::Sdo),
            message: "SDO rises {} after CLK rises",
            figure: |plan| guaranteed(plan, Parameter::SdoRise),
        },
        LimitSpec {
            limit: Limit::SdoFall,
            name: "CLK to SDO falling",
            edges: (Role::Clk, Role::Sdo),
            message: "SDO falls {} after CLK rises",
            figure: |plan| guaranteed(plan, Parameter::SdoFall),
        },
    ],
    example: Example::Script {
        options: "",
        bad: &["frame 1234", "frame 5678 sdo-delay=45ns", "show 1us"],
        good: &["frame 1234", "frame 5678 sdo-delay=30ns", "show 1us"],
    },
};

/// `changes` are those of SDO in any lane.
pub fn check(stretch: ClockedSteps<'_>, changes: &[ListedStep], tally: &mut Tally) {
    let plan = stretch.plan;
    for &listed in changes {
        let change = stretch.change(listed);
        let since_clock = stretch.since_clock(stretch.clocks_before(listed), change.at.time);
        for (limit, pins) in [(Limit::SdoRise, change.rose), (Limit::SdoFall, change.fell)] {
            let pins = pins & plan.sdo_pins;
            if pins == 0 {
                continue;
            }
            if !change.with_clock {
                if let Some(delay) = since_clock {
                    tally.measure(plan, limit, delay, change.at, pins);
                }
            } else if plan.is_sampled() && may_be_too_late(plan, limit, since_clock) {
                // In one sample with CLK, this may be a late answer to the clock before.
                tally.doubt(plan, limit, Time::ZERO, change.at, pins);
            } else {
                tally.measure(plan, limit, Time::ZERO, change.at, pins);
            }
        }
    }
}

fn may_be_too_late(plan: &Plan, limit: Limit, delay: Option<Time>) -> bool {
    let (Some(bound), Some(delay)) = (plan.bound(limit), delay) else {
        return false;
    };
    !bound.thresholds.passes(limit.score(delay.ps()))
}
