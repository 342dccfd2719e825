//! What the chips saw, as a line of text for each event.

use std::collections::BTreeMap;
use std::fmt::Write;
use std::hash::{BuildHasher, BuildHasherDefault, DefaultHasher};

use ledscope_check::{Event, Observer};
use ledscope_model::{Bits, Word};
use ledscope_wave::Time;

use crate::decode::{faults, lanes};

/// A line for each frame, change of mode and detection that it observes.
#[derive(Debug, Clone, Default)]
pub struct Transcript {
    text: String,
    /// Where each line ends, and its time.
    ends: Vec<(usize, Time)>,
    /// The known bits that an `x` hides, by line and column.
    hidden: BTreeMap<(usize, usize), Word>,
}

impl Observer for Transcript {
    fn event(&mut self, event: Event<'_>, _: u64) {
        let _ = match event {
            Event::Frame(frame) => {
                write!(
                    self.text,
                    "frame {}{}",
                    lanes(&frame.data),
                    if frame.open { " open" } else { "" }
                )
            }
            Event::Configuration(frame) => write!(self.text, "config {}", lanes(&frame.data)),
            Event::Mode { mode, .. } => write!(self.text, "mode {mode}"),
            Event::Detection(detection) if detection.faults.is_empty() => {
                write!(self.text, "detection {}", lanes(&detection.result))
            }
            Event::Detection(detection) => {
                write!(
                    self.text,
                    "detection {} faults {}",
                    lanes(&detection.result),
                    faults(detection)
                )
            }
            _ => return,
        };
        match event {
            Event::Frame(frame) | Event::Configuration(frame) => self.keep_hidden_bits(&frame.data),
            Event::Detection(detection) => self.keep_hidden_bits(&detection.result),
            _ => {}
        }
        self.ends.push((self.text.len(), event.time()));
    }
}

impl Transcript {
    /// For the line that is being written, whose data follow its first word.
    fn keep_hidden_bits(&mut self, lanes: &[Bits]) {
        let line = &self.text[self.ends.last().map_or(0, |end| end.0)..];
        let mut end = line.find(' ').unwrap_or(0);
        for lane in lanes {
            let digits = lane.width().div_ceil(4);
            end += 1 + digits;
            for (at, word) in lane
                .words()
                .iter()
                .enumerate()
                .filter(|(_, word)| word.unknown != 0)
            {
                let nibbles = (at * 16..digits.min(at * 16 + 16)).map(|digit| {
                    (
                        (self.ends.len(), end - 1 - digit),
                        word.map(|plane| plane >> (digit % 16 * 4) & 15),
                    )
                });
                self.hidden
                    .extend(nibbles.filter(|(_, nibble)| !matches!(nibble.unknown, 0 | 15)));
            }
        }
    }

    /// The digits of a line that are partly known, with their columns.
    pub(crate) fn hidden_in(&self, line: usize) -> impl Iterator<Item = (usize, Word)> {
        self.hidden
            .range((line, 0)..(line + 1, 0))
            .map(|(&(_, column), &nibble)| (column, nibble))
    }

    /// Each frame's data, with lanes apart by a space.
    pub fn frames(&self) -> impl Iterator<Item = &str> {
        self.lines()
            .filter_map(|(line, _)| line.trim_end_matches(" open").strip_prefix("frame "))
    }

    pub(crate) fn lines(&self) -> impl Iterator<Item = (&str, Time)> {
        let starts = [0].into_iter().chain(self.ends.iter().map(|end| end.0));
        starts
            .zip(&self.ends)
            .map(|(start, &(end, time))| (&self.text[start..end], time))
    }
}

pub(crate) fn hashes<'a>(lines: impl Iterator<Item = &'a str>) -> Vec<u64> {
    lines
        .map(|line| BuildHasherDefault::<DefaultHasher>::default().hash_one(line))
        .collect()
}
