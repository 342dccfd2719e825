//! A trace as lines of text that can be stored and compared. docs/snapshots.md describes the format.

use std::collections::BTreeMap;
use std::fmt;
use std::ops::Range;

use ledscope_check::{Edit, Error, Outcome, align, counted};
use ledscope_wave::{Time, printable};

use super::alignment::{Alignment, Cell, FrameShape, Side};
use super::first_format;
use super::transcript::{Transcript, hashes};
use crate::style::{BAD, GOOD};

const MAGIC: &str = "ledscope snapshot";
/// The format that is written. All earlier ones are read.
const FORMAT: u32 = 2;
const SHOWN_DIFFERENCES: usize = 10;

/// The frames, modes, detections and findings of a trace. Displays as the stored file.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Snapshot {
    format: u32,
    detail: SnapshotDetail,
    text: String,
}

/// What a snapshot holds only on request.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct SnapshotDetail {
    /// The time of each line.
    pub times: bool,
    /// For what share of its time each frame was lit.
    pub brightness: bool,
}

impl SnapshotDetail {
    /// The first line of a snapshot.
    fn head(self, format: u32) -> String {
        let with = match (self.times, self.brightness) {
            (false, false) => "",
            (true, false) => " with times",
            (false, true) => " with brightness",
            (true, true) => " with times and brightness",
        };
        format!("{MAGIC} {format}{with}\n")
    }
}

/// A line that is neither blank nor a comment.
#[derive(Clone, Copy)]
struct Line<'a> {
    /// Counted from 1.
    number: usize,
    text: &'a str,
}

/// How two snapshots differ.
pub(super) struct Changes {
    pub count: usize,
    /// The first few, for the terminal.
    pub text: String,
    pub alignment: Alignment,
}

