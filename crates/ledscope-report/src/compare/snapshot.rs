//! A trace as lines of text that can be stored and compared. docs/snapshots.md describes the format.

use std::collections::BTreeMap;
use std::fmt;

use ledscope_check::{Edit, Error, Outcome, align, counted};
use ledscope_wave::{Time, printable};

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

impl Snapshot {
    /// From each bus of a trace with its transcript.
    pub fn new<'a>(
        buses: impl IntoIterator<Item = (&'a Outcome, &'a Transcript)>,
        times: bool,
    ) -> Self {
        let mut text = format!(
            "{MAGIC} {FORMAT}{}\n",
            if times {
                format!(" {WITH_TIMES}")
            } else {
                String::new()
            }
        );
        let at = |time: Time| {
            if times {
                format!(" at {time}")
            } else {
                String::new()
            }
        };
        for (outcome, transcript) in buses {
            let (bus, lanes) = (&outcome.bus, outcome.bus.wiring.layout().lanes);
            text.extend(
                bus.options
                    .name
                    .as_ref()
                    .map(|name| format!("bus {}\n", printable(name))),
            );
            text += &format!(
                "chain {} of {}\n",
                counted(lanes as u64, "lane"),
                counted(bus.bits as u64, "bit")
            );
            text.extend(
                transcript
                    .lines()
                    .map(|line| format!("{}{}\n", line.text, at(line.time))),
            );
            text.extend(outcome.findings.iter().map(|finding| {
                format!(
                    "{} {} x{}{}\n",
                    finding.severity,
                    finding.rule,
                    finding.count,
                    at(finding.instances[0].time)
                )
            }));
        }
        Self { text }
    }

    /// Reads a stored snapshot. `name` appears in messages.
    pub fn parse(name: &str, text: &str) -> Result<Self, Error> {
        let snapshot = Self { text: text.into() };
        let (_, head) = snapshot.lines().next().unwrap_or_default();
        let start = head
            .as_ptr()
            .addr()
            .saturating_sub(snapshot.text.as_ptr().addr())
            .min(text.len());
        let wrong = |message: &str| Err(Error::at(name, text, start..start + head.len(), message));
        match head
            .strip_prefix(MAGIC)
            .and_then(|rest| rest.split_whitespace().next()?.parse::<u32>().ok())
        {
            Some(FORMAT) => Ok(snapshot),
            Some(format) => wrong(&format!(
                "this snapshot has format {format}, and this release reads format {FORMAT}; upgrade ledscope"
            )),
            None => wrong(&format!(
                "this is not a snapshot: it should start with `{MAGIC} {FORMAT}`; delete it to make a new one"
            )),
        }
    }

    /// Whether its lines carry times.
    pub fn has_times(&self) -> bool {
        self.lines()
            .next()
            .is_some_and(|(_, head)| head.ends_with(WITH_TIMES))
    }

    /// This snapshot of one named bus, with the other buses as `stored` has them.
    pub fn among_buses_of(&self, stored: &Self) -> Self {
        let (mut buses, mut text) = (
            stored.buses(),
            self.lines()
                .take(1)
                .map(|(_, head)| format!("{head}\n"))
                .collect::<String>(),
        );
        buses.extend(self.buses());
        text.extend(
            buses
                .into_values()
                .flatten()
                .map(|line| format!("{line}\n")),
        );
        Self { text }
    }

    /// The lines of each named bus, in the order in which they are checked.
    fn buses(&self) -> BTreeMap<&str, Vec<&str>> {
        let lines: Vec<&str> = self.lines().map(|(_, line)| line).collect();
        let sections = lines.chunk_by(|_, next| !next.starts_with("bus "));
        sections
            .filter_map(|section| Some((section[0].strip_prefix("bus ")?, section.to_vec())))
            .collect()
    }

    /// Numbered, without blank lines and comments.
    fn lines(&self) -> impl Iterator<Item = (usize, &str)> {
        (1..)
            .zip(self.text.lines().map(str::trim))
            .filter(|(_, line)| !line.is_empty() && !line.starts_with('#'))
    }

    /// A short account of how `new` differs, or `None` if it does not.
    pub fn difference(&self, new: &Self) -> Option<String> {
        let [old, new]: [Vec<_>; 2] = [self, new].map(|snapshot| snapshot.lines().collect());
        let [old_hashes, new_hashes] =
            [&old, &new].map(|lines| hashes(lines.iter().map(|line| line.1)));
        let edits = align(&old_hashes, &new_hashes, |i, j| old[i].1 == new[j].1);
        let removed =
            |i: usize| format!("  {BAD}{:>6} - {}{BAD:#}\n", old[i].0, printable(old[i].1));
        let added = |j: usize| format!("  {GOOD}{:>6} + {}{GOOD:#}\n", "", new[j].1);
        let shown = edits
            .iter()
            .take(SHOWN_DIFFERENCES)
            .map(|&edit| match edit {
                Edit::Changed(i, j) => removed(i) + &added(j),
                Edit::OnlyLeft(i, _) => removed(i),
                Edit::OnlyRight(_, j) => added(j),
            });
        let more = edits
            .len()
            .checked_sub(SHOWN_DIFFERENCES)
            .filter(|&more| more > 0)
            .map(|more| format!("  and {more} more\n"));
        (!edits.is_empty()).then(|| shown.chain(more).collect())
    }
}

impl fmt::Display for Snapshot {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.text)
    }
}
