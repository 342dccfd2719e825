//! Tables that have a row for every sample, but print its time roughly.
//!
//! Scopes round their times to a few digits or to an `f32`, and sigrok truncates them. Counting rows gives the true
//! times. The printed ones then serve to notice rows that are missing.

use super::rounding::Rounding;
use crate::error::{Halt, Result};
use crate::time::{SamplePeriod, Time};

/// Fewer rows may be evenly spaced by chance.
const LEAST_ROWS: usize = 8;
/// An `f32` is off by up to its size over this.
const SINGLE_PRECISION: i64 = 1 << 22;
/// The period may be off by itself over this, if it is no round number.
const PERIOD_PRECISION: i64 = 1000;

#[derive(Debug, Clone, Copy)]
pub(super) struct Grid {
    pub period: SamplePeriod,
    rounding: Rounding,
    /// How far the first times were seen to stray.
    jitter: Time,
}

impl Grid {
    /// `None` unless a table's first `times` are evenly spaced. `stated` is the period if the file knows it.
    pub fn fit(times: &[Time], rounding: Rounding, stated: Option<SamplePeriod>) -> Option<Self> {
        let (&first, &last) = times.first().zip(times.last())?;
        if times.len() < LEAST_ROWS && stated.is_none() {
            return None;
        }
        let spans = times.len() as f64 - 1.0;
        let step = match stated {
            Some(period) => 1e12 / period.hertz(),
            None => (last - first).ps() as f64 / spans,
        };
        let mut jitter = 0f64;
        for (row, &time) in times.iter().enumerate() {
            let off_line = (time - first).ps() as f64 - step * row as f64;
            jitter = jitter.max(off_line.abs());
        }
        let last_digit = rounding.at(first).max(rounding.at(last)).ps() as f64;
        if step <= 0.0 || jitter > last_digit.max(step / 4.0) {
            return None;
        }
        let doubt = 2.0 * jitter / spans;
        Some(Self {
            period: stated.or_else(|| roundest_period(step - doubt, step + doubt))?,
            rounding,
            jitter: Time::from_ps(jitter.ceil() as i64),
        })
    }

    /// By how much two printed times near `time` may be further apart than their samples.
    fn slack(&self, time: Time) -> Time {
        let single = Time::from_ps(time.ps().abs() / SINGLE_PRECISION);
        let error = self.rounding.at(time).max(self.jitter).max(single);
        error + error
    }
}

/// The period, between two bounds in picoseconds, that has the fewest digits as a time or as a rate.
fn roundest_period(least: f64, most: f64) -> Option<SamplePeriod> {
    let middle = least.midpoint(most);
    let fits = |ps: f64| (least * (1.0 - 1e-12)..=most * (1.0 + 1e-12)).contains(&ps);
    for digits in 1..=12 {
        let round = |number: f64| {
            let last_digit = 10f64.powi(number.log10().floor() as i32 + 1 - digits);
            (number / last_digit).round() * last_digit
        };
        if fits(round(middle)) {
            return SamplePeriod::from_fs((round(middle) * 1000.0).round() as u128);
        }
        if fits(1e12 / round(1e12 / middle)) {
            return SamplePeriod::from_hertz(round(1e12 / middle));
        }
    }
    SamplePeriod::from_fs((middle * 1000.0).round() as u128)
}

/// Counts the rows of one pass along a [`Grid`].
pub(super) struct GridWalk {
    grid: Grid,
    /// The time from which it counts, and the samples since.
    anchor: Time,
    samples: i64,
    last_printed: Option<Time>,
}

/// Where a row lies on the grid.
pub(super) struct GridPoint {
    pub time: Time,
    /// Rows are missing before this one.
    pub after_hole: bool,
}

impl GridWalk {
    pub fn new(grid: Grid) -> Self {
        Self {
            grid,
            anchor: Time::ZERO,
            samples: 0,
            last_printed: None,
        }
    }

    pub fn next(&mut self, printed: Time) -> Result<GridPoint> {
        let period = self.grid.period.duration();
        let slack = self.grid.slack(printed) + Time::from_ps(period.ps() / 2);
        let span = self
            .last_printed
            .replace(printed)
            .map(|last| printed - last);
        if span.is_none_or(|span| span > period + slack) {
            self.anchor = printed;
            self.samples = 0;
            return Ok(GridPoint {
                time: printed,
                after_hole: span.is_some(),
            });
        }
        self.samples += 1;
        let elapsed = self.grid.period.time_of(self.samples)?;
        let time = Time::checked(Some((self.anchor + elapsed).ps().into()))?;
        let drift = Time::from_ps(elapsed.ps() / PERIOD_PRECISION);
        if (time - printed).ps().abs() > (slack + drift).ps() {
            return Err(Halt::failed(format!(
                "the rows were {period} apart, so this one should be at {time}, not at {printed}"
            )));
        }
        Ok(GridPoint {
            time,
            after_hole: false,
        })
    }
}
