//! What one column holds, judged by its title, its first cells and its neighbours.

use super::bus::Bus;
use super::cells::{self, Reading, mostly};
use super::numbers::Marks;
use super::preamble::Preamble;
use super::remarks::Writer;
use super::roles::{Role, unit_in};
use super::scopes::Unit;
use crate::decimal::Decimal;
use crate::options::{OpenOptions, Radix};
use crate::signal::split_range;
use crate::step::Value;
use crate::time::Timescale;

/// What a signal's cells hold.
pub(super) enum Content {
    Level,
    Bus(Bus),
    /// In units of this many volts.
    Volts(f64),
    /// Nothing that can be a pin.
    Other,
}

impl Content {
    pub fn is_digital(&self) -> bool {
        matches!(self, Self::Level | Self::Bus(_))
    }
}

/// What a column's title and first cells show, before its neighbours are considered.
pub(super) struct Draft<'a> {
    column: usize,
    pub title: &'a str,
    unit: Option<Unit>,
    cells: Vec<&'a [u8]>,
    pub role: Role,
}

/// What a table as a whole suggests for a column of numbers without a unit.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum VoltsHint {
    None,
    /// Other columns are volts, and none is levels.
    Neighbours,
    /// A scope wrote it, or the user gave thresholds.
    Stated,
}

impl VoltsHint {
    pub fn of(preamble: &Preamble, drafts: &[Draft], options: &OpenOptions) -> Self {
        let signals = || drafts.iter().filter(|draft| draft.role == Role::Signal);
        let has_levels = signals().any(Draft::has_high_levels);
        let is_all_levels = has_levels && signals().all(Draft::are_levels);
        let has_threshold = options.thresholds.is_some() && !is_all_levels;
        if preamble.remarks.writer == Writer::Oscilloscope || has_threshold {
            Self::Stated
        } else if !has_levels
            && signals().any(|draft| draft.says_volts() || draft.looks_like_volts())
        {
            Self::Neighbours
        } else {
            Self::None
        }
    }
}

pub(super) fn drafts(preamble: &Preamble) -> Vec<Draft<'_>> {
    let titles = &preamble.titles;
    let has_time = titles.names.iter().any(|title| {
        matches!(Role::of_title(title), Role::Time(Some(_))) || title.eq_ignore_ascii_case("time")
    });
    let mut drafts = Vec::new();
    for (at, title) in titles.names.iter().enumerate() {
        let (title, own_unit) = Unit::split_title(title);
        let mut draft = Draft {
            column: at,
            title,
            unit: own_unit.or_else(|| Unit::parse(titles.units.get(at)?)),
            cells: preamble.cells(at),
            role: Role::Signal,
        };
        if draft.unit.is_none() && preamble.remarks.writer != Writer::LiteScope {
            draft.role = draft.guess_role(at == 0, has_time);
        }
        drafts.push(draft);
    }
    drafts
}

