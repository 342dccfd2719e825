//! The step summary: Markdown that GitHub shows on the run's page.

use std::cmp::Reverse;
use std::collections::BTreeMap;

use super::annotation::Annotation;
use crate::checked::{Checked, Standing};
use crate::summary::Summary;
use crate::{coverage, wording};

/// GitHub drops a summary of over 1 MiB, and a step may run several checks.
const FINDING_BYTES: usize = 300_000;
const RESULT_BYTES: usize = 150_000;

/// Pieces of text in the order of their keys. Beyond a size, the last ones are only counted.
#[derive(Debug)]
struct Bounded<K> {
    pieces: BTreeMap<K, String>,
    bytes: usize,
    dropped: usize,
}

impl<K> Default for Bounded<K> {
    fn default() -> Self {
        Self {
            pieces: BTreeMap::new(),
            bytes: 0,
            dropped: 0,
        }
    }
}

impl<K: Ord> Bounded<K> {
    fn insert(&mut self, key: K, piece: String, most_bytes: usize) {
        self.bytes += piece.len();
        self.pieces.insert(key, piece);
        while self.bytes > most_bytes
            && let Some((_, last)) = self.pieces.pop_last()
        {
            self.bytes -= last.len();
            self.dropped += 1;
        }
    }

    fn text(&self) -> String {
        let mut text: String = self.pieces.values().map(String::as_str).collect();
        if self.dropped > 0 {
            text += &format!("\nAnd {} more, which the log lists.\n", self.dropped);
        }
        text
    }
}

/// `K` orders the findings, the most useful first.
#[derive(Debug)]
pub(super) struct StepSummary<K> {
    findings: Bounded<K>,
    /// The worst first.
    results: Bounded<(Reverse<Standing>, u64)>,
}

impl<K> Default for StepSummary<K> {
    fn default() -> Self {
        Self {
            findings: Bounded::default(),
            results: Bounded::default(),
        }
    }
}

impl<K: Ord> StepSummary<K> {
    pub fn add_result(&mut self, checked: &Checked, number: u64) {
        let (name, totals, gaps) = match checked {
            Checked::Done(outcome, _) => {
                let mut gaps = vec![coverage::ran(outcome)];
                gaps.extend(coverage::gaps(outcome));
                (
                    outcome.bus.title(),
                    wording::totals(outcome),
                    gaps.join("; "),
                )
            }
            Checked::Unreadable {
                path: name,
                message,
            }
            | Checked::Testbench { name, message } => {
                (name.clone(), message.clone(), String::new())
            }
        };
        let standing = checked.standing();
        let [name, totals, gaps] = [name, totals, gaps].map(|cell| escape(&cell));
        let row = format!("| {} | {name} | {totals} | {gaps} |\n", standing.word());
        self.results
            .insert((Reverse(standing), number), row, RESULT_BYTES);
    }

    /// Adds what found no room as an annotation.
    pub fn add_finding(&mut self, key: K, annotation: &Annotation) {
        let file = escape(annotation.file.as_deref().unwrap_or_default());
        let text = format!("\n**{file}**\n\n{}", code_block(&annotation.message));
        self.findings.insert(key, text, FINDING_BYTES);
    }

    pub fn markdown(&self, summary: &Summary) -> String {
        let mut text = format!("\n## ledscope: {summary}\n\n");
        text += "| result | trace | findings | rules |\n|---|---|---|---|\n";
        text += &self.results.text();
        if !self.findings.pieces.is_empty() {
            text += "\n### Findings beyond the annotations\n";
            text += &self.findings.text();
        }
        text
    }
}

/// It is indented, and so has no fence that a name in it could close.
pub(crate) fn code_block(text: &str) -> String {
    text.lines().map(|line| format!("    {line}\n")).collect()
}

/// Keeps text from becoming markup, a link or another cell.
fn escape(text: &str) -> String {
    let mut escaped = String::new();
    let mut rest = text.chars().peekable();
    let mut before = ' ';
    while let Some(character) = rest.next() {
        let after = rest.peek().copied().unwrap_or(' ');
        match character {
            '\n' | '\r' => escaped.push(' '),
            // Inside a word, an underscore is no emphasis.
            '_' if before.is_alphanumeric() && after.is_alphanumeric() => escaped.push('_'),
            ':' if after != ' ' => escaped += "\\:",
            '<' => escaped += "&lt;",
            '\\' | '`' | '*' | '_' | '[' | ']' | '|' | '~' | '&' | '$' | '@' | '#' => {
                escaped.extend(['\\', character]);
            }
            _ => escaped.push(character),
        }
        before = character;
    }
    escaped
}
