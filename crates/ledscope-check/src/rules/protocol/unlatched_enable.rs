//! Outputs that come on before the first latch.

use ledscope_model::{Bit, Chain};

use crate::base::place::Place;
use crate::base::rule::{Rule, Severity};
use crate::record::context::RuleContext;
use crate::rules::needs::Need;
use crate::rules::spec::{Example, RuleSpec};

pub const RULE: RuleSpec = RuleSpec {
    level: Severity::Warning,
    checks: "In an exact trace, OE is low before LE has ever been high.",
    why: "The LEDs show whatever the latch held at power-up.",
    fix: "Reset OE to 1, from the register's initial value on, and lower it only after the \
        first frame.",
    needs: &[Need::Le, Need::Oe, Need::PowerUp],
    doubted_by: &[],
    limits: &[],
    example: Example::Script {
        options: "",
        bad: &["oe on", "frame 1234"],
        good: &["frame 1234", "oe on"],
    },
};

#[derive(Default)]
pub struct UnlatchedEnable {
    /// The rule has fired, or no longer can.
    is_over: bool,
}

impl UnlatchedEnable {
    #[inline]
    pub fn on_control(&mut self, context: &mut RuleContext<'_>, chain: &Chain, at: Place) {
        if self.is_over {
            return;
        }
        if chain.le() == Bit::One {
            self.is_over = true;
        } else if chain.oe() == Bit::Zero {
            self.is_over = true;
            if chain.is_kept_dark() {
                return;
            }
            context.flag(Rule::UnlatchedEnable, at, || {
                "OE is low before anything has been latched".into()
            });
        }
    }

    /// A latch may have fallen into the gap.
    pub fn on_gap(&mut self) {
        self.is_over = true;
    }
}