impl Draft<'_> {
    pub fn says_volts(&self) -> bool {
        matches!(self.unit, Some(Unit::Volts(_)))
    }

    /// `given` is the user's radix.
    pub fn content(&self, preamble: &Preamble, hint: VoltsHint, given: Option<Radix>) -> Content {
        match self.unit {
            _ if self.role != Role::Signal => return Content::Other,
            Some(Unit::Volts(unit)) if self.are_readings() => return Content::Volts(unit),
            Some(Unit::Other) if !self.are_levels() => return Content::Other,
            _ => {}
        }
        let is_volts = self.looks_like_volts()
            || match hint {
                VoltsHint::None => false,
                VoltsHint::Neighbours => {
                    (self.is_idle() || mostly(&self.cells, cells::is_float)) && self.may_be_volts()
                }
                VoltsHint::Stated => self.may_be_volts(),
            };
        if is_volts && given.is_none() {
            return Content::Volts(1.0);
        }
        match digital_content(preamble, self, given) {
            Content::Level | Content::Other if is_volts => Content::Volts(1.0),
            content => content,
        }
    }

    /// `has_time` says whether some title of the table is clearly that of a time.
    fn guess_role(&self, is_first: bool, has_time: bool) -> Role {
        if self.stated_width().is_some() || (self.cells.len() > 2 && self.are_levels()) {
            return Role::Signal;
        }
        match Role::of_title(self.title) {
            // A probe may be called `t_state` or `time_out`.
            Role::Time(None) if !is_first && self.title.contains('_') && !self.ascends() => {
                Role::Signal
            }
            Role::Signal if is_first && has_time && self.ascends() => Role::SampleNumber,
            Role::Signal if is_first && self.ascends() => Role::Time(unit_in(self.title)),
            role => role,
        }
    }

    /// Whether the cells rise as times do. Some may be equal, and a few wrong.
    fn ascends(&self) -> bool {
        Marks::ALL.into_iter().any(|marks| {
            let value = |cell: &&[u8]| cells::moment(cell, marks)?.quantity(Timescale::SECOND).fs();
            let values: Vec<i128> = self.cells.iter().filter_map(value).collect();
            let rises = values.windows(2).filter(|two| two[0] < two[1]).count();
            let falls = values.windows(2).filter(|two| two[0] > two[1]).count();
            self.cells.len() > 2 && rises * 2 >= self.cells.len() && falls * 10 <= rises
        })
    }

    fn stated_width(&self) -> Option<u32> {
        let (_, range) = split_range(self.title);
        range.map(|(left, right)| left.abs_diff(right).saturating_add(1))
    }

    fn are_levels(&self) -> bool {
        mostly(&self.cells, |cell| cells::level(cell).is_some())
    }

    fn are_readings(&self) -> bool {
        mostly(&self.cells, |cell| cells::reading(cell, 1.0).is_some())
    }

    fn is_idle(&self) -> bool {
        self.cells.iter().all(|cell| *cell == self.cells[0])
    }

    /// Whether it is a column of levels in which one is high. A few bad cells do not matter, but numbers do.
    fn has_high_levels(&self) -> bool {
        let is_high = |cell: &&[u8]| cells::level(cell) == Some(Value::One);
        let is_other_number =
            |cell: &&[u8]| cells::level(cell).is_none() && Decimal::parse(cell).is_some();
        self.are_levels()
            && self.cells.iter().any(is_high)
            && !self.cells.iter().any(is_other_number)
    }

    /// Whether its numbers are neither a bit's nor a bus's.
    fn looks_like_volts(&self) -> bool {
        let numbers = || self.cells.iter().filter_map(|cell| Decimal::parse(cell));
        // In a column of plain levels, one fraction is a fault.
        let fractions = numbers().filter(|number| !number.is_whole()).count();
        let has_fractions = fractions > usize::from(self.cells.len() > 8);
        let is_5v_logic = numbers().any(|number| number.times(1) == Some(5))
            && numbers().all(|number| matches!(number.times(1), Some(0 | 5)));
        let have_units = mostly(&self.cells, cells::has_volts_unit);
        (has_fractions || is_5v_logic || have_units) && self.may_be_volts()
    }

    fn may_be_volts(&self) -> bool {
        let is_reading = |cell: &[u8]| matches!(cells::reading(cell, 1.0), Some(Reading::Volts(_)));
        // Mixed-signal scopes call their digital channels D0, D1 and so on.
        let is_digital = matches!(self.title.as_bytes(), [b'D', b'0'..=b'9', ..] | b"logic")
            && !self.cells.iter().any(|cell| cells::is_float(cell));
        self.stated_width().is_none()
            && !is_digital
            && !self.has_high_levels()
            && self.are_readings()
            && self.cells.iter().any(|cell| is_reading(cell))
    }
}

fn digital_content(preamble: &Preamble, draft: &Draft, given: Option<Radix>) -> Content {
    let at = draft.column;
    let width = preamble.widths.get(at).copied().or(draft.stated_width());
    if matches!(width, None | Some(1)) && draft.are_levels() {
        return Content::Level;
    }
    let declared = if preamble.remarks.writer == Writer::LiteScope {
        Some(Radix::Binary)
    } else if draft.title.to_lowercase().contains("[hex]") {
        Some(Radix::Hex)
    } else {
        preamble.radixes.get(at).and_then(|cell| vivado_radix(cell))
    };
    // Words such as `ADD` or `a` are hexadecimal only in a column that is known to be a bus.
    let has_digits = draft
        .cells
        .iter()
        .any(|cell| cell.iter().any(u8::is_ascii_digit));
    match Bus::infer(&draft.cells, width, declared, given) {
        Some(bus) if has_digits || width.is_some() => Content::Bus(bus),
        _ => Content::Other,
    }
}

fn vivado_radix(cell: &str) -> Option<Radix> {
    match cell.trim_start_matches("Radix - ") {
        "UNSIGNED" | "SIGNED" => Some(Radix::Decimal),
        "OCTAL" => Some(Radix::Octal),
        "BINARY" => Some(Radix::Binary),
        "HEX" => Some(Radix::Hex),
        _ => None,
    }
}
