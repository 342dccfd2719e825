//! SDO against the part's delay.

use ledscope_model::Parameter;
use ledscope_wave::Time;

use crate::base::layout::Role;
use crate::base::limit::Limit;
use crate::base::rule::Severity;
use crate::record::tally::Tally;
use crate::rules::spec::{Example, LimitSpec, Loss, NoFigure, Requirement, RuleSpec, guaranteed};
use crate::scan::by_pin::{ListedStep, StepsByPin};
use crate::scan::clocked_steps::ClockedSteps;
use crate::scan::last_edges::EdgeTime;
use crate::scan::pin_change::place_of;
use crate::setup::plan::Plan;

pub const RULE: RuleSpec = RuleSpec {
    level: Severity::Error,
    checks: "SDO changes later after a rising CLK than the part may; on a TLC5947, after a falling one.",
    why: "Either this is not the chip's SDO, or its load is so heavy that the next chip's \
        setup time is at risk.",
    fix: "Check that the signal is the chip's own output, that --vdd is right, and that a chip \
        model's delays are the part's.",
    needs: &[],
    doubted_by: &[Loss::Clocks],
    limits: &[
        LimitSpec {
            limit: Limit::SdoRise,
            name: "CLK to SDO rising",
            edges: (Role::Clk, Role::Sdo),
            message: "SDO rises {} after CLK rises",
            figure: |plan| after_rising_clock(plan, Parameter::SdoRise),
        },
        LimitSpec {
            limit: Limit::SdoFall,
            name: "CLK to SDO falling",
            edges: (Role::Clk, Role::Sdo),
            message: "SDO falls {} after CLK rises",
            figure: |plan| after_rising_clock(plan, Parameter::SdoFall),
        },
        LimitSpec {
            limit: Limit::SdoAfterFall,
            name: "CLK falling to SDO",
            edges: (Role::Clk, Role::Sdo),
            message: "SDO changes {} after CLK falls",
            figure: after_falling_clock,
        },
    ],
    example: Example::Script {
        options: "",
        bad: &["frame 1234", "frame 5678 sdo-delay=45ns", "show 1us"],
        good: &["frame 1234", "frame 5678 sdo-delay=30ns", "show 1us"],
    },
};

fn after_rising_clock(plan: &Plan, parameter: Parameter) -> Result<Requirement, NoFigure> {
    if plan.part().sdo_on_falling_clock {
        return Err(NoFigure::Irrelevant);
    }
    guaranteed(plan, parameter)
}

fn after_falling_clock(plan: &Plan) -> Result<Requirement, NoFigure> {
    if !plan.part().sdo_on_falling_clock {
        return Err(NoFigure::Irrelevant);
    }
    let rise = guaranteed(plan, Parameter::SdoRise)?;
    let fall = guaranteed(plan, Parameter::SdoFall)?;
    Ok(if fall.time > rise.time { fall } else { rise })
}

/// `last_control` is the last change of a control pin before the stretch.
pub fn check(
    stretch: ClockedSteps<'_>,
    by_pin: &StepsByPin,
    last_control: EdgeTime,
    tally: &mut Tally,
) {
    let plan = stretch.plan;
    let controls_move_sdo = plan.part().loads_without_clock();
    let follows_falling_clock = plan.part().sdo_on_falling_clock;
    for &listed in by_pin.sdo.items() {
        let change = stretch.change(listed);
        let since_clock = stretch.since_clock(stretch.clocks_before(listed), change.at.time);
        if controls_move_sdo
            && let Some(since_control) = since_control(stretch, by_pin, last_control, listed)
            && since_clock.is_none_or(|since_clock| since_control <= since_clock)
        {
            continue;
        }
        if follows_falling_clock {
            let pins = (change.rose | change.fell) & plan.sdo_pins;
            if let Some(delay) = stretch.since_fall(listed, change).filter(|_| pins != 0) {
                tally.measure(plan, Limit::SdoAfterFall, delay, change.at, pins);
            }
            continue;
        }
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

fn since_control(
    stretch: ClockedSteps<'_>,
    by_pin: &StepsByPin,
    last_control: EdgeTime,
    listed: ListedStep,
) -> Option<Time> {
    let time_of = |step| place_of(stretch.batch, step).time;
    let controls = by_pin.controls.items();
    let earlier = &controls[..controls.partition_point(|control| control.step <= listed.step)];
    match earlier.last() {
        Some(control) => Some(time_of(listed.step) - time_of(control.step)),
        None => last_control.until(time_of(listed.step)),
    }
}

fn may_be_too_late(plan: &Plan, limit: Limit, delay: Option<Time>) -> bool {
    let (Some(bound), Some(delay)) = (plan.bound(limit), delay) else {
        return false;
    };
    !bound.thresholds.passes(limit.score(delay.ps()))
}
