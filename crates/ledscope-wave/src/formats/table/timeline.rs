//! Gives each row of a table its time.

use super::cells::{self, Moment, Quantity};
use super::columns::Columns;
use super::preamble::Preamble;
use super::remarks::Writer;
use super::roles::Role;
use super::rounding::Rounding;
use super::rows::{Layout, Rows};
use crate::decimal::Decimal;
use crate::error::{Halt, Result, quote};
use crate::info::{Info, Sampling};
use crate::options::OpenOptions;
use crate::period;
use crate::source::Source;
use crate::time::{SamplePeriod, Time, Timescale};

/// Fractions without a unit are seconds only if that makes some rows at most this far apart.
const SLOWEST_IN_SECONDS: Time = Time::from_ns(100_000);
/// A first time beyond this many femtoseconds, some twelve days, is a calendar's, such as Unix time.
const LATEST_START_FS: i128 = 10i128.pow(21);

pub(super) enum Timeline {
    /// Each row is the next sample.
    Rows(SamplePeriod),
    Counts(CountColumn),
    Times(TimeColumn),
}

/// A column that counts `step` for each sample, from `first`.
pub(super) struct CountColumn {
    column: usize,
    first: i128,
    step: i128,
    period: SamplePeriod,
}

/// A column of times.
pub(super) struct TimeColumn {
    column: usize,
    unit: Timescale,
    /// The time that counts as 0.
    epoch_fs: i128,
    rounding: Rounding,
    /// Times that are rounded to more than this hide the samples.
    coarsest: Time,
}

impl Timeline {
    /// Also tells `info` how the table was sampled.
    pub fn choose(
        source: &Source,
        preamble: &Preamble,
        columns: &Columns,
        options: &OpenOptions,
        info: &mut Info,
    ) -> Result<Self> {
        let stated = preamble.remarks.period;
        let Some((column, role)) = columns.clock() else {
            return Ok(Self::Rows(info.count_samples(options, stated)));
        };
        let cells = preamble.cells(column);
        let moments: Vec<Moment> = cells.into_iter().filter_map(cells::moment).collect();
        let mut counting = |first, step| {
            Ok(Self::Counts(CountColumn {
                column,
                first,
                step,
                period: info.count_samples(options, stated),
            }))
        };
        let Role::Time(mut unit_fs) = role else {
            return counting(0, 1);
        };
        match (preamble.remarks.writer, stated) {
            // SignalTap numbers its samples as if they were times until it is told their period.
            (Writer::SignalTap, _) if options.timescale.is_none() && count_by_one(&moments) => {
                return counting(0, 1);
            }
            // This release adds a truncated period for each sample, starting with the first.
            (Writer::OldSigrok, Some(period)) => {
                let step = (1e15 / sigrok_unit_fs(period) as f64 / period.hertz()) as i128;
                return counting(step, step.max(1));
            }
            (Writer::Sigrok, Some(period)) => unit_fs = unit_fs.or(Some(sigrok_unit_fs(period))),
            _ => {}
        }

        let unit = options
            .timescale
            .or(unit_fs.map(|fs| Timescale { fs }))
            .unwrap_or_else(|| guess_unit(&moments, info));
        let mut times = TimeColumn::new(column, unit, &moments);
        let first_times = if options.sample_period.or(stated).is_some() {
            times.times_of(&moments)
        } else {
            times.look_ahead(source, preamble.layout)?
        };
        let resolution = first_times
            .iter()
            .map(|&time| times.rounding.at(time))
            .fold(times.rounding.at(Time::ZERO), Time::max);
        let sampling = Sampling::choose(options, stated, resolution)
            .unwrap_or_else(|| period::infer(&first_times, resolution));
        info.sampling = Some(sampling);
        times.coarsest = resolution.max(Time::from_ps(sampling.period.duration().ps() / 4));
        Ok(Self::Times(times))
    }

    /// The time of the current row, which has `number` rows before it.
    pub fn time_of(&self, rows: &Rows, number: i64) -> Result<Time> {
        match self {
            Self::Rows(period) => period.time_of(number),
            Self::Counts(counts) => counts.time_of(rows.cell(counts.column)),
            Self::Times(times) => times.time_of(rows.cell(times.column)),
        }
    }
}

