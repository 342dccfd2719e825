//! A limit's value on one bus, and how a measurement is judged against it.

use ledscope_wave::{Sampling, Time};

use crate::base::rule::Rule;

#[derive(Debug, Clone)]
pub(crate) struct Bound {
    /// The rule that fires when it is broken.
    pub rule: Rule,
    pub required: Time,
    /// The true limit is a fraction of a picosecond under `required`.
    pub rounded: bool,
    pub citation: String,
    pub thresholds: Thresholds,
}

/// The scores that break and that meet a limit in one trace. Those in between are inconclusive.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) struct Thresholds {
    pub fails_below: i64,
    pub passes_from: i64,
}

impl Thresholds {
    /// Every score passes.
    pub const NONE: Self = Self {
        fails_below: i64::MIN,
        passes_from: i64::MIN,
    };

    /// For scores that must be at least `limit`.
    pub fn new(limit: i64, sampling: Option<Sampling>) -> Self {
        match sampling {
            Some(sampling) => Self::sampled(limit, sampling),
            None => Self {
                fails_below: limit,
                passes_from: limit,
            },
        }
    }

    #[inline]
    pub fn passes(self, score: i64) -> bool {
        score >= self.passes_from
    }

    #[inline]
    pub fn fails(self, score: i64) -> bool {
        score < self.fails_below
    }

    /// With a sample period T, a score m breaks the limit L if m + T <= L, and meets it if
    /// m - T >= L. At 100 MHz, 20 ns break a limit of 35 ns, 50 ns meet it, and 30 or 40 ns are open.
    fn sampled(limit: i64, sampling: Sampling) -> Self {
        // T is a fraction of picoseconds, so this counts in units in which it is whole.
        let (period, units_per_ps) = sampling.period.fraction();
        let period = i128::from(period);
        let units_per_ps = i128::from(units_per_ps);
        let limit = i128::from(limit) * units_per_ps;

        let mut last_fail = divide_down(limit - period, units_per_ps);
        let mut first_pass = divide_up(limit + period, units_per_ps);

        // A file in whole nanoseconds writes two samples at 24 MHz as 83 or 84 ns, and both must be
        // judged alike. So the thresholds move towards the middle between two whole numbers of
        // samples, but by no more than the file's rounding.
        let tick_ps = i128::from(sampling.resolution.ps());
        let tick = tick_ps * units_per_ps;
        let times_are_rounded = period % tick != 0;
        let samples_can_be_counted = period > 2 * tick;
        if times_are_rounded && samples_can_be_counted {
            let most_failing_samples = divide_down(limit, period) - 1;
            let fewest_passing_samples = divide_up(limit, period) + 1;
            let above_failing = most_failing_samples * period + period / 2;
            let below_passing = fewest_passing_samples * period - period / 2;
            last_fail = divide_down(above_failing, units_per_ps).min(last_fail + tick_ps);
            first_pass = divide_up(below_passing, units_per_ps).max(first_pass - tick_ps);
        }
        Self {
            fails_below: last_fail as i64 + 1,
            passes_from: first_pass as i64,
        }
    }
}

fn divide_down(number: i128, divisor: i128) -> i128 {
    number.div_euclid(divisor)
}

fn divide_up(number: i128, divisor: i128) -> i128 {
    -divide_down(-number, divisor)
}
