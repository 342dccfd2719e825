//! The shape of CLK.

use ledscope_wave::{Batch, Time};

use super::Text;
use crate::base::limit::Limit;
use crate::engine::timing::at;
use crate::record::tally::Tally;
use crate::scan::last_edges::{EdgeTime, LastEdges};
use crate::setup::plan::Plan;

pub const PERIOD: Text = Text {
    checks: "The time from one rising CLK to the next is under 1 / the part's maximum frequency.",
    why: "The shift register is not guaranteed to keep up, so bits can be lost or doubled.",
    fix: "Divide the clock further. If only single periods are short, look for a glitch where the clock starts, stops or is gated.",
};

pub const WIDTH: Text = Text {
    checks: "A high or low CLK pulse is shorter than the part's minimum.",
    why: "Some chips of the chain may see the pulse and others not, which shifts the picture.",
    fix: "Drive CLK straight from a register, with both phases long enough. Gating a clock with logic makes runt pulses.",
};

pub const CASCADE: Text = Text {
    checks: "The chain has two or more chips, and the CLK period is under the longest CLK-to-SDO delay plus the SDI setup time.",
    why: "Each chip's SDO is the next one's SDI. At this speed a slow chip misses its neighbour's setup time, although one chip alone would work.",
    fix: "Slow the clock to the cascade limit, or use the 5 V supply, at which SDO is faster.",
};

/// Clocks that are screened at a time.
const RUN: usize = 64;

/// `steps` are CLK's edges, which alternate.
pub fn check(
    plan: &Plan,
    batch: Batch<'_>,
    steps: &[u32],
    starts_rising: bool,
    edges: &mut LastEdges,
    tally: &mut Tally,
) {
    // After two whole clocks, each limit has a worst value to screen against.
    let (first, rest) = steps.split_at(steps.len().min(4 + usize::from(!starts_rising)));
    judge(plan, batch, first, starts_rising, edges, tally);
    for run in rest.chunks(2 * RUN) {
        if plan.options.detail || !count_routine(batch, run, edges, tally) {
            judge(plan, batch, run, true, edges, tally);
        }
    }
}

/// Counts whole clocks, if none fails or is a new worst. Otherwise it changes nothing.
fn count_routine(
    batch: Batch<'_>,
    steps: &[u32],
    edges: &mut LastEdges,
    tally: &mut Tally,
) -> bool {
    let (clocks, []) = steps.as_chunks() else {
        return false;
    };
    let (Some(mut rise), Some(mut fall)) = (edges.clk_rise.time(), edges.clk_fall.time()) else {
        return false;
    };
    let [mut period, mut low, mut high] = [Time::MAX; 3];
    for clock in clocks {
        let [rises, falls] = clock.map(|step| at(batch, step).time);
        (period, low, high) = (
            period.min(rises - rise),
            low.min(rises - fall),
            high.min(falls - rises),
        );
        (rise, fall) = (rises, falls);
    }
    let least = [
        (Limit::ClkPeriod, period),
        (Limit::CascadePeriod, period),
        (Limit::ClkLow, low),
        (Limit::ClkHigh, high),
    ];
    let routine = least
        .iter()
        .all(|&(limit, interval)| tally.is_routine(limit, interval));
    if routine {
        least
            .iter()
            .for_each(|&(limit, _)| tally.counts[limit as usize] += clocks.len() as u64);
        (edges.clk_rise, edges.clk_fall) = (EdgeTime::new(rise), EdgeTime::new(fall));
    }
    routine
}

fn judge(
    plan: &Plan,
    batch: Batch<'_>,
    steps: &[u32],
    starts_rising: bool,
    edges: &mut LastEdges,
    tally: &mut Tally,
) {
    // 30 MHz is no whole number of picoseconds, so a femtosecond trace can meet it with a fraction.
    let nearly_enough = plan
        .bound(Limit::ClkPeriod)
        .filter(|bound| bound.rounded)
        .map(|bound| bound.required - Time::from_ps(1));
    let (mut rise, mut fall, mut rising) = (edges.clk_rise, edges.clk_fall, starts_rising);
    for &step in steps {
        let now = at(batch, step);
        if rising {
            if let Some(mut period) = rise.until(now.time) {
                if Some(period) == nearly_enough && batch.steps[step as usize].is_rounded() {
                    period += Time::from_ps(1);
                }
                tally.measure(plan, Limit::ClkPeriod, period, now, 0);
                tally.measure(plan, Limit::CascadePeriod, period, now, 0);
            }
            fall.until(now.time)
                .inspect(|&low| tally.measure(plan, Limit::ClkLow, low, now, 0));
            rise = EdgeTime::new(now.time);
        } else {
            rise.until(now.time)
                .inspect(|&high| tally.measure(plan, Limit::ClkHigh, high, now, 0));
            fall = EdgeTime::new(now.time);
        }
        rising = !rising;
    }
    (edges.clk_rise, edges.clk_fall) = (rise, fall);
}
