//! The LE pulse and its distance from CLK.

use std::ops::Range;

use ledscope_wave::Time;

use super::{Text, data};
use crate::base::layout::LE;
use crate::base::limit::Limit;
use crate::engine::timing::{ClockedSteps, PinChange};
use crate::record::tally::Tally;
use crate::scan::last_edges::{EdgeTime, LastEdges};

pub const WIDTH: Text = Text {
    checks: "A high LE pulse is shorter than the part's minimum, or a low one where the part limits that too.",
    why: "The latch may keep some or all of the old frame.",
    fix: "Hold LE for more cycles of the system clock.",
};

pub const SETUP: Text = Text {
    checks: "LE rises too soon after a rising CLK, or in the same step. For parts whose datasheet measures it so (TI's TLC59xx, Macroblock), LE falls too shortly before a rising CLK.",
    why: "The register is still moving, so the latch can take a frame that is one bit off.",
    fix: "Finish the last clock first, pulse LE while CLK is low, and wait before the next clock.",
};

pub const HOLD: Text = Text {
    checks: "For parts with an LE hold time: LE falls too soon after a rising CLK.",
    why: "The last bit has not reached the latch when it closes.",
    fix: "Keep LE high for longer after the last clock.",
};

pub const RACE: Text = Text {
    checks: "LE falls closer to a rising CLK than the LE setup time, on either side. The limit is assumed: ST gives none.",
    why: "The latch closes while the register shifts, so it may hold the frame from before or after that clock.",
    fix: "Let LE fall while CLK is idle, and start the next frame a cycle later.",
};

#[inline(always)]
pub fn on_move(
    stretch: ClockedSteps<'_>,
    now: PinChange,
    edges: &mut LastEdges,
    tally: &mut Tally,
) {
    let (plan, same_sample) = (stretch.plan, now.tied && stretch.plan.is_sampled());
    let since_clock = if now.tied {
        Some(Time::ZERO)
    } else {
        stretch.since_clock(now.clocks, now.at.time)
    };
    if now.rose & LE != 0 {
        match since_clock {
            // LE before CLK would be legal.
            Some(setup) if same_sample => tally.doubt(plan, Limit::LeRiseSetup, setup, now.at, 0),
            Some(setup) => tally.measure(plan, Limit::LeRiseSetup, setup, now.at, 0),
            None => {}
        }
        edges
            .le_fall
            .until(now.at.time)
            .inspect(|&low| tally.measure(plan, Limit::LeLow, low, now.at, 0));
        edges.le_rise = EdgeTime::new(now.at.time);
    } else if now.fell & LE != 0 {
        edges
            .le_rise
            .until(now.at.time)
            .inspect(|&high| tally.measure(plan, Limit::LeHigh, high, now.at, 0));
        if same_sample {
            let pick = |limit, other| {
                if plan.bound(limit).is_some() {
                    limit
                } else {
                    other
                }
            };
            data::tie(
                plan,
                tally,
                pick(Limit::LeFallSetup, Limit::LeFallBefore),
                pick(Limit::LeHold, Limit::LeFallAfter),
                now,
            );
        } else if let Some(hold) = since_clock {
            tally.measure(plan, Limit::LeHold, hold, now.at, 0);
            tally.measure(plan, Limit::LeFallAfter, hold, now.at, 0);
        }
        (edges.le_fall, edges.le_just_fell) = (EdgeTime::new(now.at.time), !now.tied);
    } else if now.changed & LE != 0 {
        (edges.le_rise, edges.le_fall) = Default::default();
    }
}

/// The clocks between two changes of a control pin.
#[inline(always)]
pub fn on_clocks(
    stretch: ClockedSteps<'_>,
    mut clocks: Range<usize>,
    edges: &mut LastEdges,
    tally: &mut Tally,
) {
    if let Some(rise) = clocks.next().map(|first| stretch.rise(first))
        && std::mem::take(&mut edges.le_just_fell)
        && let Some(setup) = edges.le_fall.until(rise.time)
    {
        tally.measure(stretch.plan, Limit::LeFallSetup, setup, rise, 0);
        tally.measure(stretch.plan, Limit::LeFallBefore, setup, rise, 0);
    }
}
