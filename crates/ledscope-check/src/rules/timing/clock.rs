//! The shape of CLK.

use ledscope_model::Parameter;
use ledscope_wave::{Batch, Time};

use crate::base::layout::Role;
use crate::base::limit::Limit;
use crate::base::rule::Severity;
use crate::record::tally::Tally;
use crate::rules::needs::Need;
use crate::rules::spec::{Example, LimitSpec, NoFigure, Requirement, RuleSpec, guaranteed};
use crate::scan::clocked_steps::ClockedSteps;
use crate::scan::last_edges::ClockEdges;
use crate::scan::pin_change::place_of;
use crate::setup::plan::Plan;

pub const PERIOD: RuleSpec = RuleSpec {
    level: Severity::Error,
    checks: "The time from one rising CLK to the next is under 1 / the part's maximum frequency.",
    why: "The shift register is not guaranteed to keep up, so bits can be lost or doubled.",
    fix: "Divide the clock further. If only single periods are short, look for a glitch where \
        the clock starts, stops or is gated.",
    needs: &[],
    limits: &[LimitSpec {
        limit: Limit::ClkPeriod,
        name: "CLK period",
        edges: (Role::Clk, Role::Clk),
        message: "the CLK period is {}",
        figure: |plan| guaranteed(plan, Parameter::ClkPeriod),
    }],
    example: Example::Script {
        options: "",
        bad: &["clock 40MHz", "frame 1234", "show 1us"],
        good: &["clock 25MHz", "frame 1234", "show 1us"],
    },
};

pub const WIDTH: RuleSpec = RuleSpec {
    level: Severity::Error,
    checks: "A high or low CLK pulse is shorter than the part's minimum.",
    why: "Some chips of the chain may see the pulse and others not, which shifts the picture.",
    fix: "Drive CLK straight from a register, with both phases long enough. Gating a clock \
        with logic makes runt pulses.",
    needs: &[],
    limits: &[
        LimitSpec {
            limit: Limit::ClkHigh,
            name: "CLK high",
            edges: (Role::Clk, Role::Clk),
            message: "CLK is high for {}",
            figure: |plan| guaranteed(plan, Parameter::ClkWidth),
        },
        LimitSpec {
            limit: Limit::ClkLow,
            name: "CLK low",
            edges: (Role::Clk, Role::Clk),
            message: "CLK is low for {}",
            figure: |plan| guaranteed(plan, Parameter::ClkWidth),
        },
    ],
    example: Example::Script {
        options: "",
        bad: &["frame 1234 clk-high=6ns", "show 1us"],
        good: &["frame 1234 clk-high=20ns", "show 1us"],
    },
};

pub const CASCADE: RuleSpec = RuleSpec {
    level: Severity::Warning,
    checks: "The chain has two or more chips, and the CLK period is under the longest CLK-to-SDO \
        delay plus the SDI setup time.",
    why: "Each chip's SDO is the next one's SDI. At this speed a slow chip misses its \
        neighbour's setup time, although one chip alone would work.",
    fix: "Slow the clock to the cascade limit, or use the 5 V supply, at which SDO is faster.",
    needs: &[Need::Cascade],
    limits: &[LimitSpec {
        limit: Limit::CascadePeriod,
        name: "CLK period in a cascade",
        edges: (Role::Clk, Role::Clk),
        message: "the CLK period in a cascade is {}",
        figure: cascade_period,
    }],
    example: Example::Script {
        options: "",
        bad: &["clock 25MHz", "frame 12345678", "show 1us"],
        good: &["clock 20MHz", "frame 12345678", "show 1us"],
    },
};

/// The slower of SDO's two delays, and then the next chip's setup time.
fn cascade_period(plan: &Plan) -> Result<Requirement, NoFigure> {
    let rise = guaranteed(plan, Parameter::SdoRise)?;
    let fall = guaranteed(plan, Parameter::SdoFall)?;
    let setup = guaranteed(plan, Parameter::SdiSetup)?;
    let delay = if rise.time >= fall.time { rise } else { fall };
    let citation = format!(
        "{} ({}) plus {} ({})",
        delay.time, delay.citation, setup.time, setup.citation
    );
    Ok(Requirement::new(delay.time + setup.time, citation))
}

