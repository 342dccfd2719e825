//! What the chips saw, as a line of text for each event.

use std::collections::BTreeMap;
use std::fmt::Write;
use std::hash::{BuildHasher, BuildHasherDefault, DefaultHasher};

use ledscope_check::{Event, Observer};
use ledscope_model::Word;
use ledscope_wave::Time;

use crate::events::record::{EventRecord, Lanes, LevelTable};

/// A line for each frame, change of mode and detection that it observes.
#[derive(Debug, Clone, Default)]
pub struct Transcript {
    /// All lines, one after the other. A trace may have millions.
    text: String,
    entries: Vec<Entry>,
    /// The digits that show as `x` but have known bits, by line and column.
    partly_known: BTreeMap<(usize, usize), Word>,
}

/// A line, as offsets into the transcript's text. It starts where the one before ends.
#[derive(Debug, Clone, Copy)]
struct Entry {
    time: Time,
    essence_end: usize,
    end: usize,
    is_frame: bool,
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
}

impl Observer for Transcript {
    fn event(&mut self, event: Event<'_>, _: u64) {
        let record = EventRecord::new(event);
        let mut remark = String::new();
        match record {
            EventRecord::Frame { data, open, .. } => {
                self.write_data(record.kind(), data);
                if open {
                    remark = " open".into();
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
            }
        })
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
pub(crate) fn hashes<'a>(lines: impl Iterator<Item = &'a str>) -> Vec<u64> {
    let hasher = BuildHasherDefault::<DefaultHasher>::default();
    lines.map(|line| hasher.hash_one(line)).collect()
}
