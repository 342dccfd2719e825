//! Parses a block of lines into rows. Blocks do not depend on each other, so each thread takes its own.

use super::bus::{self, Unreadable};
use super::cells::{self, Reading};
use super::columns::{Column, Columns};
use super::draft::Content;
use super::lines::Line;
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

/// The same for all threads of a pass.
pub(super) struct RowParser<'a> {
    columns: &'a Columns,
    timeline: &'a Timeline,
    pins: Vec<Pin<'a>>,
    /// A bit for each pin that follows volts.
    pub analog_pins: u64,
}

impl<'a> RowParser<'a> {
    pub fn new(columns: &'a Columns, timeline: &'a Timeline, probes: &[Probe]) -> Self {
        let mut pins = Vec::new();
        let mut analog_pins = 0;
        for (number, net, probe) in wired(probes) {
            let column = &columns.all[net as usize];
            if let Content::Volts(_) = column.content {
                analog_pins |= 1 << number;
            }
            pins.push(Pin {
                number,
                probe,
                column,
            });
        }
        Self {
            columns,
            timeline,
            pins,
            analog_pins,
        }
    }

    /// Stops at the first bad line.
    pub fn parse(&self, block: &[u8], splitter: &mut Splitter, parsed: &mut ParsedBlock) {
        parsed.clear();
        let keeps_all = self.analog_pins != 0 || matches!(self.timeline, Timeline::Grid(..));
        // The last of `rows` repeats the one before it, so the next row takes its place.
        let mut last_is_idle = false;
        let mut start = 0;
        while let Some(line) = Line::at(block, start) {
            start = line.next;
            parsed.line_count += 1;
            parsed.is_unfinished = line.is_unfinished();
            let cells = splitter.split(&block[line.text]);
            // A voltage that is cut short would still be a number.
            if !cells.is_row() || (parsed.is_unfinished && self.analog_pins != 0) {
                continue;
            }
            let row = match self.parse_row(cells, parsed) {
                Ok(row) => row,
                Err(halt) => {
                    parsed.fault = Some(halt);
                    return;
                }
            };
            let repeats = parsed
                .rows
                .last()
                .is_some_and(|last| last.levels == row.levels);
            if last_is_idle {
                parsed.rows.pop();
            }
            last_is_idle = repeats && !row.starts_window && !keeps_all;
            parsed.rows.push(row);
            parsed.row_count += 1;
        }
    }

    #[inline]
    fn parse_row(&self, cells: Cells<'_>, parsed: &mut ParsedBlock) -> Result<Row> {
        self.columns.check_width(cells.len())?;
        let time = self.timeline.printed_time(cells)?;
        self.columns.check_repeated_times(cells)?;
        let mut levels = Levels::default();
        for pin in &self.pins {
            let cell = cells.get(pin.column.place);
            let value = match &pin.column.content {
                Content::Level | Content::Other => cells::level(cell).ok_or(Unreadable::NotANumber),
                Content::Bus(bus) => bus.bit(cell, pin.probe.offset),
                Content::Volts(unit) => {
                    parsed.volts.push(match cells::reading(cell, *unit) {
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
        // A grid allows for rough times itself.
        if let Some(last) = parsed.rows.last()
            && time < last.time
            && !matches!(self.timeline, Timeline::Grid(..))
        {
            return Err(backwards(last.time.into(), time.into()));
        }
        Ok(Row {
            line: parsed.line_count - 1,
            number: parsed.row_count,
            time,
            levels,
            starts_window: self.columns.window.is_some_and(|at| cells.get(at) == b"0"),
        })
    }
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
        (Unreadable::Ambiguous(one, other), _) => format!(
            "can be read in two ways; say which, with --radix {} or --radix {}",
            bus::name(one),
            bus::name(other)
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
