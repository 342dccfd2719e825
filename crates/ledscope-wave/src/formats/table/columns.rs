//! Tells a table's time column, bits, buses and volts apart.

use super::bus::Bus;
use super::cells::{self, Reading, mostly};
use super::numbers::Marks;
use super::preamble::Preamble;
use super::remarks::Writer;
use super::roles::{Role, unit_in};
use super::scopes::Unit;
use super::split::Cells;
use crate::decimal::Decimal;
use crate::error::{Halt, Result};
use crate::options::{OpenOptions, Radix};
use crate::signal::{Hierarchy, Signal, split_range};
use crate::step::Value;
use crate::time::Timescale;

pub(super) struct Column {
    pub name: String,
    /// Which cell of a line it is.
    pub place: usize,
    pub content: Content,
    role: Role,
}

/// What a signal's cells hold.
pub(super) enum Content {
    Level,
    Bus(Bus),
    /// In units of this many volts.
    Volts(f64),
    /// Nothing that can be a pin.
    Other,
}

pub(super) struct Columns {
    pub all: Vec<Column>,
    /// The place of Vivado's column that starts again at 0 with each trigger.
    pub window: Option<usize>,
    /// The file or the user says that some columns are volts.
    pub states_volts: bool,
    /// The fewest and the most cells that a row may have.
    fewest_cells: usize,
    most_cells: usize,
    /// The places of further time columns, which must agree with the first.
    repeated_times: Vec<usize>,
}

/// What a column's title and first cells show, before its neighbours are considered.
struct Draft<'a> {
    title: &'a str,
    unit: Option<Unit>,
    cells: Vec<&'a [u8]>,
    role: Role,
}

impl Columns {
    pub fn classify(preamble: &Preamble, options: &OpenOptions) -> Result<Self> {
        let drafts = drafts(preamble);
        let is_scope = preamble.remarks.writer == Writer::Oscilloscope;
        let expects_volts = is_scope || options.thresholds.is_some();
        let signals = || drafts.iter().filter(|draft| draft.role == Role::Signal);
        let has_unit = |draft: &Draft| matches!(draft.unit, Some(Unit::Volts(_)));
        let beside_volts = signals().any(|draft| has_unit(draft) || draft.has_fractions())
            && !signals().any(Draft::has_high_levels);

        let mut all = Vec::new();
        for (at, draft) in drafts.iter().enumerate() {
            let is_volts = draft.has_fractions()
                || (expects_volts && draft.may_be_volts())
                || (beside_volts && draft.may_be_volts() && draft.is_idle());
            let content = match draft.unit {
                _ if draft.role != Role::Signal => Content::Other,
                Some(Unit::Volts(unit)) if draft.are_readings() => Content::Volts(unit),
                Some(Unit::Other) if !draft.are_levels() => Content::Other,
                _ if is_volts && options.radix.is_none() => Content::Volts(1.0),
                _ => digital_content(preamble, at, draft, options.radix),
            };
            all.push(Column {
                name: draft.title.to_owned(),
                place: preamble.place_of(at),
                content,
                role: draft.role,
            });
        }
        name_the_nameless(&mut all, &preamble.remarks.channels);
        if all
            .iter()
            .all(|column| matches!(column.content, Content::Other))
        {
            return Err(no_levels());
        }

        let is_digital =
            |column: &&Column| matches!(column.content, Content::Level | Content::Bus(_));
        let last_digital = all.iter().rfind(is_digital);
        let is_window = |column: &&Column| column.name.eq_ignore_ascii_case("sample in window");
        let repeated_times = preamble.margins.as_ref().map(|m| m.repeated_times.clone());
        Ok(Self {
            window: all.iter().find(is_window).map(|column| column.place),
            states_volts: expects_volts || signals().any(has_unit),
            fewest_cells: last_digital.map_or(1, |column| column.place + 1),
            most_cells: all.last().map_or(0, |column| column.place + 1),
            repeated_times: repeated_times.unwrap_or_default(),
            all,
        })
    }

