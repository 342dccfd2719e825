//! On a part without commands: LE lengths that look like another part's commands.

use std::collections::BTreeMap;

use ledscope_model::{Command, Commands, Part};

use crate::base::words::listed;

/// Longer pulses are no command of any chip.
const LONGEST_COMMAND: u64 = 64;
/// How often a length must come to be a habit.
const REPEATS: u64 = 2;

/// How often LE was high for each number of clocks.
#[derive(Default)]
pub struct LeLengths {
    /// Plain drivers make these, and so they are only counted.
    none_or_one: [u64; 2],
    /// Longer than any command, they count as [`LONGEST_COMMAND`] and one.
    others: BTreeMap<u32, u64>,
}

impl LeLengths {
    #[inline]
    pub fn record(&mut self, length: u64) {
        match self.none_or_one.get_mut(length as usize) {
            Some(count) => *count += 1,
            None => {
                *self
                    .others
                    .entry(length.min(LONGEST_COMMAND + 1) as u32)
                    .or_default() += 1
            }
        }
    }

    pub fn note(&self) -> Option<String> {
        if self.others.is_empty() {
            return None;
        }
        let fitting: Vec<Part> = Part::all()
            .into_iter()
            .filter(|part| part.commands().is_some_and(|table| self.fit(part, table)))
            .collect();
        let option = fitting.first()?.name.to_lowercase();
        let names: Vec<_> = fitting.into_iter().map(|part| part.name).collect();
        let lengths: Vec<_> = self
            .counts()
            .map(|(length, _)| length.to_string())
            .collect();
        Some(format!(
            "LE is high for {} clocks, which are commands of the {}; if the chip is such a one, \
             name it, as in --part {option}",
            listed(&lengths, "or"),
            listed(&names, "and")
        ))
    }

    fn counts(&self) -> impl Iterator<Item = (u32, u64)> {
        let short = (0..).zip(self.none_or_one).filter(|&(_, count)| count > 0);
        short.chain(self.others.iter().map(|(&length, &count)| (length, count)))
    }

    /// Every length is a command, one of them latches, and the long ones are no accident: one
    /// repeats, or they write registers.
    fn fit(&self, part: &Part, table: &Commands) -> bool {
        let mut latches = 0;
        let mut is_deliberate = false;
        for (length, count) in self.counts() {
            match table.meaning(length) {
                None => return false,
                Some(Command::Latch) => latches += count,
                Some(Command::Write(_)) => is_deliberate = true,
                Some(_) => {}
            }
            is_deliberate |= length >= 2 && count >= REPEATS;
        }
        let fewest_latches = part.frame_memory().map_or(1, |_| part.channels());
        is_deliberate && latches >= fewest_latches as u64
    }
}
