//! The OE pulse.

use ledscope_model::Parameter;

use crate::base::layout::{OE, Role};
use crate::base::limit::Limit;
use crate::base::rule::Severity;
use crate::record::tally::Tally;
use crate::rules::spec::{Example, LimitSpec, RuleSpec, guaranteed};
use crate::scan::last_edges::ControlEdges;
use crate::scan::pin_change::PinChange;
use crate::setup::plan::Plan;

pub const WIDTH: RuleSpec = RuleSpec {
    level: Severity::Error,
    checks: "A low OE pulse is shorter than the part's minimum, also inside a key.",
    why: "The outputs do not reach their set current, so the lowest brightness is uneven, and \
        a key may be missed.",
    fix: "Give the shortest PWM slot at least the minimum. Inside a key, stretch the clock \
        period in which OE is low.",
    needs: &[],
    limits: &[LimitSpec {
        limit: Limit::OeLow,
        name: "OE low",
        edges: (Role::Oe, Role::Oe),
        message: "OE is low for {}",
        figure: |plan| guaranteed(plan, Parameter::OeWidth),
    }],
    example: Example::Script {
        options: "",
        bad: &["frame 1234", "show 40ns"],
        good: &["frame 1234", "show 100ns"],
    },
};

#[inline(always)]
pub fn on_change(plan: &Plan, change: PinChange, edges: &ControlEdges, tally: &mut Tally) {
    if change.rose & OE != 0
        && let Some(low) = edges.oe_fall.until(change.at.time)
    {
        tally.measure(plan, Limit::OeLow, low, change.at, 0);
    }
}