const CLOCKS_SCREENED_AT_ONCE: usize = 64;

/// `steps` are CLK's edges, which alternate.
pub fn check(stretch: ClockedSteps<'_>, steps: &[u32], edges: &mut ClockEdges, tally: &mut Tally) {
    // After two whole clocks, each limit has a worst value to screen against.
    let opening_edges = if stretch.starts_rising { 4 } else { 5 };
    let (opening, rest) = steps.split_at(steps.len().min(opening_edges));
    measure_each(stretch, opening, stretch.starts_rising, edges, tally);

    let wants_every_interval = stretch.plan.options.detail;
    for steps in rest.chunks(2 * CLOCKS_SCREENED_AT_ONCE) {
        if wants_every_interval || !count_if_routine(stretch.batch, steps, edges, tally) {
            measure_each(stretch, steps, true, edges, tally);
        }
    }
}

/// Counts whole clocks, if none fails or is a new worst. Otherwise it changes nothing.
fn count_if_routine(
    batch: Batch<'_>,
    steps: &[u32],
    edges: &mut ClockEdges,
    tally: &mut Tally,
) -> bool {
    let (clocks, []) = steps.as_chunks() else {
        return false;
    };
    let (Some(mut last_rise), Some(mut last_fall)) = (edges.rise.time(), edges.fall.time()) else {
        return false;
    };
    let mut shortest_period = Time::MAX;
    let mut shortest_low = Time::MAX;
    let mut shortest_high = Time::MAX;
    for &[rise, fall] in clocks {
        let rise = place_of(batch, rise).time;
        let fall = place_of(batch, fall).time;
        shortest_period = shortest_period.min(rise - last_rise);
        shortest_low = shortest_low.min(rise - last_fall);
        shortest_high = shortest_high.min(fall - rise);
        last_rise = rise;
        last_fall = fall;
    }

    let shortest = [
        (Limit::ClkPeriod, shortest_period),
        (Limit::CascadePeriod, shortest_period),
        (Limit::ClkLow, shortest_low),
        (Limit::ClkHigh, shortest_high),
    ];
    for (limit, interval) in shortest {
        if !tally.is_routine(limit, interval) {
            return false;
        }
    }
    for (limit, _) in shortest {
        tally.count_routine(limit, clocks.len() as u64);
    }
    edges.on_rise(last_rise);
    edges.on_fall(last_fall);
    true
}

fn measure_each(
    stretch: ClockedSteps<'_>,
    steps: &[u32],
    starts_rising: bool,
    edges: &mut ClockEdges,
    tally: &mut Tally,
) {
    let ClockedSteps { plan, batch, .. } = stretch;
    // 30 MHz is no whole number of picoseconds, so a femtosecond trace can meet it with a fraction.
    let nearly_enough = plan
        .bound(Limit::ClkPeriod)
        .filter(|bound| bound.rounded)
        .map(|bound| bound.required - Time::from_ps(1));
    let mut is_rise = starts_rising;
    for &step in steps {
        let now = place_of(batch, step);
        if is_rise {
            if let Some(mut period) = edges.rise.until(now.time) {
                if Some(period) == nearly_enough && batch.steps[step as usize].is_rounded() {
                    period += Time::from_ps(1);
                }
                tally.measure(plan, Limit::ClkPeriod, period, now, 0);
                tally.measure(plan, Limit::CascadePeriod, period, now, 0);
            }
            if let Some(low) = edges.fall.until(now.time) {
                tally.measure(plan, Limit::ClkLow, low, now, 0);
            }
            edges.on_rise(now.time);
        } else {
            if let Some(high) = edges.rise.until(now.time) {
                tally.measure(plan, Limit::ClkHigh, high, now, 0);
            }
            edges.on_fall(now.time);
        }
        is_rise = !is_rise;
    }
}
