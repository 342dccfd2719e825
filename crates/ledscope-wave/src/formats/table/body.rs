//! Reads a table's rows as steps.

use super::cells;
use super::columns::Columns;
use super::rows::{Layout, Rows};
use super::timeline::Timeline;
use crate::builder::Batcher;
use crate::error::{Halt, Result, quote};
use crate::reader::{Cut, End, Pass, Reader};
use crate::source::Source;
use crate::step::{Probe, wired};

pub(super) struct Body {
    pub source: Source,
    pub layout: Layout,
    pub columns: Columns,
    pub timeline: Timeline,
}

impl Body {
    fn read_row(
        &self,
        rows: &Rows,
        number: i64,
        probes: &[Probe],
        batcher: &mut Batcher<'_>,
    ) -> Result<()> {
        self.columns.check_width(rows.width())?;
        let time = self.timeline.time_of(rows, number)?;
        let mut levels = batcher.open.levels;
        for (pin, net, probe) in wired(probes) {
            let column = &self.columns.all[net as usize];
            let cell = rows.cell(net as usize);
            let Some(value) = cells::bit(cell, column.radix, probe.offset) else {
                return Err(Halt::failed(format!(
                    "{} in column `{}` is not a logic level",
                    quote(cell),
                    column.name
                )));
            };
            levels.set(pin, probe.reads(value));
        }
        batcher.at(time)?;
        let starts_window = self.columns.window.is_some_and(|at| rows.cell(at) == b"0");
        if starts_window && number > 0 {
            batcher.gap();
        }
        let was_blind = batcher.is_blind();
        batcher.open.levels = levels;
        // An analyzer marks samples that it does not have by X in every column.
        if batcher.is_blind() && !was_blind {
            batcher.gap();
        }
        if self.source.live {
            batcher.flush()?;
        }
        Ok(())
    }
}

impl Reader for Body {
    fn read(&self, pass: Pass<'_>) -> Result<End> {
        let mut rows = Rows::new(&self.source, self.layout)?;
        let mut batcher = pass.batcher();
        let mut number = 0;
        let mut cut = None;
        while rows.advance()? {
            match self.read_row(&rows, number, pass.probes, &mut batcher) {
                Ok(()) => number += 1,
                Err(Halt::Failed { .. }) if rows.is_unfinished() => {
                    cut = Some(Cut::Line(rows.line()));
                    break;
                }
                Err(halt) => return Err(halt.on_line(rows.line())),
            }
        }
        let time = batcher.finish()?;
        Ok(End { time, cut })
    }
}
