//! Decides how each row of a table gets its time.

use super::cells::{self, Moment};
use super::clock::{CountColumn, TimeColumn};
use super::columns::Columns;
use super::grid::Grid;
use super::litescope;
use super::numbers::Marks;
use super::preamble::Preamble;
use super::remarks::Writer;
use super::roles::Role;
use super::split::Cells;
use crate::decimal::Decimal;
use crate::error::Result;
use crate::info::{Info, PeriodOrigin, Sampling};
use crate::options::OpenOptions;
use crate::period;
use crate::source::Source;
use crate::time::{SamplePeriod, Time, Timescale};

/// Fractions without a unit are seconds only if that makes some rows at most this far apart.
const SLOWEST_IN_SECONDS: Time = Time::from_ns(100_000);

pub(super) enum Timeline {
    /// The rows follow each other at this interval.
    Rows {
        start: Time,
        interval: SamplePeriod,
    },
    Counts(CountColumn),
    Times(TimeColumn),
    /// Each row is the next sample, and has a rough time.
    Grid(TimeColumn, Grid),
}

/// Chooses a table's [`Timeline`], and tells its `info` how it was sampled.
pub(super) struct Chooser<'a> {
    pub source: &'a Source,
    pub preamble: &'a Preamble,
    pub columns: &'a Columns,
    pub options: &'a OpenOptions,
    pub info: &'a mut Info,
}

impl Timeline {
    /// Which cell of a line says when it was taken.
    pub fn place(&self) -> Option<usize> {
        match self {
            Self::Rows { .. } => None,
            Self::Counts(counts) => Some(counts.place),
            Self::Times(times) | Self::Grid(times, _) => Some(times.place),
        }
    }

    /// Like [`printed_time`](Self::printed_time), for a cell that is a plain number. `None` if that takes more care.
    #[inline]
    pub fn time_of_plain(&self, number: Decimal) -> Option<Time> {
        match self {
            Self::Rows { .. } => None,
            Self::Counts(counts) => counts.time_of_plain(number),
            Self::Times(times) | Self::Grid(times, _) => times.time_of_plain(number),
        }
    }

    /// The time that a row states, if rows do.
    #[inline]
    pub fn printed_time(&self, cells: Cells<'_>) -> Result<Time> {
        match self {
            Self::Rows { .. } => Ok(Time::ZERO),
            Self::Counts(counts) => counts.time_of(cells.get(counts.place)),
            Self::Times(times) | Self::Grid(times, _) => times.time_of(cells.get(times.place)),
        }
    }
}

