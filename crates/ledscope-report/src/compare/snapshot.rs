//! A trace as lines of text that can be stored and compared. docs/snapshots.md describes the format.

use std::collections::BTreeMap;
use std::fmt;
use std::ops::Range;

use ledscope_check::{Edit, Error, Outcome, align, counted};
use ledscope_wave::{Time, printable};

use super::first_format;
use super::transcript::{Transcript, hashes};
use crate::style::{BAD, GOOD};

const MAGIC: &str = "ledscope snapshot";
const FORMAT: u32 = 1;
const WITH_TIMES: &str = "with times";
const SHOWN_DIFFERENCES: usize = 10;

/// The frames, modes, detections and findings of a trace. Displays as the stored file.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Snapshot {
    text: String,
}

/// A line that is neither blank nor a comment.
#[derive(Clone, Copy)]
struct Line<'a> {
    /// Counted from 1.
    number: usize,
    text: &'a str,
}

impl Snapshot {
    /// From each bus of a trace with its transcript.
    pub fn new<'a>(
        buses: impl IntoIterator<Item = (&'a Outcome, &'a Transcript)>,
        times: bool,
    ) -> Self {
        let mut text = format!("{MAGIC} {FORMAT}");
        if times {
            text += &format!(" {WITH_TIMES}");
        }
        text.push('\n');
        for (outcome, transcript) in buses {
            write_bus(&mut text, outcome, transcript, times);
        }
        Self { text }
    }

    /// Reads a stored snapshot. `name` appears in messages.
    pub fn parse(name: &str, text: &str) -> Result<Self, Error> {
        let snapshot = Self { text: text.into() };
        let format = snapshot
            .head()
            .strip_prefix(MAGIC)
            .and_then(|rest| rest.split_whitespace().next()?.parse::<u32>().ok());
        let message = match format {
            Some(FORMAT) => return Ok(snapshot),
            Some(format) => format!(
                "this snapshot has format {format}, and this release reads format {FORMAT}; \
                 upgrade ledscope"
            ),
            None => format!(
                "this is not a snapshot: it should start with `{MAGIC} {FORMAT}`; \
                 delete it to make a new one"
            ),
        };
        Err(Error::at(name, text, snapshot.head_span(), &message))
    }

    /// Whether its lines carry times.
    pub fn has_times(&self) -> bool {
        self.head().ends_with(WITH_TIMES)
    }

    /// This snapshot of one named bus, with the other buses as `stored` has them.
    pub fn among_buses_of(&self, stored: &Self) -> Self {
        let mut buses = stored.buses();
        buses.extend(self.buses());
        let mut text = format!("{}\n", self.head());
        for line in buses.into_values().flatten() {
            text += line;
            text.push('\n');
        }
        Self { text }
    }

    /// A short account of how `new` differs, or `None` if it does not.
    pub fn difference(&self, new: &Self) -> Option<String> {
        let old: Vec<Line<'_>> = self.lines().collect();
        let is_known = |line: &Line<'_>| {
            first_format::knows(line.text) || old.iter().any(|stored| stored.text == line.text)
        };
        let new: Vec<Line<'_>> = new.lines().filter(is_known).collect();
        let hashes_of = |lines: &[Line<'_>]| hashes(lines.iter().map(|line| line.text));
        let edits = align(&hashes_of(&old), &hashes_of(&new), |i, j| {
            old[i].text == new[j].text
        });
        if edits.is_empty() {
            return None;
        }
        let mut text = String::new();
        for &edit in edits.iter().take(SHOWN_DIFFERENCES) {
            if let Edit::Changed(i, _) | Edit::OnlyLeft(i, _) = edit {
                let removed = printable(old[i].text);
                text += &format!("  {BAD}{:>6} - {removed}{BAD:#}\n", old[i].number);
            }
            if let Edit::Changed(_, j) | Edit::OnlyRight(_, j) = edit {
                text += &format!("  {GOOD}{:>6} + {}{GOOD:#}\n", "", new[j].text);
            }
        }
        if edits.len() > SHOWN_DIFFERENCES {
            text += &format!("  and {} more\n", edits.len() - SHOWN_DIFFERENCES);
        }
        Some(text)
    }

    fn lines(&self) -> impl Iterator<Item = Line<'_>> {
        (1..)
            .zip(self.text.lines().map(str::trim))
            .filter(|(_, text)| !text.is_empty() && !text.starts_with('#'))
            .map(|(number, text)| Line { number, text })
    }

    /// The line that names the format.
    fn head(&self) -> &str {
        self.lines().next().map_or("", |line| line.text)
    }

    fn head_span(&self) -> Range<usize> {
        let Some(head) = self.lines().next() else {
            return 0..0;
        };
        let lines_before = self.text.split_inclusive('\n').take(head.number - 1);
        let line_start: usize = lines_before.map(str::len).sum();
        let start = line_start + self.text[line_start..].find(head.text).unwrap_or(0);
        start..start + head.text.len()
    }

    /// The lines of each named bus, in the order in which they are checked.
    fn buses(&self) -> BTreeMap<&str, Vec<&str>> {
        let lines: Vec<&str> = self.lines().map(|line| line.text).collect();
        let sections = lines.chunk_by(|_, next| !next.starts_with("bus "));
        sections
            .filter_map(|section| Some((section[0].strip_prefix("bus ")?, section.to_vec())))
            .collect()
    }
}

fn write_bus(text: &mut String, outcome: &Outcome, transcript: &Transcript, times: bool) {
    let bus = &outcome.bus;
    if let Some(name) = &bus.options.name {
        *text += &format!("bus {}\n", printable(name));
    }
    let lanes = counted(bus.wiring.layout().lanes as u64, "lane");
    *text += &format!("chain {lanes} of {}\n", counted(bus.bits as u64, "bit"));

    let mut write_line = |line: &str, time: Time| {
        *text += line;
        if times {
            *text += &format!(" at {time}");
        }
        text.push('\n');
    };
    for line in transcript.lines() {
        write_line(line.text, line.time);
    }
    for finding in &outcome.findings {
        let line = format!("{} {} x{}", finding.severity, finding.rule, finding.count);
        write_line(&line, finding.instances[0].time);
    }
}

impl fmt::Display for Snapshot {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.text)
    }
}
