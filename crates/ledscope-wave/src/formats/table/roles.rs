//! What a column's title says that it holds.

use crate::decimal::Decimal;
use crate::time::unit_fs;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Role {
    /// With the unit in its title, in femtoseconds.
    Time(Option<u64>),
    SampleNumber,
    Signal,
}

impl Role {
    pub fn of_title(title: &str) -> Self {
        let title = title.to_lowercase();
        let glued_unit = |word| unit_fs(title.strip_prefix(word)?);
        if let Some(fs) = glued_unit("timestamp").or(glued_unit("time")) {
            return Self::Time(Some(fs));
        }
        let words: Vec<&str> = title
            .split(|c: char| !c.is_alphanumeric())
            .filter(|word| !word.is_empty())
            .collect();
        let unit = unit_in(&title);
        match words[..] {
            ["sample" | "samples" | "index" | "idx" | "n"]
            | ["sample", "in" | "number" | "index" | "no", ..]
            | ["time", "samples"] => Self::SampleNumber,
            ["time" | "timestamp" | "t" | "zeit" | "temps" | "tiempo", ..] => Self::Time(unit),
            [.., "time" | "timestamp", _] if unit.is_some() => Self::Time(unit),
            [word] if unit_fs(word).is_some() => Self::Time(unit_fs(word)),
            _ => Self::Signal,
        }
    }
}

/// The unit that a title names after its first word, with any factor, in femtoseconds: `t_us`, `Time (x10 ns)`.
pub(super) fn unit_in(title: &str) -> Option<u64> {
    let title = title.to_lowercase();
    let words: Vec<&str> = title
        .split(|c: char| !c.is_alphanumeric() && !".,-".contains(c))
        .filter(|word| !word.is_empty())
        .collect();
    (0..words.len()).find_map(|at| unit_at(&words, at))
}

/// The unit that word `at` ends in. Its factor is the word's start, or else the word before.
fn unit_at(words: &[&str], at: usize) -> Option<u64> {
    let word = words[at].trim_end_matches(['.', ',']);
    let (start, unit) = word.split_at(word.trim_end_matches(char::is_alphabetic).len());
    let fs = unit_fs(unit)?;
    let factor = if start.is_empty() {
        words[at.checked_sub(1)?]
    } else {
        start
    };
    match Decimal::parse(factor.trim_start_matches('x').as_bytes()) {
        Some(factor) => u64::try_from(factor.times(fs)?).ok().filter(|&fs| fs > 0),
        None => Some(fs),
    }
}
