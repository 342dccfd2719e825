//! Tables of levels: CSV from Saleae, sigrok, DSView, WaveForms, Vivado and SignalTap, and any plain one.

mod cells;
mod columns;
mod preamble;
mod rounding;
mod rows;
mod timeline;

use self::columns::Columns;
use self::preamble::Preamble;
use self::rows::Rows;
use self::timeline::Timeline;
use crate::error::{Halt, Result, quote};
use crate::info::Info;
use crate::options::OpenOptions;
use crate::reader::{Cut, End, Opened, Pass, Reader};
use crate::source::Source;
use crate::step::wired;

struct Table {
    source: Source,
    preamble: Preamble,
    columns: Columns,
    timeline: Timeline,
}

pub(crate) fn open(source: &Source, options: &OpenOptions) -> Result<Opened> {
    let preamble = Preamble::read(source)?;
    let columns = Columns::classify(&preamble)?;
    let mut info = Info {
        format: "CSV",
        signals: columns.signals()?,
        ..Info::default()
    };
    let timeline = Timeline::choose(source, &preamble, &columns, options, &mut info)?;
    Ok((
        info,
        Box::new(Table {
            source: source.clone(),
            preamble,
            columns,
            timeline,
        }),
    ))
}

impl Reader for Table {
    fn read(&self, pass: Pass<'_>) -> Result<End> {
        let (mut rows, mut batcher) = (Rows::new(&self.source, &self.preamble)?, pass.batcher());
        let (mut number, window) = (0, self.columns.window());
        while rows.advance()? {
            let mut read_row = || {
                if rows.width() < self.columns.needed || rows.width() > self.columns.all.len() {
                    return Err(Halt::failed(format!(
                        "the table has {} columns, but this row has {}",
                        self.columns.all.len(),
                        rows.width()
                    )));
                }
                let time = self.timeline.time_of(&rows, number)?;
                let mut levels = batcher.open.levels;
                for (pin, net, probe) in wired(pass.probes) {
                    let (column, cell) = (&self.columns.all[net as usize], rows.cell(net as usize));
                    let value = cells::bit(cell, column.radix, probe.offset);
                    let value = value.ok_or_else(|| {
                        Halt::failed(format!(
                            "{} in column `{}` is not a logic level",
                            quote(cell),
                            column.name
                        ))
                    })?;
                    levels.set(pin, probe.reads(value));
                }
                batcher.at(time)?;
                if number > 0 && window.is_some_and(|column| rows.cell(column) == b"0") {
                    batcher.gap();
                }
                let was_blind = batcher.is_blind();
                batcher.open.levels = levels;
                // An analyzer marks samples that it does not have by X in every column.
                if batcher.is_blind() && !was_blind {
                    batcher.gap();
                }
                if self.source.live {
                    batcher.flush()
                } else {
                    Ok(())
                }
            };
            match read_row() {
                Err(Halt::Failed { .. }) if rows.is_unfinished() => {
                    return Ok(End {
                        time: batcher.finish()?,
                        cut: Some(Cut::Line(rows.line())),
                    });
                }
                read => read.map_err(|halt| halt.on_line(rows.line()))?,
            }
            number += 1;
        }
        batcher.finish().map(End::from)
    }
}