impl CountColumn {
    fn time_of(&self, cell: &[u8]) -> Result<Time> {
        let Some(count) = Decimal::parse(cell).filter(|count| count.is_whole()) else {
            let cause = format!("{} is not a sample number", quote(cell));
            return Err(Halt::failed(cause));
        };
        let since_first = count.times(1).and_then(|n| n.checked_sub(self.first));
        let sample = Time::checked(since_first.map(|count| count / self.step))?.ps();
        self.period.time_of(sample)
    }
}

impl TimeColumn {
    fn new(column: usize, unit: Timescale, moments: &[Moment]) -> Self {
        let quantities: Vec<Quantity> = moments.iter().map(|m| m.quantity(unit)).collect();
        let first_fs = quantities.iter().find_map(|time| time.fs()).unwrap_or(0);
        let is_calendar =
            matches!(moments.first(), Some(Moment::Date(_))) || first_fs > LATEST_START_FS;
        Self {
            column,
            unit,
            epoch_fs: if is_calendar { first_fs } else { 0 },
            rounding: Rounding::of(&quantities),
            coarsest: Time::MAX,
        }
    }

    fn convert(&self, moment: Moment) -> Result<Time> {
        let fs = moment.quantity(self.unit).fs();
        let since_epoch = fs.and_then(|fs| fs.checked_sub(self.epoch_fs));
        Time::checked(since_epoch.map(|fs| fs.saturating_add(500).div_euclid(1000)))
    }

    fn times_of(&self, moments: &[Moment]) -> Vec<Time> {
        let times = moments.iter().map(|&moment| self.convert(moment));
        times.flatten().collect()
    }

    /// Enough times to infer the sample period from. Stops quietly at a bad row, which the real pass reports.
    fn look_ahead(&self, source: &Source, layout: Layout) -> Result<Vec<Time>> {
        let mut rows = Rows::new(source, layout)?;
        let mut times = Vec::new();
        source.hurry();
        while times.len() < period::LOOK_AHEAD
            && rows.advance().unwrap_or(false)
            && !rows.is_unfinished()
            && let Ok(time) = self.time_of(rows.cell(self.column))
        {
            times.push(time);
        }
        source.relax();
        // The first and last rows mark the ends of an export, which need not lie on a sample.
        if times.len() > 8 {
            times.pop();
            times.remove(0);
        }
        Ok(times)
    }

    fn time_of(&self, cell: &[u8]) -> Result<Time> {
        let Some(moment) = cells::moment(cell) else {
            return Err(Halt::failed(format!("{} is not a time", quote(cell))));
        };
        let time = self.convert(moment)?;
        let rounding = self.rounding.at(time);
        if rounding > self.coarsest {
            return Err(Halt::failed(format!(
                "from here on the times are rounded to {rounding}, which hides the samples; save them with more digits"
            )));
        }
        Ok(time)
    }
}

fn count_by_one(moments: &[Moment]) -> bool {
    let counts: Option<Vec<i128>> = moments.iter().map(|moment| moment.count()).collect();
    counts.is_some_and(|counts| {
        counts
            .windows(2)
            .all(|pair| pair[1].checked_sub(pair[0]) == Some(1))
    })
}

/// sigrok picks the largest unit that is no longer than a sample.
fn sigrok_unit_fs(period: SamplePeriod) -> u64 {
    (0..=5)
        .rev()
        .map(|power| 1000u64.pow(power))
        .find(|&fs| 1e15 / fs as f64 >= period.hertz())
        .unwrap_or(1)
}

/// For a time column whose title names no unit.
fn guess_unit(moments: &[Moment], info: &mut Info) -> Timescale {
    let ps_if_seconds = |moment: &Moment| match moment {
        Moment::Number(number) => number.times(10u64.pow(12)),
        Moment::Quantity(_) | Moment::Date(_) => None,
    };
    let ps: Vec<i128> = moments.iter().filter_map(ps_if_seconds).collect();
    let is_brief =
        |pair: &[i128]| (1..=SLOWEST_IN_SECONDS.ps() as u128).contains(&pair[1].abs_diff(pair[0]));
    if ps.windows(2).any(is_brief) {
        info.notes.push(
            "the time column names no unit, and is read as seconds; --timescale 1ms would say otherwise"
                .into(),
        );
        return Timescale::SECOND;
    }
    let are_counts = moments.iter().all(|moment| moment.count().is_some());
    if are_counts || ps.len() > 1 {
        info.untimed = Some(
            "its time column names no unit; say how long one count is, such as --timescale 1ns"
                .into(),
        );
    }
    if are_counts {
        Timescale::NOMINAL
    } else {
        Timescale::SECOND
    }
}
