//! The shape of CLK.

use ledscope_model::Parameter;
use ledscope_wave::{Batch, Time};

use crate::base::layout::Role;
use crate::base::limit::Limit;
use crate::base::rule::Severity;
use crate::record::tally::Tally;
use crate::rules::needs::Need;
use crate::rules::spec::{Example, LimitSpec, NoFigure, Requirement, RuleSpec, guaranteed};
use crate::scan::last_edges::ClockEdges;
use crate::scan::pin_change::place_of;
use crate::setup::plan::Plan;

pub const PERIOD: RuleSpec = RuleSpec {
    level: Severity::Error,
    checks: "The time from one rising CLK to the next is under 1 / the part's maximum frequency. \
        A TLC5947 has a lower one in a chain.",
    why: "The shift register is not guaranteed to keep up, so bits can be lost or doubled.",
    fix: "Divide the clock further. If only single periods are short, look for a glitch where \
        the clock starts, stops or is gated.",
    needs: &[],
    doubted_by: &[],
    limits: &[LimitSpec {
        limit: Limit::ClkPeriod,
        name: "CLK period",
        edges: (Role::Clk, Role::Clk),
        message: "the CLK period is {}",
        figure: period,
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
    doubted_by: &[],
    limits: &[
        LimitSpec {
            limit: Limit::ClkHigh,
            name: "CLK high",
            edges: (Role::Clk, Role::Clk),
            message: "CLK is high for {}",
            figure: |plan| {
                guaranteed(
                    plan,
                    given_or(plan, Parameter::ClkHigh, Parameter::ClkWidth),
                )
            },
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
        delay plus the SDI setup time. Where SDO follows the falling edge, CLK must be low that long.",
    why: "Each chip's SDO is the next one's SDI. At this speed a slow chip misses its \
        neighbour's setup time, although one chip alone would work.",
    fix: "Slow the clock to the cascade limit, or use the 5 V supply, at which SDO is faster.",
    needs: &[Need::Cascade],
    doubted_by: &[],
    limits: &[
        LimitSpec {
            limit: Limit::CascadePeriod,
            name: "CLK period in a cascade",
            edges: (Role::Clk, Role::Clk),
            message: "the CLK period in a cascade is {}",
            figure: |plan| cascade_time(plan, false),
        },
        LimitSpec {
            limit: Limit::CascadeLow,
            name: "CLK low in a cascade",
            edges: (Role::Clk, Role::Clk),
            message: "in a cascade, CLK is low for {}",
            figure: |plan| cascade_time(plan, true),
        },
    ],
    example: Example::Script {
        options: "",
        bad: &["clock 25MHz", "frame 12345678", "show 1us"],
        good: &["clock 20MHz", "frame 12345678", "show 1us"],
    },
};

fn period(plan: &Plan) -> Result<Requirement, NoFigure> {
    if plan.bits > plan.part().register_bits() {
        return guaranteed(
            plan,
            given_or(plan, Parameter::ChainClkPeriod, Parameter::ClkPeriod),
        );
    }
    guaranteed(plan, Parameter::ClkPeriod)
}

fn given_or(plan: &Plan, special: Parameter, usual: Parameter) -> Parameter {
    match plan.part().figure(special) {
        Some(_) => special,
        None => usual,
    }
}

/// The slower of SDO's two delays, and then the next chip's setup time.
fn cascade_time(plan: &Plan, from_falling_clock: bool) -> Result<Requirement, NoFigure> {
    if plan.part().sdo_on_falling_clock != from_falling_clock {
        return Err(NoFigure::Irrelevant);
    }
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

/// What is measured of one clock. The first period may be a rounded figure.
pub struct ClockLimits {
    pub periods: &'static [Limit],
    pub lows: &'static [Limit],
    pub high: Limit,
}

pub const LIMITS: ClockLimits = ClockLimits {
    periods: &[Limit::ClkPeriod, Limit::CascadePeriod],
    lows: &[Limit::ClkLow, Limit::CascadeLow],
    high: Limit::ClkHigh,
};

/// Measures the edges of CLK, or of the grey-scale clock, in one stretch.
pub struct ClockCheck<'a> {
    pub plan: &'a Plan,
    pub batch: Batch<'a>,
    pub limits: &'a ClockLimits,
    pub edges: &'a mut ClockEdges,
    pub tally: &'a mut Tally,
}

impl ClockCheck<'_> {
    /// `steps` are the clock's edges, which alternate.
    pub fn run(&mut self, steps: &[u32], starts_rising: bool) {
        // After two whole clocks, each limit has a worst value to screen against.
        let opening_edges = if starts_rising { 4 } else { 5 };
        let (opening, rest) = steps.split_at(steps.len().min(opening_edges));
        self.measure_each(opening, starts_rising);

        let wants_every_interval = self.plan.options.detail;
        for steps in rest.chunks(2 * CLOCKS_SCREENED_AT_ONCE) {
            if wants_every_interval || !self.count_if_routine(steps) {
                self.measure_each(steps, true);
            }
        }
    }

    /// Counts whole clocks, if none fails or is a new worst. Otherwise it changes nothing.
    fn count_if_routine(&mut self, steps: &[u32]) -> bool {
        let (clocks, []) = steps.as_chunks() else {
            return false;
        };
        let (Some(mut last_rise), Some(mut last_fall)) =
            (self.edges.rise.time(), self.edges.fall.time())
        else {
            return false;
        };
        let mut shortest_period = Time::MAX;
        let mut shortest_low = Time::MAX;
        let mut shortest_high = Time::MAX;
        for &[rise, fall] in clocks {
            let rise = place_of(self.batch, rise).time;
            let fall = place_of(self.batch, fall).time;
            shortest_period = shortest_period.min(rise - last_rise);
            shortest_low = shortest_low.min(rise - last_fall);
            shortest_high = shortest_high.min(fall - rise);
            last_rise = rise;
            last_fall = fall;
        }

        let shortest = [
            (self.limits.periods, shortest_period),
            (self.limits.lows, shortest_low),
            (&[self.limits.high], shortest_high),
        ];
        for (limits, interval) in shortest {
            if !limits
                .iter()
                .all(|&limit| self.tally.is_routine(limit, interval))
            {
                return false;
            }
        }
        for &limit in shortest.iter().flat_map(|(limits, _)| *limits) {
            self.tally.count_routine(limit, clocks.len() as u64);
        }
        self.edges.on_rise(last_rise);
        self.edges.on_fall(last_fall);
        true
    }

    fn measure_each(&mut self, steps: &[u32], starts_rising: bool) {
        let Self {
            plan,
            batch,
            limits,
            ..
        } = *self;
        // 30 MHz is no whole number of picoseconds, so a femtosecond trace can meet it with a fraction.
        let nearly_enough = plan
            .bound(limits.periods[0])
            .filter(|bound| bound.rounded)
            .map(|bound| bound.required - Time::from_ps(1));
        let mut is_rise = starts_rising;
        for &step in steps {
            let now = place_of(batch, step);
            if is_rise {
                if let Some(mut period) = self.edges.rise.until(now.time) {
                    if Some(period) == nearly_enough && batch.steps[step as usize].is_rounded() {
                        period += Time::from_ps(1);
                    }
                    for &limit in limits.periods {
                        self.tally.measure(plan, limit, period, now, 0);
                    }
                }
                if let Some(low) = self.edges.fall.until(now.time) {
                    for &limit in limits.lows {
                        self.tally.measure(plan, limit, low, now, 0);
                    }
                }
                self.edges.on_rise(now.time);
            } else {
                if let Some(high) = self.edges.rise.until(now.time) {
                    self.tally.measure(plan, limits.high, high, now, 0);
                }
                self.edges.on_fall(now.time);
            }
            is_rise = !is_rise;
        }
    }
}
