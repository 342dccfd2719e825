//! Data that passes through an open latch to lit LEDs.

use ledscope_model::{Bit, Chain, Latched};

use crate::base::layout::{LE, OE};
use crate::base::rule::{Rule, Severity};
use crate::record::context::RuleContext;
use crate::record::tally::Proof;
use crate::rules::needs::Need;
use crate::rules::spec::{Example, RuleSpec};
use crate::scan::burst::ClockBurst;
use crate::setup::plan::Plan;

pub const RULE: RuleSpec = RuleSpec {
    level: Severity::Warning,
    checks: "CLK rises while LE is high and OE is low.",
    why: "The latch is transparent, so the LEDs show the data in passing.",
    fix: "Keep LE low while shifting, or raise OE first.",
    needs: &[Need::TransparentLatch, Need::SingleLatch, Need::OeLevel],
    doubted_by: &[],
    limits: &[],
    example: Example::Script {
        options: "",
        bad: &["frame 1234", "oe on", "le on", "shift 5678", "le off"],
        good: &["frame 1234", "oe on", "shift 5678", "latch"],
    },
};

/// Whether a clock now would move data across lit LEDs.
#[inline]
pub fn shows_passing_data(chain: &Chain) -> bool {
    chain.transparent() == Latched::Outputs && chain.oe() == Bit::Zero
}

/// Clocks that came while [`shows_passing_data`].
pub fn on_lit_clocks(context: &mut RuleContext<'_>, burst: &ClockBurst<'_>) {
    if !context.plan.runs(Rule::TransparentLatch) {
        return;
    }
    for clock in 0..burst.count {
        // An edge of LE or OE in the clock's own sample may have come after it.
        let in_doubt = context.plan.is_sampled() && burst.changed(clock) & (LE | OE) != 0;
        context.flag_as(
            Proof::unless(in_doubt),
            Rule::TransparentLatch,
            burst.at(clock),
            || "CLK rises while LE is high and OE is low".into(),
        );
    }
}

/// Without OE the rule cannot run. Boards often tie OE low, so a latch that is mostly open is told of.
pub fn note(plan: &Plan, open_clocks: u64, clocks: u64) -> Option<String> {
    if plan.layout.has_oe || plan.le_is_tied || open_clocks * 2 <= clocks {
        return None;
    }
    Some(format!(
        "LE is high at {open_clocks} of {clocks} clocks, so the LEDs show the data in passing unless OE \
         is high then; LE may be inverted, and --oe tied-low checks a board that ties OE"
    ))
}
