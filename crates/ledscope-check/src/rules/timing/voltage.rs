//! What an oscilloscope shows between a pin's input thresholds.

use ledscope_model::Parameter;
use ledscope_wave::{Batch, Time, Transit, TransitKind};

use crate::base::layout::{CLK, LE, Role};
use crate::base::limit::Limit;
use crate::base::place::Place;
use crate::base::rule::{Rule, Severity};
use crate::record::tally::{Proof, Tally};
use crate::rules::needs::Need;
use crate::rules::spec::{Example, LimitSpec, NoFigure, Requirement, RuleSpec, guaranteed};
use crate::setup::plan::Plan;

const TITLES: &str = "Time (us),CLK (V),SDI (V),LE (V)";
const ONE_BIT: &str = "--bits 1";

/// One bit, shifted and latched.
const CLEAN: &[&str] = &[
    TITLES,
    "0,0,3.3,0",
    "10,3.3,3.3,0",
    "20,0,3.3,0",
    "30,0,3.3,3.3",
    "30.1,0,3.3,3.3",
    "40,0,3.3,0",
];

pub const CLK_EDGE: RuleSpec = RuleSpec {
    level: Severity::Error,
    checks: "CLK rises or falls more slowly than the part allows. The time between the input \
        thresholds is measured, against their share of the datasheet's time from 10% to 90%.",
    why: "On a slow edge, noise can clock a chip twice, and the chips of a chain switch at \
        different times, so one takes its neighbour's next bit.",
    fix: "Drive CLK with a push-pull output or a buffer, not through a pull-up or a large \
        resistor, and take capacitance off the line.",
    needs: &[Need::ClockInVolts, Need::TwoThresholds],
    doubted_by: &[],
    limits: &[
        LimitSpec {
            limit: Limit::ClkRise,
            name: "CLK rise",
            edges: (Role::Clk, Role::Clk),
            message: "CLK takes {} to rise between its thresholds",
            figure: time_between_thresholds,
        },
        LimitSpec {
            limit: Limit::ClkFall,
            name: "CLK fall",
            edges: (Role::Clk, Role::Clk),
            message: "CLK takes {} to fall between its thresholds",
            figure: time_between_thresholds,
        },
    ],
    example: Example::Table {
        options: ONE_BIT,
        bad: &[
            TITLES,
            "0,0,3.3,0",
            "4,1.1,3.3,0",
            "7,1.7,3.3,0",
            "10,2.4,3.3,0",
            "20,0,3.3,0",
            "30,0,3.3,3.3",
            "30.1,0,3.3,3.3",
            "40,0,3.3,0",
        ],
        good: CLEAN,
    },
};

pub const TURN_BACK: RuleSpec = RuleSpec {
    level: Severity::Error,
    checks: "A voltage turns back between the input thresholds, on CLK or LE, or on another \
        input while CLK rises. It also fires if an input stays between them to the end.",
    why: "Between its thresholds a chip may read either level, so it may take a clock, a latch \
        or a bit that was not meant, or miss one that was.",
    fix: "If every pulse falls short, the driver's supply is too low for the chip's: shift the \
        level. If edges ring, add a series resistor at the driver. First rule out the probe: \
        shorten its ground lead, and check its attenuation.",
    needs: &[Need::Volts, Need::TwoThresholds],
    doubted_by: &[],
    limits: &[],
    example: Example::Table {
        options: ONE_BIT,
        bad: &[
            TITLES,
            "0,0,3.3,0",
            "10,3.3,3.3,0",
            "20,0,3.3,0",
            "25,1.9,3.3,0",
            "25.1,0,3.3,0",
            "30,0,3.3,3.3",
            "40,0,3.3,0",
        ],
        good: CLEAN,
    },
};

pub const STRAY_TURN_BACK: RuleSpec = RuleSpec {
    level: Severity::Warning,
    checks: "A voltage turns back between the input thresholds on SDI, OE or a row line while \
        CLK does not rise, or on SDO.",
    why: "No bit is taken then, but the LEDs may flash, and the ringing or crosstalk may meet a \
        clock another time.",
    fix: "Add a series resistor at the driver, and route the line beside ground rather than \
        beside CLK.",
    needs: &[Need::Volts, Need::TwoThresholds],
    doubted_by: &[],
    limits: &[],
    example: Example::Table {
        options: ONE_BIT,
        bad: &[
            TITLES,
            "0,0,3.3,0",
            "10,3.3,3.3,0",
            "20,0,3.3,0",
            "25,0,1.9,0",
            "25.1,0,3.3,0",
            "30,0,3.3,3.3",
            "40,0,3.3,0",
        ],
        good: CLEAN,
    },
};

/// A datasheet's edge covers 80% of the swing. Thresholds at 30% and 70% lie half of that apart.
fn time_between_thresholds(plan: &Plan) -> Result<Requirement, NoFigure> {
    let whole = guaranteed(plan, Parameter::ClkEdge)?;
    let low = i64::from(plan.input_thresholds.low().millivolts());
    let high = i64::from(plan.input_thresholds.high().millivolts());
    let swing = if plan.has_given_thresholds {
        low + high
    } else {
        (plan.part().vdd() * 1000.0).round() as i64
    };
    let share = Time::from_ps(whole.time.ps() * (high - low) * 10 / (swing * 8));
    let citation = format!("{}: {} from 10% to 90%", whole.citation, whole.time);
    Ok(Requirement::new(share.min(whole.time), citation))
}

pub fn check(plan: &Plan, batch: Batch<'_>, tally: &mut Tally) {
    for transit in batch.transits {
        let end = transit.time + transit.duration;
        let at = Place {
            time: transit.time,
            step: batch.steps.partition_point(|step| step.time() <= end) as u64,
        };
        let at_end = Place { time: end, ..at };
        let pin = 1 << transit.pin;
        match transit.kind {
            TransitKind::Edge if pin != CLK => {}
            TransitKind::Edge if transit.rising => {
                tally.measure(plan, Limit::ClkRise, transit.duration, at_end, 0);
            }
            TransitKind::Edge => tally.measure(plan, Limit::ClkFall, transit.duration, at_end, 0),
            TransitKind::TurnedBack(volts) => {
                let moves = if transit.rising { "rises" } else { "falls" };
                let is_read = pin & (CLK | LE) != 0 || transit.rose_meanwhile & CLK != 0;
                tally.flag(
                    plan,
                    rule_for(plan, pin, is_read),
                    Proof::Certain,
                    at,
                    || describe(plan, transit, &format!("{moves} to {volts} and turns back")),
                );
            }
            TransitKind::Stayed(volts) => {
                tally.flag(plan, rule_for(plan, pin, true), Proof::Certain, at, || {
                    describe(plan, transit, &format!("stays at {volts} to the end"))
                });
            }
        }
    }
}

/// `is_read`: whether a chip acts on the pin meanwhile. What reads SDO is not known.
fn rule_for(plan: &Plan, pin: u64, is_read: bool) -> Rule {
    if is_read && pin & plan.sdo_pins == 0 {
        Rule::TurnBack
    } else {
        Rule::StrayTurnBack
    }
}

fn describe(plan: &Plan, transit: &Transit, what: &str) -> String {
    let pin = &plan.pin_labels[transit.pin];
    let low = plan.input_thresholds.low();
    let high = plan.input_thresholds.high();
    format!("{pin} {what}, between the thresholds of {low} and {high}")
}
