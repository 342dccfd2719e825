//! The shape of CLK.

use ledscope_wave::Time;

use super::Text;
use crate::edges::Mark;
use crate::limit::Limit;
use crate::timing::{Move, Timing};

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

#[inline(always)]
pub fn on_rise(timing: &mut Timing<'_>, now: Move) {
    let Timing { plan, edges, tally } = timing;
    if let Some(mut period) = edges.clk_rise.until(now.at.time) {
        // 30 MHz is no whole number of picoseconds, so a femtosecond trace can meet it with a fraction.
        if now.rounded
            && plan
                .bound(Limit::ClkPeriod)
                .is_some_and(|bound| bound.rounded && bound.required - period == Time::from_ps(1))
        {
            period += Time::from_ps(1);
        }
        tally.measure(plan, Limit::ClkPeriod, period, now.at, 0);
        tally.measure(plan, Limit::CascadePeriod, period, now.at, 0);
    }
    if let Some(low) = edges.clk_fall.until(now.at.time) {
        tally.measure(plan, Limit::ClkLow, low, now.at, 0);
    }
    edges.clk_rise = Mark::new(now.at.time);
}

#[inline(always)]
pub fn on_fall(timing: &mut Timing<'_>, now: Move) {
    if let Some(high) = timing.edges.clk_rise.until(now.at.time) {
        timing.tally.measure(timing.plan, Limit::ClkHigh, high, now.at, 0);
    }
    timing.edges.clk_fall = Mark::new(now.at.time);
}
