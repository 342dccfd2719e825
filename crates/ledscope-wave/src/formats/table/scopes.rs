//! What oscilloscopes write around their columns of volts.
//!
//! | maker | head |
//! |---|---|
//! | Rigol | `X,CH1,Start,Increment` over `Sequence,Volt,-3e-07,5e-10`, or `CH1V,t0 =-3e-07, tInc = 5e-10` |
//! | Siglent, Keysight | `Source,CH1` or `x-axis,1` over `Second,Volt` |
//! | Tektronix | settings over `TIME,CH1` |
//! | older Tektronix and Siglent | settings in a margin of three columns, beside the data |
//! | PicoScope | `Time,Channel A` over `(us),(V)` |

use super::split::Row;
use crate::decimal::Decimal;
use crate::time::{SamplePeriod, Time};

/// The margin starts with this, and is this many columns wide.
const MARGIN_START: &str = "Record Length";
const MARGIN_WIDTH: usize = 3;

/// The unit of a column that is no time.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(super) enum Unit {
    /// This many volts.
    Volts(f64),
    /// Amperes and the like, which cannot be a pin.
    Other,
}

impl Unit {
    /// From a cell such as `Volt`, `(mV)` or sigrok's `V DC`.
    pub fn parse(text: &str) -> Option<Self> {
        let unit = text.trim_matches(['(', ')', '[', ']', ' ']).to_lowercase();
        Some(match unit.trim_end_matches(" dc") {
            "v" | "volt" | "volts" => Self::Volts(1.0),
            "mv" => Self::Volts(1e-3),
            "uv" | "µv" | "μv" => Self::Volts(1e-6),
            "ampere" | "amp" | "a" | "ma" | "watt" | "w" => Self::Other,
            _ => return None,
        })
    }

    /// Splits `CLK (V)`, `CH1[mV]`, `clk_mV` or Rigol's `CH1V` into name and unit.
    pub fn split_title(title: &str) -> (&str, Option<Self>) {
        if let Some(bracket) = title.rfind(['(', '['])
            && let Some(unit @ Self::Volts(_)) = Self::parse(&title[bracket..])
        {
            return (title[..bracket].trim_end(), Some(unit));
        }
        if let Some(name) = title.strip_suffix("_mV") {
            return (name, Some(Self::Volts(1e-3)));
        }
        if let Some(name) = title.strip_suffix('V')
            && name
                .strip_prefix("CH")
                .is_some_and(|n| n.parse::<u8>().is_ok())
        {
            return (name, Some(Self::Volts(1.0)));
        }
        match title {
            "V DC" | "Volt" => ("", Some(Self::Volts(1.0))),
            _ => (title, None),
        }
    }
}

/// When the samples were taken, for a table that has no times.
#[derive(Debug, Clone, Copy)]
pub(super) struct Timebase {
    pub start: Time,
    pub period: SamplePeriod,
}

impl Timebase {
    /// Finds Rigol's start and increment in the rows above the data, and takes their cells out.
    pub fn take_from(above: &mut [Row]) -> Option<Self> {
        let mut upwards = above.iter_mut().rev().filter(|row| !row.is_empty());
        let nearest = upwards.next()?;
        let at = match nearest.iter().position(|cell| cell.starts_with("tInc")) {
            Some(increment) => increment.checked_sub(1)?,
            None => {
                let titles = upwards.next()?;
                let at = titles.windows(2).position(|two| {
                    two[0].eq_ignore_ascii_case("start") && two[1].eq_ignore_ascii_case("increment")
                })?;
                take_pair(titles, at)?;
                at
            }
        };
        let [start, increment] = take_pair(nearest, at)?;
        let fs = |cell: &str| {
            let seconds = cell.rsplit('=').next()?.trim();
            Decimal::parse(seconds.as_bytes())?.times(10u64.pow(15))
        };
        Some(Self {
            start: Time::checked(Some(fs(&start)? / 1000)).ok()?,
            period: SamplePeriod::from_fs(fs(&increment)?.try_into().ok()?)?,
        })
    }
}

/// Empties two cells of a row, and returns what they held.
fn take_pair(row: &mut Row, at: usize) -> Option<[String; 2]> {
    let [first, second] = row.get_mut(at..)?.first_chunk_mut()?;
    let pair = [std::mem::take(first), std::mem::take(second)];
    while row.pop_if(|cell| cell.is_empty()).is_some() {}
    Some(pair)
}

/// Settings that stand beside the data. Tektronix's programs repeat margin and time for each channel.
pub(super) struct Margins {
    /// The columns that hold data.
    pub columns: Vec<usize>,
    /// The columns that hold the time once more.
    pub repeated_times: Vec<usize>,
    /// The channels that the margins name.
    pub sources: Row,
}

impl Margins {
    pub fn find(rows: &[Row]) -> Option<Self> {
        let first = rows.first()?;
        let is_margin = |&at: &usize| {
            first[at] == MARGIN_START && first.get(at + MARGIN_WIDTH).is_some_and(|c| !c.is_empty())
        };
        let starts: Vec<usize> = (0..first.len()).filter(is_margin).collect();
        if starts.first() != Some(&0) {
            return None;
        }
        let mut margins = Self {
            columns: vec![MARGIN_WIDTH],
            repeated_times: starts[1..].iter().map(|at| at + MARGIN_WIDTH).collect(),
            sources: Row::new(),
        };
        for (number, &start) in starts.iter().enumerate() {
            let end = starts.get(number + 1).copied().unwrap_or(first.len());
            let channels = start + MARGIN_WIDTH + 1..end;
            let filled = channels.filter(|&at| !first[at].is_empty());
            margins.columns.extend(filled);
            let source =
                |row: &Row| (row.get(start)? == "Source").then(|| row.get(start + 1).cloned())?;
            margins.sources.extend(rows.iter().find_map(source));
        }
        Some(margins)
    }

    /// A row without its margins.
    pub fn strip(&self, row: &Row) -> Row {
        let cells = self.columns.iter().map_while(|&at| row.get(at).cloned());
        cells.collect()
    }
}
