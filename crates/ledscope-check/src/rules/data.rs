//! SDI around a rising CLK.

use std::ops::Range;

use ledscope_wave::Time;

use super::Text;
use crate::base::limit::Limit;
use crate::engine::timing::{ClockedSteps, PinChange};
use crate::record::tally::Tally;
use crate::scan::by_pin::Change;
use crate::scan::last_edges::{EdgeTime, LastEdges};
use crate::setup::plan::Plan;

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
pub fn tie(plan: &Plan, tally: &mut Tally, setup: Limit, hold: Limit, now: PinChange) {
    if [setup, hold]
        .iter()
        .all(|&limit| plan.bound(limit).is_some_and(|bound| bound.fails_below > 0))
    {
        tally.measure(plan, setup, Time::ZERO, now.at, now.changed);
    } else {
        tally.doubt(plan, setup, Time::ZERO, now.at, now.changed);
    }
    if setup.rule() != hold.rule()
        && plan
            .bound(hold)
            .is_some_and(|bound| bound.required > Time::ZERO)
    {
        tally.doubt(plan, hold, Time::ZERO, now.at, now.changed);
    }
}

/// `changes` are those of SDI in any lane.
pub fn check(
    stretch: ClockedSteps<'_>,
    changes: &[Change],
    edges: &mut LastEdges,
    tally: &mut Tally,
) {
    let (plan, mut state, mut clocks) = (stretch.plan, *edges, 0);
    let passes_from = plan
        .bound(Limit::SdiSetup)
        .map_or(i64::MIN, |bound| bound.passes_from);
    for &change in changes {
        let now = stretch.describe(change);
        let (same_sample, through) = (
            now.tied && plan.is_sampled(),
            now.clocks + usize::from(now.tied),
        );
        on_clocks(
            stretch,
            clocks..through - usize::from(same_sample),
            passes_from,
            &mut state,
            tally,
        );
        (clocks, state.sdi_change, state.sdi_pins) = (
            through,
            EdgeTime::new(now.at.time),
            now.changed & plan.sdi_pins,
        );
        if same_sample {
            tie(plan, tally, Limit::SdiSetup, Limit::SdiHold, now);
        } else if let Some(hold) = stretch
            .since_clock(through, now.at.time)
            .filter(|_| state.holding)
        {
            tally.measure(plan, Limit::SdiHold, hold, now.at, state.sdi_pins);
        }
        state.holding = same_sample;
    }
    on_clocks(
        stretch,
        clocks..stretch.clocks(),
        passes_from,
        &mut state,
        tally,
    );
    *edges = state;
}

/// Measures setup at the first clock after a change, and at later ones for as long as it does not pass.
#[inline(always)]
fn on_clocks(
    stretch: ClockedSteps<'_>,
    clocks: Range<usize>,
    passes_from: i64,
    edges: &mut LastEdges,
    tally: &mut Tally,
) {
    for rise in clocks.map(|clock| stretch.rise(clock)) {
        let is_first = !std::mem::replace(&mut edges.holding, true);
        let Some(setup) = edges.sdi_change.until(rise.time) else {
            return;
        };
        if is_first || setup.ps() < passes_from {
            tally.measure(stretch.plan, Limit::SdiSetup, setup, rise, edges.sdi_pins);
        }
        if setup.ps() >= passes_from {
            return;
        }
    }
}
