//! A latch line that stops while the data goes on.

use ledscope_model::Mode;
use ledscope_wave::Time;

use crate::base::place::Place;
use crate::base::rule::{Rule, Severity};
use crate::record::context::RuleContext;
use crate::rules::needs::Need;
use crate::rules::spec::{Example, Loss, RuleSpec};

pub const RULE: RuleSpec = RuleSpec {
    level: Severity::Warning,
    checks: "Outside detection mode, more than two chains' worth of clocks follow the last latch.",
    why: "A trace may end inside a frame, but this data never reaches the LEDs: the display has frozen.",
    fix: "Find why LE stops; look for a state machine that no longer reaches its latch state.",
    needs: &[Need::Le],
    doubted_by: &[Loss::CutOff, Loss::Latches],
    limits: &[],
    example: Example::Script {
        options: "",
        bad: &["frame 1234", "oe on", "repeat 3", "shift 5678", "end"],
        good: &["frame 1234", "oe on", "repeat 3", "frame 5678", "end"],
    },
};

/// The trace ends `clocks` clocks of one mode after the latch at `last_latch`.
pub fn on_end(context: &mut RuleContext<'_>, mode: Mode, clocks: u64, last_latch: Time, at: Place) {
    let bits = context.plan.bits as u64;
    if mode == Mode::Normal && clocks > 2 * bits {
        context.flag(Rule::UnlatchedData, at, || {
            format!("{clocks} clocks follow the last latch, at {last_latch}, and the chain has {bits} bits")
        });
    }
}
