//! What the chips saw, as a line of text for each event.

use std::collections::BTreeMap;
use std::fmt::Write;
use std::hash::{BuildHasher, BuildHasherDefault, DefaultHasher};
use std::ops::ControlFlow;

use ledscope_check::{Bus, Event, Observer, Rule};
use ledscope_model::Word;
use ledscope_wave::{Step, Time};

use super::lighting::{Lighting, Showing};
use crate::events::lanes::Lanes;
use crate::events::record::{EventRecord, LevelTable};

/// A line for each frame, change of mode and detection that it observes.
#[derive(Debug, Clone, Default)]
pub struct Transcript {
    /// All lines, one after the other. A trace may have millions.
    text: String,
    entries: Vec<Entry>,
    /// The digits that show as `x` but have known bits, by line and column.
    partly_known: BTreeMap<(usize, usize), Word>,
    lighting: Option<Lighting>,
}

/// A line, as offsets into the transcript's text. It starts where the one before ends.
#[derive(Debug, Clone, Copy)]
struct Entry {
    time: Time,
    essence_end: usize,
    end: usize,
    is_frame: bool,
    is_blank: bool,
}

/// One event of a transcript.
#[derive(Clone, Copy)]
pub(crate) struct Line<'a> {
    pub time: Time,
    /// Such as `frame beef open`.
    pub text: &'a str,
    /// The start of the text, such as `frame beef`. The rest follows from it, or from where the
    /// trace ends.
    pub essence: &'a str,
    /// For a frame: its data.
    pub frame: Option<&'a str>,
    /// It is a frame with no clock before it and no known bit, as at a chip select's first fall.
    pub is_blank: bool,
}

impl Observer for Transcript {
    fn begin(&mut self, bus: &Bus) {
        self.lighting = Some(Lighting::new(bus));
    }

    fn steps(&mut self, steps: &[Step], _: &[(u64, Rule)]) -> ControlFlow<()> {
        if let Some(lighting) = &mut self.lighting {
            lighting.on_steps(steps);
        }
        ControlFlow::Continue(())
    }

    fn event(&mut self, event: Event<'_>, _: u64) {
        let record = EventRecord::new(event);
        let mut remark = String::new();
        match record {
            EventRecord::Frame { data, open, .. } => {
                self.write_data(record.kind(), data);
                if open {
                    remark = " open".into();
                }
                if let Some(lighting) = &mut self.lighting {
                    lighting.on_frame(event.time());
                }
            }
            EventRecord::Config { data, .. } => self.write_data(record.kind(), data),
            EventRecord::Mode { mode, .. } => self.text += &format!("mode {mode}"),
            EventRecord::Detection { result, faults, .. } => {
                self.write_data(record.kind(), result);
                if !faults.is_empty() {
                    remark = format!(" faults {faults}");
                }
            }
            EventRecord::Register { number, data, .. } => {
                self.write_data(&format!("register {number}"), data);
            }
            EventRecord::Levels { data, .. } => self.write_levels(data),
            // Power states follow from the frames.
            EventRecord::Power { .. } => return,
        }
        let essence_end = self.text.len();
        self.text += &remark;
        self.entries.push(Entry {
            time: event.time(),
            essence_end,
            end: self.text.len(),
            is_frame: matches!(record, EventRecord::Frame { .. }),
            is_blank: matches!(event, Event::Frame(frame) if frame.is_blank()),
        });
    }
}

impl Transcript {
    /// Each frame's data, with lanes apart by a space.
    pub fn frames(&self) -> impl Iterator<Item = &str> {
        self.lines().filter_map(|line| line.frame)
    }

    pub(crate) fn lines(&self) -> impl Iterator<Item = Line<'_>> {
        let mut next_start = 0;
        self.entries.iter().map(move |entry| {
            let start = std::mem::replace(&mut next_start, entry.end);
            let essence = &self.text[start..entry.essence_end];
            Line {
                time: entry.time,
                text: &self.text[start..entry.end],
                essence,
                frame: entry.is_frame.then(|| &essence["frame ".len()..]),
                is_blank: entry.is_blank,
            }
        })
    }

    /// How each frame was shown, in a trace that ends at `end`.
    pub(super) fn showings(&self, end: Time) -> Vec<Showing> {
        let lighting = self.lighting.as_ref();
        lighting.map_or_else(Vec::new, |lighting| lighting.showings(end))
    }

    /// The digits of a line that are partly known, with their columns.
    pub(crate) fn partly_known_in(&self, line: usize) -> impl Iterator<Item = (usize, Word)> {
        self.partly_known
            .range((line, 0)..(line + 1, 0))
            .map(|(&(_, column), &digit)| (column, digit))
    }

    /// A picture is one event, with a line of text for each scan line.
    fn write_levels(&mut self, table: LevelTable<'_>) {
        let lines: Vec<_> = (0..table.scan_lines())
            .map(|line| format!("levels {line} {}", table.hex_line(line)))
            .collect();
        self.text += &lines.join("\n");
    }

    /// Starts a line with a word and the data of each lane.
    fn write_data(&mut self, word: &str, lanes: Lanes<'_>) {
        let line_start = self.text.len();
        self.text += word;
        for bits in lanes.0 {
            write!(self.text, " {bits}").expect("writing to memory cannot fail");
            if bits.words().iter().all(|word| word.unknown == 0) {
                continue;
            }
            let last_column = self.text.len() - line_start - 1;
            for place in 0..bits.width().div_ceil(4) {
                let digit = bits.words()[place / 16].map(|plane| plane >> (place % 16 * 4) & 0xf);
                if !matches!(digit.unknown, 0 | 0xf) {
                    let line = self.entries.len();
                    self.partly_known.insert((line, last_column - place), digit);
                }
            }
        }
    }
}

/// A hash for each line, as [`ledscope_check::align`] takes them.
pub(crate) fn hashes(lines: impl Iterator<Item = impl AsRef<str>>) -> Vec<u64> {
    let hasher = BuildHasherDefault::<DefaultHasher>::default();
    lines.map(|line| hasher.hash_one(line.as_ref())).collect()
}
