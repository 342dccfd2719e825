//! Joins the parsed blocks, in order, into steps.

use super::grid::GridWalk;
use super::rows::{ParsedBlock, Row};
use super::timeline::Timeline;
use crate::analog::Digitizer;
use crate::builder::{Output, backwards};
use crate::error::{Halt, Result};
use crate::reader::{Cut, End};
use crate::step::{Levels, Step};
use crate::time::Time;
use crate::volts::Volts;

/// What passes from block to block.
pub(super) struct StepMaker<'a> {
    timeline: &'a Timeline,
    walk: Option<GridWalk>,
    /// Set if some pins are volts.
    digitizer: Option<Digitizer>,
    unknown: Levels,
    levels: Levels,
    /// Of the last row.
    time: Option<Time>,
    /// The number of the next block's first line, and the rows before it.
    line: u64,
    rows: i64,
    cut: Option<Cut>,
}

impl<'a> StepMaker<'a> {
    pub fn new(
        timeline: &'a Timeline,
        digitizer: Option<Digitizer>,
        unknown: Levels,
        first_line: u64,
    ) -> Self {
        let walk = match timeline {
            Timeline::Grid(_, grid) => Some(GridWalk::new(*grid)),
            _ => None,
        };
        Self {
            timeline,
            walk,
            digitizer,
            unknown,
            levels: unknown,
            time: None,
            line: first_line,
            rows: 0,
            cut: None,
        }
    }

    /// The number of the line that the next block starts with.
    pub fn line(&self) -> u64 {
        self.line
    }

    /// The steps before a fault are still added to `output`.
    pub fn add_block(&mut self, block: &mut ParsedBlock, output: &mut Output) -> Result<()> {
        output.before = self.levels;
        let added = self.add_rows(block, output);
        self.levels = output.levels();
        let last_line = self.line + block.line_count - 1;
        self.line += block.line_count;
        self.rows += block.row_count;
        match added {
            Err(Halt::Failed { line, .. }) if block.is_unfinished && line == Some(last_line) => {
                self.cut = Some(Cut::Line(last_line));
                Ok(())
            }
            added => added,
        }
    }

    fn add_rows(&mut self, block: &mut ParsedBlock, output: &mut Output) -> Result<()> {
        let analog_pins = self
            .digitizer
            .as_ref()
            .map_or(0, Digitizer::analog_pin_count);
        for (at, row) in block.rows.iter().enumerate() {
            let volts = &block.volts[at * analog_pins..][..analog_pins];
            let added = self.add_row(row, volts, output);
            added.map_err(|halt| halt.on_line(self.line + row.line))?;
        }
        match block.fault.take() {
            Some(halt) => Err(halt.on_line(self.line + block.line_count - 1)),
            None => Ok(()),
        }
    }

    /// Rows with one time stay steps of their own, in their order, so that a pulse between them is not lost.
    #[inline]
    fn add_row(&mut self, row: &Row, volts: &[Option<Volts>], output: &mut Output) -> Result<()> {
        let sample = row.sample;
        let mut time = sample.time;
        let mut is_gap = sample.starts_window && self.time.is_some();
        if let Timeline::Rows { start, interval } = *self.timeline {
            let elapsed = interval.time_of(self.rows + row.number)?;
            time = Time::checked(Some((start + elapsed).ps().into()))?;
        } else if let Some(walk) = &mut self.walk {
            let point = walk.next(sample.time)?;
            time = point.time;
            // Levels hold until the next row, but volts may have done anything.
            is_gap |= point.after_hole && self.digitizer.is_some();
        }
        if let Some(last) = self.time.filter(|&last| time < last) {
            return Err(backwards(last.into(), time.into()));
        }
        self.time = Some(time);

        if let Some(digitizer) = &mut self.digitizer {
            digitizer.push(time, sample.levels, volts, is_gap, output);
            return Ok(());
        }
        let changes = sample.levels != output.levels();
        // An analyzer marks samples that it does not have by X in every column.
        is_gap |= changes && sample.levels == self.unknown;
        if changes || is_gap {
            let flags = if is_gap { Step::GAP } else { 0 };
            output.steps.push(Step::flagged(time, sample.levels, flags));
        }
        Ok(())
    }

    /// Adds what was held back.
    pub fn finish(mut self, output: &mut Output) -> End {
        output.before = self.levels;
        if let Some(digitizer) = &mut self.digitizer {
            digitizer.break_off(output);
        }
        End {
            time: self.time.unwrap_or(Time::ZERO),
            cut: self.cut,
        }
    }
}
