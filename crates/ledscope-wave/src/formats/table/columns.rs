//! A table's columns: their names, their places and what they hold.

use super::draft::{Content, Draft, VoltsHint, drafts};
use super::preamble::Preamble;
use super::roles::Role;
use super::split::Cells;
use crate::error::{Halt, Result};
use crate::options::OpenOptions;
use crate::signal::{Hierarchy, Signal};
use crate::step::{Probe, wired};

pub(super) struct Column {
    pub name: String,
    /// Which cell of a line it is.
    pub place: usize,
    pub content: Content,
    role: Role,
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

impl Columns {
    pub fn classify(preamble: &Preamble, options: &OpenOptions) -> Result<Self> {
        let drafts = drafts(preamble);
        let hint = VoltsHint::of(preamble, &drafts, options);
        let mut all = Vec::new();
        for (at, draft) in drafts.iter().enumerate() {
            all.push(Column {
                name: draft.title.to_owned(),
                place: preamble.place_of(at),
                content: draft.content(preamble, hint, options.radix),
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

        let last_digital = all.iter().rfind(|column| column.content.is_digital());
        let is_window = |column: &&Column| column.name.eq_ignore_ascii_case("sample in window");
        let repeated_times = match &preamble.margins {
            Some(margins) => margins.repeated_times.clone(),
            None => repeats_of_first_time(&all),
        };
        Ok(Self {
            window: all.iter().find(is_window).map(|column| column.place),
            states_volts: hint == VoltsHint::Stated || drafts.iter().any(Draft::says_volts),
            fewest_cells: last_digital.map_or(1, |column| column.place + 1),
            most_cells: all.last().map_or(0, |column| column.place + 1),
            repeated_times,
            all,
        })
    }

    /// The column that says when each row was taken.
    pub fn clock(&self) -> Option<(usize, Role)> {
        let roles = || self.all.iter().map(|column| column.role).enumerate();
        let time = roles().find(|(_, role)| matches!(role, Role::Time(_)));
        time.or_else(|| roles().find(|&(_, role)| role == Role::SampleNumber))
    }

    /// A bit for each probe that follows volts.
    pub fn analog_pins(&self, probes: &[Probe]) -> u64 {
        let mut pins = 0;
        for (pin, net, _) in wired(probes) {
            if let Content::Volts(_) = self.all[net as usize].content {
                pins |= 1 << pin;
            }
        }
        pins
    }

    pub fn has_repeated_times(&self) -> bool {
        !self.repeated_times.is_empty()
    }

    pub fn has_volts(&self) -> bool {
        let is_volts = |column: &Column| matches!(column.content, Content::Volts(_));
        self.all.iter().any(is_volts)
    }

    pub fn has_only_volts(&self) -> bool {
        !self.all.iter().any(|column| column.content.is_digital())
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

/// The places of the time columns after the first column that have its title, as in `TIME,CH1,,TIME,CH2`.
fn repeats_of_first_time(columns: &[Column]) -> Vec<usize> {
    let repeats =
        |column: &&Column| matches!(column.role, Role::Time(_)) && column.name == columns[0].name;
    let later = columns.iter().skip(1);
    later.filter(repeats).map(|column| column.place).collect()
}

pub(super) fn no_levels() -> Halt {
    Halt::Unrecognised(
        "no column of this table holds logic levels; export the digital channels, as 0 and 1, or for volts give --threshold"
            .into(),
    )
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