impl Snapshot {
    /// From each bus of a trace with its transcript, in the newest format.
    pub fn current<'a>(
        buses: impl IntoIterator<Item = (&'a Outcome, &'a Transcript)>,
        detail: SnapshotDetail,
    ) -> Self {
        let mut snapshot = Self::empty(FORMAT, detail);
        for (outcome, transcript) in buses {
            snapshot.add_bus(outcome, transcript);
        }
        snapshot
    }

    /// Like [`current`](Self::current), but in format 1, so that text which a program has stored
    /// keeps matching. Chips with registers or levels, which that had no words for, get format 2.
    pub fn new<'a>(
        buses: impl IntoIterator<Item = (&'a Outcome, &'a Transcript)>,
        times: bool,
    ) -> Self {
        let detail = SnapshotDetail {
            times,
            ..SnapshotDetail::default()
        };
        let current = Self::current(buses, detail);
        if lines(&current.text).any(|line| first_format::is_later_event(line.text)) {
            current
        } else {
            current.in_format_1()
        }
    }

    /// Reads a stored snapshot of any format so far. `name` appears in messages.
    pub fn parse(name: &str, text: &str) -> Result<Self, Error> {
        let head = lines(text).next().map_or("", |line| line.text);
        let words: Vec<&str> = head
            .strip_prefix(MAGIC)
            .unwrap_or("")
            .split_whitespace()
            .collect();
        let message = match words.first().and_then(|word| word.parse().ok()) {
            Some(format @ 1..=FORMAT) => {
                return Ok(Self {
                    format,
                    detail: SnapshotDetail {
                        times: words.contains(&"times"),
                        brightness: words.contains(&"brightness"),
                    },
                    text: text.into(),
                });
            }
            Some(format) if format > FORMAT => format!(
                "this snapshot has format {format}, and this release reads up to format {FORMAT}; \
                 upgrade ledscope"
            ),
            _ => format!(
                "this is not a snapshot: it should start with `{MAGIC} {FORMAT}`; \
                 delete it to make a new one"
            ),
        };
        Err(Error::at(name, text, head_span(text), &message))
    }

    /// Whether a file's text is meant as a snapshot of ledscope's. Other tools use the same ending.
    pub fn recognises(text: &str) -> bool {
        lines(text)
            .next()
            .is_some_and(|head| head.text.starts_with(MAGIC))
    }

    /// The version of its format.
    pub fn format(&self) -> u32 {
        self.format
    }

    /// What it holds besides the usual.
    pub fn detail(&self) -> SnapshotDetail {
        self.detail
    }

    /// Whether its lines carry times.
    pub fn has_times(&self) -> bool {
        self.detail.times
    }

    /// Only the lines and rules that format 1 knew.
    fn in_format_1(&self) -> Self {
        let detail = SnapshotDetail {
            brightness: false,
            ..self.detail
        };
        let mut reduced = Self::empty(1, detail);
        for line in lines(&self.text).skip(1) {
            if let Some(line) = first_format::reduce(line.text) {
                reduced.add_line(&line, None);
            }
        }
        reduced
    }

    /// This snapshot of one named bus, with the other buses as `stored` has them. It takes the
    /// format of `stored`, since those cannot be migrated without being checked.
    pub fn among_buses_of(&self, stored: &Self) -> Self {
        let reduced = stored.reduction_of(self);
        let own = reduced.as_ref().unwrap_or(self);
        let mut buses = stored.buses();
        buses.extend(own.buses());
        let mut merged = Self::empty(own.format, own.detail);
        for line in buses.into_values().flatten() {
            merged.add_line(line, None);
        }
        merged
    }

    /// A short account of how `new` differs, or `None` if it does not. A snapshot of an earlier
    /// format is compared on the lines and rules that it knew.
    pub fn difference(&self, new: &Self) -> Option<String> {
        Some(self.changes(new, None)?.text)
    }

    /// If `new` says more than this snapshot's format can compare: a sentence on that.
    pub fn note_on_format(&self, new: &Self) -> Option<String> {
        if !self.is_too_early_for(new) {
            return None;
        }
        // The findings come last, and matter most.
        let new_lines = lines(&new.text).skip(1).map(|line| line.text);
        let beyond = new_lines.filter(|&line| first_format::reduce(line).as_deref() != Some(line));
        let example = match beyond.last()? {
            line if line.starts_with("frame ") => "a panel's rows".into(),
            line => format!("`{}`", line.chars().take(60).collect::<String>()),
        };
        Some(format!(
            "its snapshot has format {}, which does not hold {example}; --update migrates it",
            self.format
        ))
    }

    pub(super) fn changes(&self, new: &Self, shape: Option<FrameShape>) -> Option<Changes> {
        let reduced_old = new.reduction_of(self);
        let reduced_new = self.reduction_of(new);
        let old = reduced_old.as_ref().unwrap_or(self);
        old.all_changes(reduced_new.as_ref().unwrap_or(new), shape)
    }

    /// Line by line, whatever the formats are.
    pub(super) fn all_changes(&self, new: &Self, shape: Option<FrameShape>) -> Option<Changes> {
        let old: Vec<Line<'_>> = lines(&self.text).collect();
        let new: Vec<Line<'_>> = lines(&new.text).collect();
        let hashes_of = |lines: &[Line<'_>]| hashes(lines.iter().map(|line| line.text));
        let edits = align(&hashes_of(&old), &hashes_of(&new), |i, j| {
            old[i].text == new[j].text
        });
        if edits.is_empty() {
            return None;
        }
        let cell = |side, place: usize| {
            let line = match side {
                Side::Left => old[place],
                Side::Right => new[place],
            };
            Cell {
                place: line.number.to_string(),
                text: printable(line.text).into_owned(),
            }
        };
        let mut text = String::new();
        for &edit in edits.iter().take(SHOWN_DIFFERENCES) {
            if let Edit::Changed(i, _) | Edit::OnlyLeft(i, _) = edit {
                let removed = cell(Side::Left, i);
                text += &format!("  {BAD}{:>6} - {}{BAD:#}\n", removed.place, removed.text);
            }
            if let Edit::Changed(_, j) | Edit::OnlyRight(_, j) = edit {
                text += &format!(
                    "  {GOOD}{:>6} + {}{GOOD:#}\n",
                    "",
                    cell(Side::Right, j).text
                );
            }
        }
        if edits.len() > SHOWN_DIFFERENCES {
            text += &format!("  and {} more\n", edits.len() - SHOWN_DIFFERENCES);
        }
        let names = ["stored", "now"].map(String::from);
        Some(Changes {
            count: edits.len(),
            text,
            alignment: Alignment::new(names, shape, old.len(), &edits, cell),
        })
    }

    /// Brightness is there only on request, and a request is not dropped for an earlier format.
    fn is_too_early_for(&self, new: &Self) -> bool {
        self.format < new.format && !new.detail.brightness
    }

    /// `new` in this snapshot's format, if that is an earlier one.
    fn reduction_of(&self, new: &Self) -> Option<Self> {
        self.is_too_early_for(new).then(|| new.in_format_1())
    }

    /// The lines of each named bus, in the order in which they are checked.
    fn buses(&self) -> BTreeMap<&str, Vec<&str>> {
        let lines: Vec<&str> = lines(&self.text).map(|line| line.text).collect();
        let sections = lines.chunk_by(|_, next| !next.starts_with("bus "));
        sections
            .filter_map(|section| Some((section[0].strip_prefix("bus ")?, section.to_vec())))
            .collect()
    }

    fn empty(format: u32, detail: SnapshotDetail) -> Self {
        Self {
            format,
            detail,
            text: detail.head(format),
        }
    }

    fn add_line(&mut self, line: &str, time: Option<Time>) {
        self.text += line;
        if let Some(time) = time.filter(|_| self.detail.times) {
            self.text += &format!(" at {time}");
        }
        self.text.push('\n');
    }

    fn add_bus(&mut self, outcome: &Outcome, transcript: &Transcript) {
        let bus = &outcome.bus;
        if let Some(name) = &bus.options.name {
            self.add_line(&format!("bus {}", printable(name)), None);
        }
        let lanes = counted(bus.wiring.layout().lanes as u64, "lane");
        let bits = counted(bus.bits as u64, "bit");
        self.add_line(&format!("chain {lanes} of {bits}"), None);

        let mut showings = transcript.showings(outcome.end).into_iter();
        for line in transcript.lines() {
            let mut text = line.text.to_owned();
            if line.frame.is_some()
                && let Some(showing) = showings.next()
            {
                text += &showing.rows_text();
                if self.detail.brightness {
                    text += &showing.brightness_text();
                }
            }
            self.add_line(&text, Some(line.time));
        }
        for finding in &outcome.findings {
            let line = format!("{} {} x{}", finding.severity, finding.rule, finding.count);
            self.add_line(&line, Some(finding.instances[0].time));
        }
    }
}

fn lines(text: &str) -> impl Iterator<Item = Line<'_>> {
    (1..)
        .zip(text.lines().map(str::trim))
        .filter(|(_, text)| !text.is_empty() && !text.starts_with('#'))
        .map(|(number, text)| Line { number, text })
}

/// Where the line that should name the format is.
fn head_span(text: &str) -> Range<usize> {
    let Some(head) = lines(text).next() else {
        return 0..0;
    };
    let lines_before = text.split_inclusive('\n').take(head.number - 1);
    let line_start: usize = lines_before.map(str::len).sum();
    let start = line_start + text[line_start..].find(head.text).unwrap_or(0);
    start..start + head.text.len()
}

impl fmt::Display for Snapshot {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.text)
    }
}
