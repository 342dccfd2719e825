//! The power estimate against the datasheet's ratings.

use ledscope_wave::Time;

use crate::base::place::Place;
use crate::base::rule::{Rule, Severity};
use crate::record::context::RuleContext;
use crate::record::lights::Lights;
use crate::record::power_estimate::{Load, PowerEstimate};
use crate::rules::needs::Need;
use crate::rules::spec::{Example, RuleSpec};

const ALL_LIT: &[&str] = &["frame ffff", "show 1ms"];

pub const OPERATING_RANGE: RuleSpec = RuleSpec {
    level: Severity::Warning,
    checks: "With --rext, the estimate leaves the recommended conditions. That is the output \
        current, the air's or the junction's temperature, or an output voltage that is too high, \
        under the dropout, or high enough to read as a short.",
    why: "Outside them the datasheet promises nothing: LEDs get uneven currents, a detection may \
        lie, and a hot chip ages.",
    fix: "Choose R-EXT from the part's table, and an LED supply about 1 V above the LEDs' \
        forward voltage.",
    needs: &[Need::Rext, Need::LedSupply],
    doubted_by: &[],
    limits: &[],
    example: Example::Script {
        options: "--rext 220 --vled 3.8 --vf 2.1 --package so24 --ambient 50",
        bad: ALL_LIT,
        good: &["frame 00ff", "show 1ms"],
    },
};

pub const ABSOLUTE_MAXIMUM: RuleSpec = RuleSpec {
    level: Severity::Error,
    checks: "With --rext, the estimate is past an absolute maximum. That is an output's current or \
        voltage, or the junction's temperature, which must also stay under the thermal shutdown.",
    why: "The chip may be destroyed, or turn its outputs off to save itself.",
    fix: "Use a larger R-EXT, a lower LED supply, fewer LEDs at once, or a package that cools \
        better.",
    needs: &[Need::Rext, Need::LedSupply, Need::Maxima],
    doubted_by: &[],
    limits: &[],
    example: Example::Script {
        options: "--rext 220 --vled 4.2 --vf 2.1 --ambient 50",
        bad: ALL_LIT,
        good: &["frame 000f", "show 1ms"],
    },
};

/// The estimate is an average over the trace, so its findings stand at the trace's `start`.
pub fn on_end(context: &mut RuleContext<'_>, lights: &Lights, start: Time, end: Time) {
    let plan = context.plan;
    if !plan.runs(Rule::OperatingRange) {
        return;
    }
    let load = Load::new(lights, context.history, start, end);
    let Some(estimate) = PowerEstimate::new(plan.part(), &plan.options.board, &load) else {
        return;
    };
    // No one step is to blame, so there is no excerpt.
    let at = Place {
        time: start,
        step: u64::MAX,
    };
    for concern in &estimate.concerns {
        let rule = if concern.is_past_maximum() {
            Rule::AbsoluteMaximum
        } else {
            Rule::OperatingRange
        };
        context.flag(rule, at, || concern.to_string());
    }
}
