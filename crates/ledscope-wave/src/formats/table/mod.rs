//! Tables of levels or volts: CSV from analyzers and oscilloscopes, and any plain one.
//!
//! Opening looks at the first lines three times: [`Preamble`] finds the rows and their titles, [`Columns`] says what
//! each column holds, and `timeline` how a row gets its time. [`Body`] then reads the table: `lines` cuts it into
//! blocks, `rows` parses each, and `steps` joins them.

mod body;
mod bus;
mod cells;
mod clock;
mod columns;
mod draft;
mod grid;
mod lines;
mod litescope;
mod memo;
mod numbers;
mod preamble;
mod remarks;
mod roles;
mod rounding;
mod rows;
mod scopes;
mod split;
mod start;
mod steps;
mod timeline;
mod titles;

use self::body::Body;
use self::columns::Columns;
use self::preamble::Preamble;
use self::timeline::Chooser;
use crate::error::Result;
use crate::info::{Format, Info};
use crate::options::OpenOptions;
use crate::reader::Opened;
use crate::source::Source;
use crate::time::{SamplePeriod, Time};

/// Fractions without a unit are a scope's volts only if their rows are at most this far apart.
const SLOWEST_SCOPE: Time = Time::from_ns(100_000);

pub(crate) fn open(source: &Source, options: &OpenOptions) -> Result<Opened> {
    open_as(Format::Csv, source, None, options)
}

/// For a table inside a file of another format, which may have `stated` the sample period.
pub(crate) fn open_as(
    format: Format,
    source: &Source,
    stated: Option<SamplePeriod>,
    options: &OpenOptions,
) -> Result<Opened> {
    let mut preamble = Preamble::read(source)?;
    preamble.remarks.period = stated.or(preamble.remarks.period);
    let columns = Columns::classify(&preamble, options)?;
    let mut info = Info::new(format, columns.signals()?);
    let chooser = Chooser {
        source,
        preamble: &preamble,
        columns: &columns,
        options,
        info: &mut info,
    };
    let timeline = chooser.choose()?;

    // A folder may hold tables of other measurements, which are no traces.
    let period = info.sampling.map(|sampling| sampling.period.duration());
    let is_fast = info.untimed.is_none() && period.is_some_and(|period| period <= SLOWEST_SCOPE);
    if columns.has_only_volts() && !columns.states_volts && !is_fast {
        return Err(columns::no_levels());
    }
    let body = Body {
        source: source.clone(),
        layout: preamble.layout,
        columns,
        timeline,
        thresholds: options.thresholds,
    };
    Ok((info, Box::new(body)))
}
