//! Pins without a level, and buses without life.

use super::Text;
use crate::edges::Mark;
use crate::layout::{CLK, LE, OE, Role};
use crate::protocol::Context;
use crate::rule::Rule;
use crate::tally::{At, Proof};
use crate::timing::{Move, Timing};

pub const UNKNOWN: Text = Text {
    checks: "SDI is unknown at a rising CLK, or CLK, LE or OE turns unknown. Unknown levels before a pin's first known one do not count.",
    why: "In hardware the level is 0 or 1, and the simulation cannot say which.",
    fix: "Trace the x back to a register without reset, a memory read out of range, or two drivers on one net.",
};

pub const NO_ACTIVITY: Text = Text {
    checks: "The trace has no rising CLK, no frame, or no known SDI bit.",
    why: "A dead or wrongly mapped bus breaks no other rule, and must not pass.",
    fix: "Check the pins that were chosen (`ledscope signals` counts each signal's edges), and that the run is long enough.",
};

#[inline(always)]
pub fn on_lost(timing: &mut Timing<'_>, now: Move, lost: u64) {
    let edges = &mut timing.edges;
    for (pin, role) in [(CLK, Role::Clk), (LE, Role::Le), (OE, Role::Oe)].into_iter().filter(|(pin, _)| lost & pin != 0)
    {
        timing.tally.flag(timing.plan, Rule::UnknownLevel, Proof::Certain, now.at, || format!("{role} turns unknown"));
        match pin {
            CLK => (edges.clk_rise, edges.clk_fall) = Default::default(),
            LE => (edges.le_rise, edges.le_fall) = Default::default(),
            _ => edges.oe_fall = Mark::NEVER,
        }
    }
}

#[inline(always)]
pub fn on_unknown_sdi(timing: &mut Timing<'_>, now: Move, unknown: u64) {
    let (plan, pins) = (timing.plan, unknown & timing.plan.sdi_pins & timing.edges.known);
    if pins != 0 {
        let lane = pins.trailing_zeros() as usize - plan.layout.pins(Role::Sdi).start;
        timing.tally.flag(plan, Rule::UnknownLevel, Proof::Certain, now.at, || {
            format!("SDI{} is unknown when CLK rises", plan.in_lane(lane))
        });
    }
}

/// `silent_lane` never had a known bit at a clock.
pub fn on_end(context: &mut Context<'_>, at: At, clocks: u64, frames: u64, silent_lane: Option<usize>) {
    let message = match (clocks, frames, silent_lane) {
        (0, ..) => "CLK never rises".into(),
        (_, 0, _) => format!("{} but no frame: LE latches nothing", crate::counted(clocks, "clock")),
        (.., Some(lane)) => format!("SDI{} is unknown at every clock", context.plan.in_lane(lane)),
        _ => return,
    };
    context.flag(Rule::NoActivity, at, || message);
}
