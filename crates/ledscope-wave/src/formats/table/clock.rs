//! Reads the column that says when each row was taken.

use super::cells::{self, Moment, Quantity};
use super::lines::Lines;
use super::numbers::Marks;
use super::preamble::Layout;
use super::rounding::{POWERS_OF_TEN, Rounding};
use super::split::Splitter;
use crate::decimal::Decimal;
use crate::error::{Halt, Result, quote};
use crate::period;
use crate::source::Source;
use crate::time::{SamplePeriod, Time, Timescale};

/// A first time beyond this many femtoseconds, some twelve days, is a calendar's, such as Unix time.
const LATEST_START_FS: i128 = 10i128.pow(21);

/// A column that counts `step` for each sample, from `first`, which was taken at `start`.
pub(super) struct CountColumn {
    pub place: usize,
    pub marks: Marks,
    pub first: i128,
    pub step: i128,
    pub start: Time,
    pub period: SamplePeriod,
}

impl CountColumn {
    /// The usual case, in 64 bits.
    #[inline]
    pub fn time_of_plain(&self, number: Decimal) -> Option<Time> {
        if number.exponent != 0 || self.marks != Marks::Decimal || self.start != Time::ZERO {
            return None;
        }
        let since_first = i64::try_from(number.digits - self.first).ok()?;
        let sample = since_first / i64::try_from(self.step).ok()?;
        self.period.time_of(sample).ok()
    }

    pub fn time_of(&self, cell: &[u8]) -> Result<Time> {
        let Some(count) = self.marks.parse(cell).filter(|count| count.is_whole()) else {
            let cause = format!("{} is not a sample number", quote(cell));
            return Err(Halt::failed(cause));
        };
        let mut samples = count.times(1).and_then(|n| n.checked_sub(self.first));
        if self.step != 1 {
            samples = samples.map(|count| count / self.step);
        }
        let elapsed = self.period.time_of(Time::checked(samples)?.ps())?;
        Time::checked(Some((self.start + elapsed).ps().into()))
    }
}

/// A column of times.
pub(super) struct TimeColumn {
    pub place: usize,
    marks: Marks,
    unit: Timescale,
    /// The unit is ten to this many picoseconds, if it is a power of ten at all.
    unit_exponent: Option<i32>,
    /// The time that counts as 0.
    epoch_fs: i128,
    pub rounding: Rounding,
    /// Times that are rounded to more than this hide the samples.
    pub coarsest: Time,
}

impl TimeColumn {
    pub fn new(place: usize, marks: Marks, unit: Timescale, moments: &[Moment]) -> Self {
        let quantities: Vec<Quantity> = moments.iter().map(|m| m.quantity(unit)).collect();
        let first_fs = quantities.iter().find_map(|time| time.fs()).unwrap_or(0);
        let is_calendar =
            matches!(moments.first(), Some(Moment::Date(_))) || first_fs > LATEST_START_FS;
        let power = unit.fs.ilog10();
        Self {
            place,
            marks,
            unit,
            unit_exponent: (10u64.pow(power) == unit.fs).then_some(power as i32 - 3),
            epoch_fs: if is_calendar { first_fs } else { 0 },
            rounding: Rounding::of(&quantities),
            coarsest: Time::MAX,
        }
    }

    /// The usual case, in 64 bits: a number that is whole in picoseconds.
    #[inline]
    pub fn time_of_plain(&self, number: Decimal) -> Option<Time> {
        if self.epoch_fs != 0 || self.marks != Marks::Decimal {
            return None;
        }
        let zeros = usize::try_from(number.exponent + self.unit_exponent?).ok()?;
        let digits = i64::try_from(number.digits).ok()?;
        let time = Time::from_ps(digits.checked_mul(*POWERS_OF_TEN.get(zeros)?)?);
        let is_fine =
            (Time::MIN..=Time::MAX).contains(&time) && self.rounding.at(time) <= self.coarsest;
        is_fine.then_some(time)
    }

    fn convert(&self, moment: Moment) -> Result<Time> {
        let fs = moment.quantity(self.unit).fs();
        let since_epoch = fs.and_then(|fs| fs.checked_sub(self.epoch_fs));
        Time::checked(since_epoch.map(|fs| fs.saturating_add(500).div_euclid(1000)))
    }

    pub fn times_of(&self, moments: &[Moment]) -> Vec<Time> {
        let times = moments.iter().map(|&moment| self.convert(moment));
        times.flatten().collect()
    }

    /// Enough times to infer the sample period from. Stops quietly at a bad row, which the real pass reports.
    pub fn look_ahead(&self, source: &Source, layout: Layout) -> Result<Vec<Time>> {
        let mut lines = Lines::from_line(source, layout.first_data_line)?;
        let mut splitter = Splitter::new(layout.delimiter);
        let mut times = Vec::new();
        source.hurry();
        while times.len() < period::LOOK_AHEAD
            && lines.advance().unwrap_or(false)
            && !lines.is_unfinished()
        {
            let cells = splitter.split(lines.text());
            if cells.is_row() {
                let Ok(time) = self.time_of(cells.get(self.place)) else {
                    break;
                };
                times.push(time);
            }
        }
        source.relax();
        Ok(times)
    }

    #[inline]
    pub fn time_of(&self, cell: &[u8]) -> Result<Time> {
        let Some(moment) = cells::moment(cell, self.marks) else {
            return Err(Halt::failed(format!("{} is not a time", quote(cell))));
        };
        if let Moment::Number(number) = moment
            && let Some(time) = self.time_of_plain(number)
        {
            return Ok(time);
        }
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
