//! Pins without a level, and buses without life.

use ledscope_wave::Levels;

use super::Text;
use crate::base::layout::{CLK, LE, OE, Role};
use crate::base::place::Place;
use crate::base::rule::Rule;
use crate::engine::protocol::RuleContext;
use crate::record::tally::{Proof, Tally};
use crate::setup::plan::Plan;

pub const UNKNOWN: Text = Text {
    checks: "SDI is unknown at a rising CLK, or CLK, LE or OE turns unknown. Unknown levels before a pin's first known one do not count. On a panel, it also fires if a frame is lit with an unknown row line.",
    why: "In hardware the level is 0 or 1, and the simulation cannot say which.",
    fix: "Trace the x back to a register without reset, a memory read out of range, or two drivers on one net.",
};

pub const NO_ACTIVITY: Text = Text {
    checks: "The trace has no rising CLK, no frame, or no known SDI bit.",
    why: "A dead or wrongly mapped bus breaks no other rule, and must not pass.",
    fix: "Check the pins that were chosen (`ledscope signals` counts each signal's edges), and that the run is long enough.",
};

/// `known` are the pins that have had a level before this step.
#[inline]
pub fn on_step(
    plan: &Plan,
    tally: &mut Tally,
    before: Levels,
    after: Levels,
    known: u64,
    at: Place,
) {
    let lost = after.unknown & !before.unknown & known;
    for (_, role) in [(CLK, Role::Clk), (LE, Role::Le), (OE, Role::Oe)]
        .into_iter()
        .filter(|(pin, _)| lost & pin != 0)
    {
        tally.flag(plan, Rule::UnknownLevel, Proof::Certain, at, || {
            format!("{role} turns unknown")
        });
    }
    let pins = if plan.is_sampled() { after } else { before }.unknown & plan.sdi_pins & known;
    if pins != 0 && before.low() & after.high & CLK != 0 {
        let lane = pins.trailing_zeros() as usize - plan.layout.pins(Role::Sdi).start;
        tally.flag(plan, Rule::UnknownLevel, Proof::Certain, at, || {
            format!("SDI{} is unknown when CLK rises", plan.in_lane(lane))
        });
    }
}

/// `silent_lane` never had a known bit at a clock.
pub fn on_end(
    context: &mut RuleContext<'_>,
    at: Place,
    clocks: u64,
    frames: u64,
    silent_lane: Option<usize>,
) {
    let message = match (clocks, frames, silent_lane) {
        (0, ..) => "CLK never rises".into(),
        (_, 0, _) => format!(
            "{} but no frame: LE latches nothing",
            crate::base::words::counted(clocks, "clock")
        ),
        (.., Some(lane)) => format!(
            "SDI{} is unknown at every clock",
            context.plan.in_lane(lane)
        ),
        _ => return,
    };
    context.flag(Rule::NoActivity, at, || message);
}
