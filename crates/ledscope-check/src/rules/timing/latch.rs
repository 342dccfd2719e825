//! The LE pulse and its distance from CLK.

use ledscope_model::{Latch, LeSetup, Parameter};
use ledscope_wave::Time;

use crate::base::layout::{CLK, LE, Role};
use crate::base::limit::Limit;
use crate::base::place::Place;
use crate::base::rule::Severity;
use crate::record::tally::Tally;
use crate::rules::needs::Need;
use crate::rules::spec::{
    Example, LimitSpec, NoFigure, Requirement, RuleSpec, guaranteed, if_given,
};
use crate::rules::timing::same_sample;
use crate::scan::by_pin::ListedStep;
use crate::scan::clocked_steps::ClockedSteps;
use crate::scan::last_edges::ControlEdges;
use crate::scan::pin_change::PinChange;
use crate::setup::plan::Plan;

pub const WIDTH: RuleSpec = RuleSpec {
    level: Severity::Error,
    checks: "A high LE pulse is shorter than the part's minimum, or a low one where the part \
        limits that too.",
    why: "The latch may keep some or all of the old frame.",
    fix: "Hold LE for more cycles of the system clock.",
    needs: &[Need::Le],
    doubted_by: &[],
    limits: &[
        LimitSpec {
            limit: Limit::LeHigh,
            name: "LE high",
            edges: (Role::Le, Role::Le),
            message: "LE is high for {}",
            figure: |plan| guaranteed(plan, Parameter::LeWidth),
        },
        LimitSpec {
            limit: Limit::LeLow,
            name: "LE low",
            edges: (Role::Le, Role::Le),
            message: "LE is low for {}",
            figure: |plan| if_given(plan, Parameter::LeLow),
        },
    ],
    example: Example::Script {
        options: "",
        bad: &["frame 1234 le-width=4ns", "show 1us"],
        good: &["frame 1234 le-width=20ns", "show 1us"],
    },
};

pub const SETUP: RuleSpec = RuleSpec {
    level: Severity::Error,
    checks: "LE rises too soon after a rising CLK, or in the same step. For parts whose datasheet \
        measures it so (TI's TLC591x and TLC592x, Macroblock), LE falls too shortly before a rising CLK. Some parts also limit \
        how soon CLK rises after LE does, or how soon LE rises after CLK falls.",
    why: "The register is still moving, so the latch can take a frame that is one bit off.",
    fix: "Finish the last clock first, pulse LE while CLK is low, and wait before the next \
        clock.",
    needs: &[Need::Le],
    doubted_by: &[],
    limits: &[
        LimitSpec {
            limit: Limit::LeRiseSetup,
            name: "LE setup",
            edges: (Role::Clk, Role::Le),
            message: "LE rises {} after CLK rises",
            figure: |plan| setup_time(plan, LeSetup::ClockToRise),
        },
        LimitSpec {
            limit: Limit::LeFallSetup,
            name: "LE setup to CLK",
            edges: (Role::Le, Role::Clk),
            message: "LE falls {} before CLK rises",
            figure: |plan| setup_time(plan, LeSetup::FallToClock),
        },
        LimitSpec {
            limit: Limit::LeRiseToClk,
            name: "LE rising to CLK",
            edges: (Role::Le, Role::Clk),
            message: "LE rises {} before CLK rises",
            figure: |plan| if_given(plan, Parameter::LeRiseSetup),
        },
        LimitSpec {
            limit: Limit::ClkFallToLe,
            name: "CLK falling to LE rising",
            edges: (Role::Clk, Role::Le),
            message: "CLK has been low for {} when LE rises",
            figure: |plan| if_given(plan, Parameter::ClkFallToLe),
        },
    ],
    example: Example::Script {
        options: "",
        bad: &["frame 1234 le-setup=0", "show 1us"],
        good: &["frame 1234 le-setup=10ns", "show 1us"],
    },
};

pub const HOLD: RuleSpec = RuleSpec {
    level: Severity::Error,
    checks: "For parts with an LE hold time: LE falls too soon after a rising CLK. On a chip with commands, \
        a rising LE counts too.",
    why: "The last bit has not reached the latch when it closes.",
    fix: "Keep LE high for longer after the last clock.",
    needs: &[Need::Le],
    doubted_by: &[],
    limits: &[
        LimitSpec {
            limit: Limit::LeHold,
            name: "LE hold",
            edges: (Role::Clk, Role::Le),
            message: "LE falls {} after CLK rises",
            figure: hold_time,
        },
        LimitSpec {
            limit: Limit::ClkToLeRise,
            name: "LE hold before rising",
            edges: (Role::Clk, Role::Le),
            message: "LE rises {} after CLK rises",
            figure: |plan| if_given(plan, Parameter::LeRiseHold),
        },
    ],
    example: Example::Script {
        options: "--part tlc5926",
        bad: &[
            "part tlc5926",
            "shift 091a 15",
            "le on",
            "clocks 1 clk-high=10ns",
            "le off",
            "show 1us",
        ],
        good: &[
            "part tlc5926",
            "shift 091a 15",
            "le on",
            "clocks 1",
            "le off",
            "show 1us",
        ],
    },
};

