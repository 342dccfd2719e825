//! The OE pulse.

use ledscope_model::Parameter;
use ledscope_wave::Time;

use crate::base::layout::{LE, OE, Role};
use crate::base::limit::Limit;
use crate::base::rule::Severity;
use crate::record::tally::Tally;
use crate::rules::spec::{
    Example, LimitSpec, NoFigure, Requirement, RuleSpec, guaranteed, if_given,
};
use crate::scan::last_edges::ControlEdges;
use crate::scan::pin_change::PinChange;
use crate::setup::plan::Plan;

pub const WIDTH: RuleSpec = RuleSpec {
    level: Severity::Error,
    checks: "A low OE pulse is shorter than the part's minimum, also inside a key; or a high one, where the part \
        limits that. On a TLC5947, BLANK also must not fall too soon after XLAT rises.",
    why: "The outputs do not reach their set current, so the lowest brightness is uneven, and \
        a key may be missed.",
    fix: "Give the shortest PWM slot at least the minimum. Inside a key, stretch the clock \
        period in which OE is low.",
    needs: &[],
    doubted_by: &[],
    limits: &[
        LimitSpec {
            limit: Limit::OeLow,
            name: "OE low",
            edges: (Role::Oe, Role::Oe),
            message: "OE is low for {}",
            figure: low_time,
        },
        LimitSpec {
            limit: Limit::OeHigh,
            name: "OE high",
            edges: (Role::Oe, Role::Oe),
            message: "OE is high for {}",
            figure: |plan| if_given(plan, Parameter::OeHigh),
        },
        LimitSpec {
            limit: Limit::LeToOe,
            name: "LE rising to OE falling",
            edges: (Role::Le, Role::Oe),
            message: "OE falls {} after LE rises",
            figure: |plan| if_given(plan, Parameter::LeToOe),
        },
    ],
    example: Example::Script {
        options: "",
        bad: &["frame 1234", "show 40ns"],
        good: &["frame 1234", "show 100ns"],
    },
};

/// A chip that makes its own PWM is not dimmed by short pulses, so it needs no figure for them.
fn low_time(plan: &Plan) -> Result<Requirement, NoFigure> {
    if plan.part().has_levels() {
        return if_given(plan, Parameter::OeWidth);
    }
    guaranteed(plan, Parameter::OeWidth)
}

#[inline(always)]
pub fn on_change(plan: &Plan, change: PinChange, edges: &ControlEdges, tally: &mut Tally) {
    if change.rose & OE != 0
        && let Some(low) = edges.oe_fall.until(change.at.time)
    {
        tally.measure(plan, Limit::OeLow, low, change.at, 0);
    }
    if change.fell & OE != 0 {
        if let Some(high) = edges.oe_rise.until(change.at.time) {
            tally.measure(plan, Limit::OeHigh, high, change.at, 0);
        }
        if change.rose & LE != 0 {
            tally.measure(plan, Limit::LeToOe, Time::ZERO, change.at, 0);
        } else if let Some(setup) = edges.le_rise.until(change.at.time) {
            tally.measure(plan, Limit::LeToOe, setup, change.at, 0);
        }
    }
}