impl Chooser<'_> {
    pub fn choose(mut self) -> Result<Timeline> {
        let Some((column, role)) = self.columns.clock() else {
            return Ok(self.rows());
        };
        let place = self.preamble.place_of(column);
        let cells = self.preamble.cells(column);
        let numbers: Vec<&[u8]> = cells.iter().map(|c| cells::split_unit(c).0).collect();
        // A time with a unit of its own is written for people, with few digits before its decimals.
        let has_units = cells
            .iter()
            .zip(&numbers)
            .any(|(cell, number)| cell != number);
        let marks = match Marks::of_times(&numbers, self.preamble.layout.delimiter) {
            Ok(Marks::Thousands(b'.')) | Err(_) if has_units => Marks::Decimal,
            marks => marks?,
        };
        let moments: Vec<Moment> = cells
            .iter()
            .filter_map(|c| cells::moment(c, marks))
            .collect();

        let Role::Time(mut unit_fs) = role else {
            return Ok(self.counts(place, marks, 0, 1));
        };
        let remarks = &self.preamble.remarks;
        match (remarks.writer, remarks.period) {
            // SignalTap numbers its samples as if they were times until it is told their period.
            (Writer::SignalTap, _)
                if self.options.timescale.is_none() && count_by_one(&moments) =>
            {
                return Ok(self.counts(place, marks, 0, 1));
            }
            // This release adds a truncated period for each sample, starting with the first.
            (Writer::OldSigrok, Some(period)) => {
                let step = (1e15 / sigrok_unit_fs(period) as f64 / period.hertz()) as i128;
                return Ok(self.counts(place, marks, step, step.max(1)));
            }
            (Writer::Sigrok, Some(period)) => unit_fs = unit_fs.or(Some(sigrok_unit_fs(period))),
            (Writer::Oscilloscope, _) => unit_fs = unit_fs.or(Some(Timescale::SECOND.fs)),
            _ => {}
        }
        let unit = (self.options.timescale)
            .or(unit_fs.map(|fs| Timescale { fs }))
            .unwrap_or_else(|| guess_unit(&moments, self.info));
        self.times(TimeColumn::new(place, marks, unit, &moments), &moments)
    }

    /// The time of the first sample, and the period, of a table that only counts them.
    fn start_and_period(&mut self) -> (Time, SamplePeriod) {
        let timebase = self.preamble.timebase;
        let stated = timebase.map(|timebase| timebase.period);
        let stated = stated.or(self.preamble.remarks.period);
        let start = timebase.map_or(Time::ZERO, |timebase| timebase.start);
        (start, self.info.count_samples(self.options, stated))
    }

    fn rows(&mut self) -> Timeline {
        let (start, mut interval) = self.start_and_period();
        let Preamble { titles, sample, .. } = self.preamble;
        if self.preamble.remarks.writer == Writer::LiteScope
            && litescope::has_two_rows_a_sample(&titles.names, sample)
        {
            interval = interval.divided(2);
        }
        Timeline::Rows { start, interval }
    }

    /// libsigrok after 0.5 gives the rows that `dedup` leaves the times of consecutive samples. It keeps the first and
    /// the last row of each packet, so a few may repeat.
    fn no_row_repeats(&self) -> bool {
        let rows = &self.preamble.sample;
        let repeats = rows.windows(2).filter(|two| two[0][1..] == two[1][1..]);
        rows.len() >= 32 && repeats.count() * 20 < rows.len()
    }

    fn counts(&mut self, place: usize, marks: Marks, first: i128, step: i128) -> Timeline {
        let (start, period) = self.start_and_period();
        Timeline::Counts(CountColumn {
            place,
            marks,
            first,
            step,
            start,
            period,
        })
    }

    fn times(&mut self, mut column: TimeColumn, moments: &[Moment]) -> Result<Timeline> {
        let remarks = &self.preamble.remarks;
        let has_volts = self.columns.has_volts();
        let mut times = if self.options.sample_period.or(remarks.period).is_some() && !has_volts {
            column.times_of(moments)
        } else {
            column.look_ahead(self.source, self.preamble.layout)?
        };

        // A scope may state the rate at which it sampled, and then save fewer rows.
        let row_period = remarks.period.filter(|_| remarks.writer == Writer::Sigrok);
        if (has_volts || row_period.is_some())
            && let Some(grid) = Grid::fit(&times, column.rounding, row_period)
        {
            let exact = Time::from_ps(1);
            self.info.sampling = Sampling::choose(self.options, Some(grid.period), exact);
            if let Some(sampling) = &mut self.info.sampling
                && sampling.origin == PeriodOrigin::Stated
                && row_period.is_none()
            {
                sampling.origin = PeriodOrigin::Inferred;
            }
            if row_period.is_some() && self.no_row_repeats() {
                self.info.notes.push(
                    "every row differs from the last; if sigrok wrote them with `dedup`, their times are wrong".into(),
                );
            }
            return Ok(Timeline::Grid(column, grid));
        }

        // The first and last rows mark the ends of an export, which need not lie on a sample.
        if times.len() > 8 {
            times.pop();
            times.remove(0);
        }
        let roundings = times.iter().map(|&time| column.rounding.at(time));
        let resolution = roundings.fold(column.rounding.at(Time::ZERO), Time::max);
        let sampling = Sampling::choose(self.options, remarks.period, resolution)
            .unwrap_or_else(|| period::infer(&times, resolution));
        self.info.sampling = Some(sampling);
        column.coarsest = resolution.max(Time::from_ps(sampling.period.duration().ps() / 4));
        Ok(Timeline::Times(column))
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
