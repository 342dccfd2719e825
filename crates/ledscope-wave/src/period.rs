//! Infers an analyzer's sample period from the times in its file.
//!
//! The answer is the longest period that fits. Too long a period only makes more results inconclusive; too short a
//! one would claim a precision that the capture lacks.

use crate::decimal::gcd;
use crate::info::{PeriodOrigin, Sampling};
use crate::time::{SamplePeriod, Time};

/// How many times the inference looks at.
pub(crate) const LOOK_AHEAD: usize = 20_000;
/// Files that print times more coarsely than this are taken to count whole samples.
const COARSEST_ROUNDING: Time = Time::from_ns(10);
/// A period must be this many times the rounding to show through it.
const CONTRAST: f64 = 4.0;
/// Fewer times than this may lie on a fine grid by chance.
const LEAST_TIMES: usize = 32;
const LONGEST_PERIOD: Time = Time::from_ns(10i64.pow(12));
const MAX_DIVISIONS: u32 = 50_000;

/// `times` ascend, and each is rounded to `resolution`.
pub(crate) fn infer(times: &[Time], resolution: Time) -> Sampling {
    let mut spans: Vec<i64> = times
        .windows(2)
        .map(|pair| (pair[1] - pair[0]).ps())
        .filter(|&span| span > 0)
        .collect();
    spans.sort_unstable();
    spans.dedup();
    let common = spans
        .iter()
        .fold(0, |common, &span| gcd(common, span as u128)) as i64;
    // Times that were rounded to a nanosecond may have been printed with more zeros.
    let resolution = if common == 1000 {
        resolution.max(Time::from_ns(1))
    } else {
        resolution
    };
    let fitted = if resolution <= COARSEST_ROUNDING {
        fit_through_rounding(times, &spans, common, resolution)
    } else {
        None
    };
    let unrounded = Time::from_ps(common).max(resolution).min(LONGEST_PERIOD);
    let period = fitted.or_else(|| SamplePeriod::from_time(unrounded));
    Sampling {
        period: period.unwrap_or(SamplePeriod::NOMINAL),
        origin: PeriodOrigin::Inferred,
        resolution,
    }
}

/// A period that need not be a multiple of `resolution`. `common` is the greatest common divisor of `spans`.
fn fit_through_rounding(
    times: &[Time],
    spans: &[i64],
    common: i64,
    resolution: Time,
) -> Option<SamplePeriod> {
    let error = resolution.ps() as f64;
    let whole = *times.last()? - *times.first()?;
    let fitted = fit(spans, whole.ps(), error);
    if common <= resolution.ps() {
        return fitted.or_else(|| fit_fast(times, error));
    }
    // The few spans of a regular waveform may share a factor by chance.
    fitted.filter(|period| {
        period.duration().ps() / 2 > common && is_on_grid(times, 1e12 / period.hertz(), error)
    })
}

/// Tries the shortest span, then half of it, a third and so on.
fn fit(spans: &[i64], whole: i64, error: f64) -> Option<SamplePeriod> {
    let spans: Vec<f64> = spans
        .iter()
        .chain([&whole])
        .map(|&span| span as f64)
        .filter(|&span| span > error)
        .collect();
    let shortest = *spans.first()?;
    (1..=MAX_DIVISIONS)
        .map(f64::from)
        .take_while(|parts| shortest / parts >= CONTRAST * error)
        .find_map(|parts| {
            let least = (shortest - error) / parts;
            let most = (shortest + error) / parts;
            narrow(least, most, &spans, error)
        })
}

/// A period between `least` and `most` that goes into each span a whole number of times, give or take `error`.
fn narrow(mut least: f64, mut most: f64, spans: &[f64], error: f64) -> Option<SamplePeriod> {
    for span in spans {
        let fewest_samples = ((span - error) / most).ceil();
        let most_samples = ((span + error) / least).floor();
        if fewest_samples > most_samples {
            return None;
        }
        if fewest_samples == most_samples {
            least = least.max((span - error) / most_samples);
            most = most.min((span + error) / most_samples);
        }
    }
    SamplePeriod::from_hertz(roundest(1e12 / most, 1e12 / least))
}

/// Usual rates that are too close to the rounding for [`fit`], such as 400 MHz with times in nanoseconds.
fn fit_fast(times: &[Time], error: f64) -> Option<SamplePeriod> {
    if times.len() < LEAST_TIMES {
        return None;
    }
    let period = [10.0 / 3.0, 3.125, 2.5]
        .into_iter()
        .map(|ratio| ratio * error)
        .find(|&period| is_on_grid(times, period, error))?;
    SamplePeriod::from_hertz((1e12 / period).round())
}

fn is_on_grid(times: &[Time], period: f64, error: f64) -> bool {
    let mut least = f64::MAX;
    let mut most = 0.0f64;
    for &time in times {
        let phase = ((time - times[0]).ps() as f64 + period / 2.0) % period;
        least = least.min(phase);
        most = most.max(phase);
    }
    most - least <= error * 1.01
}

/// The number with the fewest significant digits in a range.
fn roundest(low: f64, high: f64) -> f64 {
    (-3..=12)
        .rev()
        .map(|power| 10f64.powi(power))
        .map(|unit| (low / unit).ceil() * unit)
        .find(|&n| n <= high)
        .unwrap_or(low)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn rounded_spans_may_share_a_factor() {
        let rate = |spans: [i64; 3]| {
            let times: Vec<_> = (0..600)
                .map(|n| Time::from_ns(spans.iter().cycle().take(n).sum()))
                .collect();
            infer(&times, Time::from_ns(1)).period.to_string()
        };
        assert_eq!(rate([42, 250, 208]), "24 MHz");
        assert_eq!(rate([42, 250, 210]), "500 MHz");
        assert_eq!(rate([100, 210, 100]), "100 MHz");
    }

    #[test]
    fn rates_show_through_rounding() {
        for rate in [
            "24 MHz", "16 MHz", "48 MHz", "33 MHz", "100 MHz", "500 kHz", "12 MHz", "400 MHz",
            "300 MHz", "1 GHz",
        ] {
            let period: SamplePeriod = rate.parse().unwrap();
            let indices = (0..500i64).scan(0, |index, n| {
                *index += 20 + n * n % 37;
                Some(*index)
            });
            let times: Vec<_> = indices
                .map(|index| Time::from_ns((period.time_of(index).unwrap().ps() + 500) / 1000))
                .collect();
            assert_eq!(infer(&times, Time::from_ns(1)).period.to_string(), rate);
        }
    }
}
