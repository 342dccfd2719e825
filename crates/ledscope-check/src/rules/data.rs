//! SDI around a rising CLK.

use ledscope_wave::Time;

use super::Text;
use crate::edges::Mark;
use crate::layout::CLK;
use crate::limit::Limit;
use crate::plan::Plan;
use crate::tally::Tally;
use crate::timing::{Move, Timing};

pub const SETUP: Text = Text {
    checks: "The last SDI change before a rising CLK is closer to it than the setup time.",
    why: "The chip may take the old bit or the new one, depending on temperature and supply.",
    fix: "Change SDI on the falling edge of CLK (SPI mode 0), or slow the clock.",
};

pub const HOLD: Text = Text {
    checks: "The first SDI change after a rising CLK is closer to it than the hold time. In an exact trace, a change in the same step is a hold of 0.",
    why: "A simulator takes the old bit, but on a board the new one can win, and the frame arrives shifted by one.",
    fix: "Change SDI on the falling edge of CLK (SPI mode 0), not in the cycle that raises it.",
};

/// Judges a change in a rising CLK's own sample. It came just before the edge or just after, so it is a violation
/// only if both would be.
#[inline(never)]
pub fn tie(plan: &Plan, tally: &mut Tally, setup: Limit, hold: Limit, now: Move) {
    if [setup, hold].iter().all(|&limit| plan.bound(limit).is_some_and(|bound| bound.fails_below > 0)) {
        tally.measure(plan, setup, Time::ZERO, now.at, now.changed);
    } else {
        tally.doubt(plan, setup, Time::ZERO, now.at, now.changed);
    }
    if setup.rule() != hold.rule() && plan.bound(hold).is_some_and(|bound| bound.required > Time::ZERO) {
        tally.doubt(plan, hold, Time::ZERO, now.at, now.changed);
    }
}

#[inline(always)]
pub fn on_clock<const SAMPLED: bool>(timing: &mut Timing<'_>, now: Move) {
    let Timing { plan, edges, tally } = timing;
    if SAMPLED && now.changed & plan.sdi_pins != 0 {
        tie(plan, tally, Limit::SdiSetup, Limit::SdiHold, now);
    } else if let Some(setup) = edges.sdi_change.until(now.at.time) {
        tally.measure(plan, Limit::SdiSetup, setup, now.at, edges.sdi_pins);
    }
    edges.holding = true;
}

/// Runs after the step's rising CLK, if it has one.
#[inline(always)]
pub fn on_change<const SAMPLED: bool>(timing: &mut Timing<'_>, now: Move) {
    let Timing { plan, edges, tally } = timing;
    (edges.sdi_change, edges.sdi_pins) = (Mark::new(now.at.time), now.changed & plan.sdi_pins);
    if !(SAMPLED && now.rose & CLK != 0)
        && std::mem::take(&mut edges.holding)
        && let Some(hold) = edges.clk_rise.until(now.at.time)
    {
        tally.measure(plan, Limit::SdiHold, hold, now.at, edges.sdi_pins);
    }
}
