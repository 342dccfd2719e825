//! Pins that lose their level.

use ledscope_wave::{Batch, Levels};

use crate::base::layout::{CLK, OE, Role, rising};
use crate::base::place::Place;
use crate::base::rule::{Rule, Severity};
use crate::record::context::RuleContext;
use crate::record::tally::{Proof, Tally};
use crate::rules::spec::{Example, RuleSpec};
use crate::scan::by_pin::StepWithUnknown;
use crate::scan::pin_change::place_of;
use crate::setup::plan::Plan;
use crate::setup::same_step::input_at_edge;

pub const RULE: RuleSpec = RuleSpec {
    level: Severity::Error,
    checks: "SDI is unknown at a rising CLK, or CLK, LE or OE turns unknown. Unknown levels \
        before a pin's first known one do not count. On a panel, it also fires if a frame is \
        lit with an unknown row line.",
    why: "In hardware the level is 0 or 1, and the simulation cannot say which.",
    fix: "Trace the x back to a register without reset, a memory read out of range, or two \
        drivers on one net.",
    needs: &[],
    doubted_by: &[],
    limits: &[],
    example: Example::Script {
        options: "",
        bad: &["frame 12x4", "frame 1234", "show 1us"],
        good: &["frame 1204", "frame 1234", "show 1us"],
    },
};

pub fn check(plan: &Plan, batch: Batch<'_>, steps: &[StepWithUnknown], tally: &mut Tally) {
    for &StepWithUnknown { step, known } in steps {
        let before = batch.levels_before(step as usize);
        let after = batch.steps[step as usize].levels();
        let at = place_of(batch, step);

        let turned_unknown = after.unknown & !before.unknown & known;
        for role in [Role::Clk, Role::Le, Role::Oe, Role::GreyClock, Role::Vprg] {
            if turned_unknown != 0 && turned_unknown & plan.layout.mask(role) != 0 {
                tally.flag(plan, Rule::UnknownLevel, Proof::Certain, at, || {
                    format!("{role} turns unknown")
                });
            }
        }

        let inputs = input_at_edge(plan.is_sampled(), before, after);
        let unknown_data = inputs.unknown & plan.sdi_pins & known;
        if unknown_data != 0 && rising(before, after) & CLK != 0 {
            let lane = unknown_data.trailing_zeros() as usize - plan.layout.pins(Role::Sdi).start;
            tally.flag(plan, Rule::UnknownLevel, Proof::Certain, at, || {
                format!("SDI{} is unknown when CLK rises", plan.in_lane(lane))
            });
        }
    }
}

/// Watches a panel for being lit with an unknown address. That takes the model, so the ordered pass
/// calls it.
#[derive(Default)]
pub struct UnknownRow {
    /// Before the first latch, a controller may still be in reset.
    has_latched: bool,
    is_reported: bool,
}

impl UnknownRow {
    /// `latches`: the output latch took the register in this step.
    pub fn on_control(
        &mut self,
        context: &mut RuleContext<'_>,
        after: Levels,
        latches: bool,
        at: Place,
    ) {
        self.has_latched |= latches;
        let row_pins = context.plan.row_pins;
        let unknown_lines = after.unknown & row_pins;
        let is_lit = after.low() & OE != 0;
        let is_wrong = self.has_latched && is_lit && unknown_lines != 0;
        if is_wrong && !self.is_reported {
            let line = unknown_lines.trailing_zeros() - row_pins.trailing_zeros();
            context.flag(Rule::UnknownLevel, at, || {
                format!("row line {line} is unknown while the outputs are lit")
            });
        }
        self.is_reported = is_wrong;
    }
}
