//! Tables of levels: CSV from Saleae, sigrok, DSView, WaveForms, Vivado and SignalTap, and any plain one.
//!
//! Opening looks at the first lines three times: [`Preamble`] finds the rows and their titles, [`Columns`] says what
//! each column holds, and [`Timeline`] how a row gets its time. [`Body`] then reads the rows.

mod body;
mod cells;
mod columns;
mod preamble;
mod remarks;
mod roles;
mod rounding;
mod rows;
mod timeline;
mod titles;

use self::body::Body;
use self::columns::Columns;
use self::preamble::Preamble;
use self::timeline::Timeline;
use crate::error::Result;
use crate::info::{Format, Info};
use crate::options::OpenOptions;
use crate::reader::Opened;
use crate::source::Source;

pub(crate) fn open(source: &Source, options: &OpenOptions) -> Result<Opened> {
    let preamble = Preamble::read(source)?;
    let columns = Columns::classify(&preamble)?;
    let mut info = Info::new(Format::Csv, columns.signals()?);
    let timeline = Timeline::choose(source, &preamble, &columns, options, &mut info)?;
    let body = Body {
        source: source.clone(),
        layout: preamble.layout,
        columns,
        timeline,
    };
    Ok((info, Box::new(body)))
}