pub const RACE: RuleSpec = RuleSpec {
    level: Severity::Warning,
    checks: "LE falls closer to a rising CLK than the LE setup time, on either side. The limit is \
        assumed: ST gives none.",
    why: "The latch closes while the register shifts, so it may hold the frame from before or \
        after that clock.",
    fix: "Let LE fall while CLK is idle, and start the next frame a cycle later.",
    needs: &[Need::Le],
    doubted_by: &[],
    limits: &[
        LimitSpec {
            limit: Limit::LeFallAfter,
            name: "CLK to LE falling",
            edges: (Role::Clk, Role::Le),
            message: "LE falls {} after CLK rises",
            figure: race_after_clock,
        },
        LimitSpec {
            limit: Limit::LeFallBefore,
            name: "LE falling to CLK",
            edges: (Role::Le, Role::Clk),
            message: "LE falls {} before CLK rises",
            figure: race_distance,
        },
    ],
    example: Example::Script {
        options: "",
        bad: &["frame 1234 le-to-clk=5ns", "frame 5678", "show 1us"],
        good: &["frame 1234 le-to-clk=50ns", "frame 5678", "show 1us"],
    },
};

/// A datasheet measures LE setup between one of two pairs of edges.
fn setup_time(plan: &Plan, edges: LeSetup) -> Result<Requirement, NoFigure> {
    if plan.part().le_setup != edges {
        return Err(NoFigure::Irrelevant);
    }
    guaranteed(plan, Parameter::LeSetup)
}

/// Only a datasheet that measures setup from LE falling is expected to give a hold time too.
fn hold_time(plan: &Plan) -> Result<Requirement, NoFigure> {
    if plan.part().le_setup == LeSetup::ClockToRise {
        if_given(plan, Parameter::LeHold)
    } else {
        guaranteed(plan, Parameter::LeHold)
    }
}

/// Assumed for a transparent latch whose datasheet says nothing about LE falling.
fn race_distance(plan: &Plan) -> Result<Requirement, NoFigure> {
    if plan.part().latch != Latch::Transparent {
        return Err(NoFigure::Irrelevant);
    }
    let setup = setup_time(plan, LeSetup::ClockToRise)?;
    let citation = format!("assumed equal to {}", setup.citation);
    Ok(Requirement::new(setup.time, citation))
}

fn race_after_clock(plan: &Plan) -> Result<Requirement, NoFigure> {
    if plan.part().limit(Parameter::LeHold).is_some() {
        return Err(NoFigure::Irrelevant);
    }
    race_distance(plan)
}

/// `since_clock` is the time since the last rising CLK, which may be in this very step.
#[inline(always)]
pub fn on_change(
    plan: &Plan,
    change: PinChange,
    since_clock: Option<Time>,
    edges: &ControlEdges,
    tally: &mut Tally,
) {
    let at = change.at;
    if change.rose & LE != 0 {
        if change.is_in_clock_sample(plan) {
            on_rise_in_clock_sample(plan, change, tally);
        } else if let Some(setup) = since_clock {
            tally.measure(plan, Limit::LeRiseSetup, setup, at, 0);
            tally.measure(plan, Limit::ClkToLeRise, setup, at, 0);
        }
        if let Some(low) = edges.le_fall.until(at.time) {
            tally.measure(plan, Limit::LeLow, low, at, 0);
        }
    } else if change.fell & LE != 0 {
        if let Some(high) = edges.le_rise.until(at.time) {
            tally.measure(plan, Limit::LeHigh, high, at, 0);
        }
        if change.is_in_clock_sample(plan) {
            let setup = first_with_bound(plan, Limit::LeFallSetup, Limit::LeFallBefore);
            let hold = first_with_bound(plan, Limit::LeHold, Limit::LeFallAfter);
            same_sample::judge(plan, tally, setup, hold, change);
        } else if let Some(hold) = since_clock {
            tally.measure(plan, Limit::LeHold, hold, at, 0);
            tally.measure(plan, Limit::LeFallAfter, hold, at, 0);
        }
    }
}

fn on_rise_in_clock_sample(plan: &Plan, change: PinChange, tally: &mut Tally) {
    if plan.bound(Limit::LeRiseToClk).is_some() {
        let hold = first_with_bound(plan, Limit::ClkToLeRise, Limit::LeRiseSetup);
        same_sample::judge(plan, tally, Limit::LeRiseToClk, hold, change);
    } else {
        // LE before CLK would be legal.
        tally.doubt(plan, Limit::LeRiseSetup, Time::ZERO, change.at, 0);
    }
}

/// For a part that limits the time from CLK falling to LE rising.
pub fn on_rise_after_fall(stretch: ClockedSteps<'_>, listed: ListedStep, tally: &mut Tally) {
    let change = stretch.change(listed);
    if change.rose & LE == 0 {
        return;
    }
    let low_for = if change.after.high & CLK != 0 {
        Some(Time::ZERO)
    } else {
        stretch.since_fall(listed, change)
    };
    if let Some(time) = low_for {
        tally.measure(stretch.plan, Limit::ClkFallToLe, time, change.at, 0);
    }
}

fn first_with_bound(plan: &Plan, datasheets: Limit, assumed: Limit) -> Limit {
    match plan.bound(datasheets) {
        Some(_) => datasheets,
        None => assumed,
    }
}

/// The first rising CLK after a change of any control pin.
#[inline(always)]
pub fn on_clock(plan: &Plan, rise: Place, edges: &ControlEdges, tally: &mut Tally) {
    if edges.le_just_fell
        && let Some(setup) = edges.le_fall.until(rise.time)
    {
        tally.measure(plan, Limit::LeFallSetup, setup, rise, 0);
        tally.measure(plan, Limit::LeFallBefore, setup, rise, 0);
    }
    if edges.le_just_rose
        && let Some(setup) = edges.le_rise.until(rise.time)
    {
        tally.measure(plan, Limit::LeRiseToClk, setup, rise, 0);
    }
}
