//! Tells a table's time column, bits and buses apart.

use super::cells::{self, Radix};
use super::preamble::Preamble;
use super::roles::{Role, unit_in};
use crate::error::{Halt, Result};
use crate::signal::{Hierarchy, Signal, split_range};
use crate::step::Value;

pub(super) struct Column {
    pub name: String,
    pub radix: Radix,
    /// 0 for a column that holds no levels.
    width: u32,
    role: Role,
}

pub(super) struct Columns {
    pub all: Vec<Column>,
    /// Vivado's column that starts again at 0 with each trigger.
    pub window: Option<usize>,
    /// A row must reach this far.
    needed: usize,
}

impl Columns {
    pub fn classify(preamble: &Preamble) -> Result<Self> {
        let has_time = preamble.titles.iter().any(|title| {
            matches!(Role::of_title(title), Role::Time(Some(_)))
                || title.eq_ignore_ascii_case("time")
        });
        let mut all = Vec::new();
        let mut signals = 0;
        for (at, title) in preamble.titles.iter().enumerate() {
            let cells = preamble.cells(at);
            let role = role(title, &cells, at == 0, has_time);
            let declared = preamble.radixes.get(at).and_then(|cell| vivado_radix(cell));
            let (radix, width) = radix_and_width(title, &cells, declared);
            let mut name = title.clone();
            if role == Role::Signal {
                if title.is_empty() || title == "logic" {
                    let listed = preamble.remarks.channels.get(signals).cloned();
                    name = listed.unwrap_or_else(|| format!("D{signals}"));
                }
                signals += 1;
            }
            all.push(Column {
                name,
                radix,
                width,
                role,
            });
        }
        let holds_levels = |column: &Column| column.role == Role::Signal && column.width > 0;
        let Some(last) = all.iter().rposition(holds_levels) else {
            return Err(Halt::Unrecognised(
                "no column of this table holds logic levels; export the digital channels, as 0 and 1"
                    .into(),
            ));
        };
        let is_window = |column: &Column| column.name.eq_ignore_ascii_case("sample in window");
        Ok(Self {
            window: all.iter().position(is_window),
            needed: last + 1,
            all,
        })
    }

    /// The column that says when each row was taken.
    pub fn clock(&self) -> Option<(usize, Role)> {
        let roles = || self.all.iter().map(|column| column.role).enumerate();
        let time = roles().find(|(_, role)| matches!(role, Role::Time(_)));
        time.or_else(|| roles().find(|&(_, role)| role == Role::SampleNumber))
    }

    /// Fails unless a row of this many cells fits the table.
    pub fn check_width(&self, cells: usize) -> Result<()> {
        let columns = self.all.len();
        if !(self.needed..=columns).contains(&cells) {
            return Err(Halt::failed(format!(
                "the table has {columns} columns, but this row has {cells}"
            )));
        }
        Ok(())
    }

    /// A signal's net is its column.
    pub fn signals(&self) -> Result<Vec<Signal>> {
        let mut hierarchy = Hierarchy::default();
        for (net, column) in self.all.iter().enumerate() {
            if column.role == Role::Signal {
                hierarchy.declare(&column.name, column.width, net as u32, column.width > 0)?;
            }
        }
        Ok(hierarchy.signals)
    }
}

/// One bad cell does not change what a column is: it is reported when its row is read.
fn mostly(cells: &[&[u8]], test: impl Fn(&[u8]) -> bool) -> bool {
    cells.iter().filter(|cell| test(cell)).count() * 10 > cells.len() * 8
}

fn are_levels(cells: &[&[u8]]) -> bool {
    mostly(cells, |cell| cells::level(cell).is_some())
}

/// `has_time` says whether some title of the table is clearly that of a time.
fn role(title: &str, cells: &[&[u8]], is_first: bool, has_time: bool) -> Role {
    let (_, range) = split_range(title);
    if range.is_some() || (cells.len() > 2 && are_levels(cells)) {
        return Role::Signal;
    }
    let always_moves = cells.len() > 2 && cells.windows(2).all(|pair| pair[0] != pair[1]);
    match Role::of_title(title) {
        // A probe may be called `t_state` or `time_out`.
        Role::Time(None) if !is_first && title.contains('_') && !always_moves => Role::Signal,
        Role::Signal if is_first && always_moves && has_time => Role::SampleNumber,
        Role::Signal if is_first && always_moves => Role::Time(unit_in(title)),
        role => role,
    }
}

fn vivado_radix(cell: &str) -> Option<Radix> {
    match cell.trim_start_matches("Radix - ") {
        "" => None,
        "UNSIGNED" | "SIGNED" => Some(Radix::Decimal),
        "OCTAL" => Some(Radix::OCTAL),
        "BINARY" => Some(Radix::BINARY),
        _ => Some(Radix::HEX),
    }
}

/// The width is 0 if the cells hold no bits.
fn radix_and_width(title: &str, cells: &[&[u8]], declared: Option<Radix>) -> (Radix, u32) {
    let (_, range) = split_range(title);
    let stated_width = range.map(|(left, right)| left.abs_diff(right).saturating_add(1));
    if matches!(stated_width, None | Some(1)) && are_levels(cells) {
        return (Radix::Level, 1);
    }
    let radix = match (stated_width, declared) {
        (Some(_), Some(radix)) => radix,
        (Some(width), None) if mostly(cells, |cell| cell.len() == width as usize) => Radix::BINARY,
        (Some(_), None) => Radix::HEX,
        (None, _) if title.to_lowercase().contains("[hex]") => Radix::HEX,
        (None, _) => Radix::Decimal,
    };
    if !mostly(cells, |cell| cells::bit(cell, radix, 0).is_some()) {
        return (radix, 0);
    }
    let width = stated_width.unwrap_or_else(|| width_to_hold(cells, radix));
    (radix, width)
}

/// 16, 32 or 64 bits.
fn width_to_hold(cells: &[&[u8]], radix: Radix) -> u32 {
    let is_used = |bit| {
        let is_set = |cell: &&[u8]| cells::bit(cell, radix, bit) == Some(Value::One);
        cells.iter().any(is_set)
    };
    if (32..64).any(is_used) {
        64
    } else if (16..32).any(is_used) {
        32
    } else {
        16
    }
}
