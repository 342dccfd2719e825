//! Tells a table's time column, bits and buses apart.

use super::cells::{self, Radix};
use super::preamble::Preamble;
use crate::decimal::Decimal;
use crate::error::{Halt, Result};
use crate::signal::{Hierarchy, Signal, split_range};
use crate::time::unit_fs;

pub(super) struct Column {
    pub name: String,
    pub radix: Radix,
    /// 0 for a column that holds no levels.
    width: u32,
    role: Role,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Role {
    /// With the unit in its title, in femtoseconds.
    Time(Option<u64>),
    SampleNumber,
    Signal,
}

pub(super) struct Columns {
    pub all: Vec<Column>,
    /// A row must reach this far.
    pub needed: usize,
}

/// The unit that a title names after its first word, with any factor: `t_us`, `Time (x10 ns)`.
fn unit_in(title: &str) -> Option<u64> {
    let title = title.to_lowercase();
    let words: Vec<&str> = title
        .split(|c: char| !c.is_alphanumeric() && !".,-".contains(c))
        .filter(|word| !word.is_empty())
        .collect();
    let factor = |word: &str| Decimal::parse(word.trim_start_matches('x').as_bytes());
    words.iter().enumerate().find_map(|(at, word)| {
        let word = word.trim_end_matches(['.', ',']);
        let (number, unit) = word.split_at(word.trim_end_matches(char::is_alphabetic).len());
        let fs = unit_fs(unit).filter(|_| at > 0 || !number.is_empty())?;
        match factor(if number.is_empty() {
            words[at - 1]
        } else {
            number
        }) {
            Some(factor) => u64::try_from(factor.times(fs)?).ok().filter(|&fs| fs > 0),
            None => Some(fs),
        }
    })
}

fn role(title: &str) -> Role {
    let title = title.to_lowercase();
    if let Some(fs) = ["timestamp", "time"]
        .iter()
        .find_map(|word| unit_fs(title.strip_prefix(word)?))
    {
        return Role::Time(Some(fs));
    }
    let words: Vec<&str> = title
        .split(|c: char| !c.is_alphanumeric())
        .filter(|word| !word.is_empty())
        .collect();
    match words[..] {
        ["sample" | "samples" | "index" | "idx" | "n"]
        | ["sample", "in" | "number" | "index" | "no", ..]
        | ["time", "samples"] => Role::SampleNumber,
        ["time" | "timestamp" | "t" | "zeit" | "temps" | "tiempo", ..] => {
            Role::Time(unit_in(&title))
        }
        [.., "time" | "timestamp", _] if unit_in(&title).is_some() => Role::Time(unit_in(&title)),
        [unit] => unit_fs(unit).map_or(Role::Signal, |fs| Role::Time(Some(fs))),
        _ => Role::Signal,
    }
}

impl Columns {
    pub fn classify(preamble: &Preamble) -> Result<Self> {
        let width = preamble
            .sample
            .iter()
            .take(8)
            .map(Vec::len)
            .max()
            .unwrap_or(0);
        let titles = preamble
            .titles
            .clone()
            .unwrap_or_else(|| vec![String::new(); width]);
        // A first column that rises is the time, unless it is a row number beside one.
        let has_time = titles.iter().any(|title| {
            matches!(role(title), Role::Time(Some(_))) || title.eq_ignore_ascii_case("time")
        });
        let mut all: Vec<Column> = Vec::new();
        for (at, title) in titles.into_iter().enumerate() {
            let values: Vec<&[u8]> = preamble
                .sample
                .iter()
                .filter_map(|row| row.get(at))
                .map(|cell| cell.as_bytes())
                .collect();
            // One bad cell does not change what a column is: it is reported when its row is read.
            let mostly = |test: &dyn Fn(&[u8]) -> bool| {
                values.iter().filter(|cell| test(cell)).count() * 10 > values.len() * 8
            };
            let levels = mostly(&|cell| cells::level(cell).is_some());
            let rises = values.windows(2).all(|pair| pair[0] != pair[1]) && values.len() > 2;
            let role = match role(&title) {
                _ if levels && values.len() > 2 || split_range(&title).1.is_some() => Role::Signal,
                // A probe may be called `t_state` or `time_out`.
                Role::Time(None) if at > 0 && title.contains('_') && !rises => Role::Signal,
                Role::Signal if at == 0 && rises && has_time => Role::SampleNumber,
                Role::Signal if at == 0 && rises => Role::Time(unit_in(&title)),
                role => role,
            };
            let declared = preamble
                .radixes
                .get(at)
                .map_or("", |radix| radix.trim_start_matches("Radix - "));
            let (radix, width) = match split_range(&title)
                .1
                .map(|(left, right)| left.abs_diff(right).saturating_add(1))
            {
                None | Some(1) if levels => (Radix::Level, 1),
                Some(width) => {
                    let binary = mostly(&|cell| cell.len() == width as usize);
                    let radix = match declared {
                        "UNSIGNED" | "SIGNED" => Radix::Decimal,
                        "OCTAL" => Radix::Bits(3),
                        _ if declared == "BINARY" || binary && declared.is_empty() => {
                            Radix::Bits(1)
                        }
                        _ => Radix::Bits(4),
                    };
                    (
                        radix,
                        if mostly(&|cell| cells::bit(cell, radix, 0).is_some()) {
                            width
                        } else {
                            0
                        },
                    )
                }
                None => {
                    let radix = if title.to_lowercase().contains("[hex]") {
                        Radix::Bits(4)
                    } else {
                        Radix::Decimal
                    };
                    let needs = |width: u32| {
                        values.iter().any(|cell| {
                            (width / 2..width).any(|bit| {
                                cells::bit(cell, radix, bit) == Some(crate::step::Value::One)
                            })
                        })
                    };
                    let width = if needs(64) {
                        64
                    } else if needs(32) {
                        32
                    } else {
                        16
                    };
                    (
                        radix,
                        if mostly(&|cell| cells::bit(cell, radix, 0).is_some()) {
                            width
                        } else {
                            0
                        },
                    )
                }
            };
            let number = all
                .iter()
                .filter(|column| column.role == Role::Signal)
                .count();
            let unnamed = role == Role::Signal && (title.is_empty() || title == "logic");
            let name = if unnamed {
                preamble
                    .channels
                    .get(number)
                    .cloned()
                    .unwrap_or_else(|| format!("D{number}"))
            } else {
                title
            };
            all.push(Column {
                name,
                radix,
                width,
                role,
            });
        }
        match all.iter().rposition(|column| column.role == Role::Signal && column.width > 0) {
            Some(last) => Ok(Self { all, needed: last + 1 }),
            None => Err(Halt::Unrecognised(
                "no column of this table holds logic levels; export the digital channels, as 0 and 1".into(),
            )),
        }
    }

    /// The column that says when each row was taken.
    pub fn clock(&self) -> Option<(usize, Role)> {
        let find =
            |wanted: fn(Role) -> bool| self.all.iter().position(|column| wanted(column.role));
        let at = find(|role| matches!(role, Role::Time(_)))
            .or_else(|| find(|role| role == Role::SampleNumber))?;
        Some((at, self.all[at].role))
    }

    /// Vivado's column that starts again at 0 with each trigger.
    pub fn window(&self) -> Option<usize> {
        self.all
            .iter()
            .position(|column| column.name.eq_ignore_ascii_case("sample in window"))
    }

    pub fn signals(&self) -> Result<Vec<Signal>> {
        let mut hierarchy = Hierarchy::default();
        for (net, column) in self
            .all
            .iter()
            .enumerate()
            .filter(|(_, column)| column.role == Role::Signal)
        {
            hierarchy.declare(&column.name, column.width, net as u32, column.width > 0)?;
        }
        Ok(hierarchy.signals)
    }
}