    /// The column that says when each row was taken.
    pub fn clock(&self) -> Option<(usize, Role)> {
        let roles = || self.all.iter().map(|column| column.role).enumerate();
        let time = roles().find(|(_, role)| matches!(role, Role::Time(_)));
        time.or_else(|| roles().find(|&(_, role)| role == Role::SampleNumber))
    }

    pub fn has_volts(&self) -> bool {
        let is_volts = |column: &Column| matches!(column.content, Content::Volts(_));
        self.all.iter().any(is_volts)
    }

    pub fn has_only_volts(&self) -> bool {
        let is_digital =
            |column: &Column| matches!(column.content, Content::Level | Content::Bus(_));
        !self.all.iter().any(is_digital)
    }

    /// Fails unless a row of this many cells fits the table.
    #[inline]
    pub fn check_width(&self, cells: usize) -> Result<()> {
        let columns = self.most_cells;
        if !(self.fewest_cells..=columns).contains(&cells) {
            return Err(Halt::failed(format!(
                "the table has {columns} columns, but this row has {cells}"
            )));
        }
        Ok(())
    }

    /// Fails if channels that stand side by side were not taken together.
    #[inline]
    pub fn check_repeated_times(&self, cells: Cells<'_>) -> Result<()> {
        for &place in &self.repeated_times {
            if cells.get(place) != cells.get(self.all[0].place) {
                return Err(Halt::failed(
                    "the channels in this row have different times, so they are not of one acquisition",
                ));
            }
        }
        Ok(())
    }

    /// A signal's net is its column.
    pub fn signals(&self) -> Result<Vec<Signal>> {
        let mut hierarchy = Hierarchy::default();
        for (net, column) in (0..).zip(&self.all) {
            let name = &column.name;
            match &column.content {
                _ if column.role != Role::Signal => {}
                Content::Level => hierarchy.declare(name, 1, net, true)?,
                Content::Bus(bus) => hierarchy.declare(name, bus.width, net, true)?,
                Content::Volts(_) => hierarchy.signals.push(Signal::analog_channel(name, net)),
                Content::Other => hierarchy.declare(name, 0, net, false)?,
            }
        }
        Ok(hierarchy.signals)
    }
}

pub(super) fn no_levels() -> Halt {
    Halt::Unrecognised(
        "no column of this table holds logic levels; export the digital channels, as 0 and 1, or for volts give --threshold"
            .into(),
    )
}

fn drafts(preamble: &Preamble) -> Vec<Draft<'_>> {
    let titles = &preamble.titles;
    let has_time = titles.names.iter().any(|title| {
        matches!(Role::of_title(title), Role::Time(Some(_))) || title.eq_ignore_ascii_case("time")
    });
    let mut drafts = Vec::new();
    for (at, title) in titles.names.iter().enumerate() {
        let (title, own_unit) = Unit::split_title(title);
        let mut draft = Draft {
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

    /// Whether it holds floating-point numbers that are no levels, as neither a bit nor a bus does.
    fn has_fractions(&self) -> bool {
        let is_fraction = |cell: &&[u8]| cells::is_float(cell) && cells::level(cell).is_none();
        // In a column of plain levels, one such cell is a fault.
        let fractions = self.cells.iter().copied().filter(is_fraction).count();
        fractions > usize::from(self.cells.len() > 8) && self.may_be_volts()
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

fn digital_content(preamble: &Preamble, at: usize, draft: &Draft, given: Option<Radix>) -> Content {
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

/// Gives the signals without a name the one that the remarks list, or else a number.
fn name_the_nameless(columns: &mut [Column], listed: &[String]) {
    let signals = columns
        .iter_mut()
        .filter(|column| column.role == Role::Signal);
    for (number, column) in signals.enumerate() {
        if !matches!(column.name.as_str(), "" | "logic" | "Voltage") {
            continue;
        }
        column.name = match (listed.get(number), &column.content) {
            (Some(name), _) => name.clone(),
            (None, Content::Volts(_)) => format!("CH{}", number + 1),
            (None, _) => format!("D{number}"),
        };
    }
}
