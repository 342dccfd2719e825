//! Parses a block of lines into rows. Blocks do not depend on each other, so each thread takes its own.

use super::bus::Unreadable;
use super::cells::{self, Reading};
use super::columns::{Column, Columns};
use super::draft::Content;
use super::lines::Line;
use super::memo::Memo;
use super::split::{Cells, Splitter};
use super::timeline::Timeline;
use crate::builder::backwards;
use crate::error::{Halt, Result, quote};
use crate::step::{Levels, Probe, wired};
use crate::time::Time;
use crate::volts::Volts;

#[derive(Clone, Copy)]
pub(super) struct Row {
    /// Both count from 0 in the block.
    pub line: u64,
    pub number: i64,
    pub sample: Sample,
}

/// What a row says.
#[derive(Clone, Copy)]
pub(super) struct Sample {
    /// As printed; 0 in a table without times.
    pub time: Time,
    /// Of the pins that are not volts.
    pub levels: Levels,
    /// It is the first after a trigger.
    pub starts_window: bool,
}

/// What a block holds.
#[derive(Default)]
pub(super) struct ParsedBlock {
    /// Rows that repeat the levels before them may be left out, but not the first or the last.
    pub rows: Vec<Row>,
    /// For each of `rows`, a sample of each analog pin.
    pub volts: Vec<Option<Volts>>,
    pub line_count: u64,
    pub row_count: i64,
    /// What is wrong with the last line counted.
    pub fault: Option<Halt>,
    /// The file ends in the middle of the last line counted.
    pub is_unfinished: bool,
}

struct Pin<'a> {
    number: usize,
    probe: Probe,
    column: &'a Column,
}

/// One thread's.
pub(super) struct RowParser<'a> {
    columns: &'a Columns,
    timeline: &'a Timeline,
    pins: Vec<Pin<'a>>,
    has_volts: bool,
    splitter: Splitter,
    /// Set if a row says nothing but its time and levels.
    memo: Option<Memo<'a>>,
}

impl<'a> RowParser<'a> {
    pub fn new(
        columns: &'a Columns,
        timeline: &'a Timeline,
        delimiter: u8,
        probes: &[Probe],
    ) -> Self {
        let pin = |(number, net, probe): (usize, u32, Probe)| Pin {
            number,
            probe,
            column: &columns.all[net as usize],
        };
        let has_volts = columns.analog_pins(probes) != 0;
        let is_plain = !has_volts && columns.window.is_none() && !columns.has_repeated_times();
        Self {
            columns,
            timeline,
            pins: wired(probes).map(pin).collect(),
            has_volts,
            splitter: Splitter::new(delimiter),
            memo: Memo::new(timeline, delimiter).filter(|_| is_plain),
        }
    }

    /// Stops at the first bad line.
    pub fn parse(&mut self, block: &[u8], parsed: &mut ParsedBlock) {
        // A grid counts every row, and allows for rough times itself.
        let is_grid = matches!(self.timeline, Timeline::Grid(..));
        parsed.clear();
        // The last row so far, if it was left out for repeating the levels before it.
        let mut idle = None;
        let mut last_time = Time::MIN;
        let mut start = 0;
        while let Some(line) = Line::at(block, start) {
            start = line.next;
            parsed.line_count += 1;
            parsed.is_unfinished = line.is_unfinished();
            let sample = match self.parse_line(&block[line.text], parsed) {
                Ok(None) => continue,
                Ok(Some(sample)) if sample.time >= last_time || is_grid => sample,
                Ok(Some(sample)) => {
                    parsed.fault = Some(backwards(last_time.into(), sample.time.into()));
                    break;
                }
                Err(halt) => {
                    parsed.fault = Some(halt);
                    break;
                }
            };
            last_time = sample.time;
            let row = Row {
                line: parsed.line_count - 1,
                number: parsed.row_count,
                sample,
            };
            parsed.row_count += 1;
            let repeats = |last: &Row| last.sample.levels == sample.levels && !sample.starts_window;
            if !self.has_volts && !is_grid && parsed.rows.last().is_some_and(repeats) {
                idle = Some(row);
            } else {
                idle = None;
                parsed.rows.push(row);
            }
        }
        parsed.rows.extend(idle);
    }

    /// `None` for a line that is no row.
    #[inline]
    fn parse_line(&mut self, line: &[u8], parsed: &mut ParsedBlock) -> Result<Option<Sample>> {
        if let Some(memo) = &self.memo
            && let Some((time, levels)) = memo.recall(line)
        {
            return Ok(Some(Sample {
                time,
                levels,
                starts_window: false,
            }));
        }
        self.parse_new_line(line, parsed)
    }

    #[inline(never)]
    fn parse_new_line(&mut self, line: &[u8], parsed: &mut ParsedBlock) -> Result<Option<Sample>> {
        let cells = self.splitter.split(line);
        // A voltage that is cut short would still be a number.
        if !cells.is_row() || (parsed.is_unfinished && self.has_volts) {
            return Ok(None);
        }
        self.columns.check_width(cells.len())?;
        let time = self.timeline.printed_time(cells)?;
        self.columns.check_repeated_times(cells)?;
        let levels = read_pins(&self.pins, cells, &mut parsed.volts)?;
        if let Some(memo) = &mut self.memo {
            memo.remember(line, levels);
        }
        Ok(Some(Sample {
            time,
            levels,
            starts_window: self.columns.window.is_some_and(|at| cells.get(at) == b"0"),
        }))
    }
}

/// Returns the levels, and adds the volts to `volts`.
fn read_pins(pins: &[Pin], cells: Cells<'_>, volts: &mut Vec<Option<Volts>>) -> Result<Levels> {
    let mut levels = Levels::default();
    for pin in pins {
        let cell = cells.get(pin.column.place);
        let value = match &pin.column.content {
            Content::Level | Content::Other => cells::level(cell).ok_or(Unreadable::NotANumber),
            Content::Bus(bus) => bus.bit(cell, pin.probe.offset),
            Content::Volts(unit) => {
                volts.push(match cells::reading(cell, *unit) {
                    Some(Reading::Volts(volts)) => Some(volts),
                    Some(Reading::Missing) => None,
                    None => return Err(unreadable(cell, pin.column, Unreadable::NotANumber)),
                });
                continue;
            }
        };
        let value = value.map_err(|why| unreadable(cell, pin.column, why))?;
        levels.set(pin.number, pin.probe.reads(value));
    }
    Ok(levels)
}

impl ParsedBlock {
    fn clear(&mut self) {
        self.rows.clear();
        self.volts.clear();
        self.line_count = 0;
        self.row_count = 0;
        self.fault = None;
        self.is_unfinished = false;
    }
}

#[cold]
fn unreadable(cell: &[u8], column: &Column, why: Unreadable) -> Halt {
    let what = match (why, &column.content) {
        (Unreadable::Ambiguous, Content::Bus(bus)) => format!(
            "can be read in more than one way; say which, with --radix {}",
            bus.choices()
        ),
        (_, Content::Volts(_)) => "is not a voltage".into(),
        (_, Content::Bus(_)) => {
            "is not a number like those above it; --radix says how a bus is written".into()
        }
        _ if cells::is_float(cell) => {
            "is not a logic level; for volts, give --threshold or end the title in (V)".into()
        }
        _ => "is not a logic level".into(),
    };
    Halt::failed(format!(
        "{} in column `{}` {what}",
        quote(cell),
        column.name
    ))
}
