//! When and for how long the outputs are on.

use ledscope_model::{Bit, Chain, Latched};

use super::Text;
use crate::base::layout::OE;
use crate::base::limit::Limit;
use crate::base::place::Place;
use crate::base::rule::Rule;
use crate::engine::protocol::{ClockBurst, RuleContext};
use crate::engine::timing::PinChange;
use crate::record::tally::Tally;
use crate::scan::last_edges::{EdgeTime, LastEdges};
use crate::setup::plan::Plan;

pub const WIDTH: Text = Text {
    checks: "A low OE pulse is shorter than the part's minimum, also inside a key.",
    why: "The outputs do not reach their set current, so the lowest brightness is uneven, and a key may be missed.",
    fix: "Give the shortest PWM slot at least the minimum. Inside a key, stretch the clock period in which OE is low.",
};

pub const TRANSPARENT: Text = Text {
    checks: "CLK rises while LE is high and OE is low.",
    why: "The latch is transparent, so the LEDs show the data in passing.",
    fix: "Keep LE low while shifting, or raise OE first.",
};

pub const UNLATCHED: Text = Text {
    checks: "In an exact trace, OE is low before LE has ever been high.",
    why: "The LEDs show whatever the latch held at power-up.",
    fix: "Reset OE to 1, from the register's initial value on, and lower it only after the first frame.",
};

#[inline(always)]
pub fn on_move(plan: &Plan, now: PinChange, edges: &mut LastEdges, tally: &mut Tally) {
    if now.rose & OE != 0 {
        edges
            .oe_fall
            .until(now.at.time)
            .inspect(|&low| tally.measure(plan, Limit::OeLow, low, now.at, 0));
    } else if now.changed & OE != 0 {
        edges.oe_fall = if now.fell & OE != 0 {
            EdgeTime::new(now.at.time)
        } else {
            EdgeTime::NEVER
        };
    }
}

/// Whether a clock now would move data across lit LEDs.
#[inline]
pub fn shows_passing_data(chain: &Chain) -> bool {
    chain.transparent() == Latched::Outputs && chain.oe() == Bit::Zero
}

pub fn on_lit_clocks(context: &mut RuleContext<'_>, run: &ClockBurst<'_>) {
    for clock in (0..run.count).filter(|_| context.plan.layout.has_oe) {
        // An edge of LE or OE in the clock's own sample may have come after it.
        let doubt =
            context.plan.is_sampled() && run.changed(clock) & (crate::base::layout::LE | OE) != 0;
        context.flag_unless(doubt, Rule::TransparentLatch, run.at(clock), || {
            "CLK rises while LE is high and OE is low".into()
        });
    }
}

/// Watches for the outputs coming on before the first latch.
pub struct PowerUp {
    pub watching: bool,
}

impl PowerUp {
    #[inline]
    pub fn on_control(&mut self, context: &mut RuleContext<'_>, chain: &Chain, at: Place) {
        self.watching &= chain.le() != Bit::One;
        if self.watching && chain.oe() == Bit::Zero {
            self.watching = false;
            context.flag(Rule::UnlatchedEnable, at, || {
                "OE is low before anything has been latched".into()
            });
        }
    }
}
