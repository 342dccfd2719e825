//! `diff`: two traces by what their chips saw.

use ledscope_check::{Edit, Outcome, align, counted};
use ledscope_model::Word;
use ledscope_wave::Time;

use super::transcript::{Line, Transcript, hashes};
use crate::style::{BAD, GOOD};
use crate::table::Align::{Left, Right};
use crate::table::Table;

const SHOWN_DIFFERENCES: usize = 5;

/// A transcript's line, with the bits that its text hides.
struct Item<'a> {
    line: Line<'a>,
    /// The digits that show as `x` but have known bits, with their columns.
    partly_known: Box<[(usize, Word)]>,
}

impl Item<'_> {
    /// `None` if this column holds no digit. No word of a transcript has an `x`.
    fn digit(&self, column: usize) -> Option<Word> {
        let partly_known = &self.partly_known;
        if let Ok(found) = partly_known.binary_search_by_key(&column, |&(column, _)| column) {
            return Some(partly_known[found].1);
        }
        match char::from(self.line.essence.as_bytes()[column]) {
            'x' => Some(Word::UNKNOWN),
            digit => Some(Word {
                ones: digit.to_digit(16)?.into(),
                unknown: 0,
            }),
        }
    }

    fn has_unknown_bits(&self) -> bool {
        self.line.essence.contains('x')
    }

    /// Unknown bits are not compared.
    fn agrees_with(&self, other: &Self) -> bool {
        let ours = self.line.essence.as_bytes();
        let theirs = other.line.essence.as_bytes();
        let column_agrees = |column: usize| {
            if ours[column] == theirs[column] && ours[column] != b'x' {
                return true;
            }
            match (self.digit(column), other.digit(column)) {
                (Some(a), Some(b)) => a.conflicts(b) == 0,
                _ => false,
            }
        };
        ours.len() == theirs.len() && (0..ours.len()).all(column_agrees)
    }

    fn repeats(&self, before: &Self) -> bool {
        self.line.essence == before.line.essence && self.partly_known == before.partly_known
    }

    /// With each partly known digit in binary, such as `frame x[x101]ff`.
    fn shown(&self) -> String {
        let mut text = self.line.essence.to_owned();
        for &(column, digit) in self.partly_known.iter().rev() {
            let bits: String = (0..4).rev().map(|bit| digit.get(bit).to_string()).collect();
            text.replace_range(column..=column, &format!("[{bits}]"));
        }
        text
    }
}

/// One of the two traces.
struct Side<'a> {
    name: String,
    outcome: &'a Outcome,
    items: Vec<Item<'a>>,
}

impl<'a> Side<'a> {
    fn new(outcome: &'a Outcome, transcript: &'a Transcript, fold_repeats: bool) -> Self {
        let items = transcript.lines().enumerate().map(|(number, line)| Item {
            line,
            partly_known: transcript.partly_known_in(number).collect(),
        });
        let mut items: Vec<Item<'_>> = items.collect();
        if fold_repeats {
            items.dedup_by(|item, before| item.repeats(before));
        }
        Self {
            name: outcome.bus.title(),
            outcome,
            items,
        }
    }

    fn has_data(&self) -> bool {
        let mut frames = self.items.iter().filter_map(|item| item.line.frame);
        frames.any(|data| data.contains(|c: char| c.is_ascii_hexdigit()))
    }

    fn hashes(&self) -> Vec<u64> {
        hashes(self.items.iter().map(|item| item.line.essence))
    }

    /// The time and the words for a place that has an event which the other side lacks or changes.
    fn event_at(&self, place: usize) -> (Time, String) {
        let item = &self.items[place];
        (item.line.time, item.shown())
    }

    /// The same for a place where only the other side has an event.
    fn nothing_at(&self, place: usize) -> (Time, String) {
        match self.items.get(place) {
            Some(next) => (next.line.time, format!("nothing; next is {}", next.shown())),
            None => (self.outcome.end, "nothing; the trace ends".into()),
        }
    }
}

/// The report, and whether the traces are alike. `fold_repeats` counts equal frames in a row once.
pub fn diff(traces: [(&Outcome, &Transcript); 2], fold_repeats: bool) -> (String, bool) {
    let [left, right] =
        traces.map(|(outcome, transcript)| Side::new(outcome, transcript, fold_repeats));
    for side in [&left, &right] {
        if !side.has_data() {
            let why = "has no frame with a known bit, so there is nothing to compare";
            return (
                format!("{BAD}DIFFERENT{BAD:#} {} {why}\n", side.name),
                false,
            );
        }
    }
    let edits = align(&left.hashes(), &right.hashes(), |i, j| {
        left.items[i].agrees_with(&right.items[j])
    });
    if edits.is_empty() {
        (same(&left, &right), true)
    } else {
        (different(&left, &right, &edits), false)
    }
}

fn same(left: &Side<'_>, right: &Side<'_>) -> String {
    let events = counted(left.items.len() as u64, "event");
    let mut text = format!(
        "{GOOD}SAME{GOOD:#} {} and {}: {events}",
        left.name, right.name
    );
    let pairs = left.items.iter().zip(&right.items);
    let with_unknown_bits = pairs
        .filter(|(a, b)| a.has_unknown_bits() || b.has_unknown_bits())
        .count();
    if with_unknown_bits > 0 {
        text += &format!("; {with_unknown_bits} with unknown bits, which are not compared");
    }
    text + "\n"
}

fn different(left: &Side<'_>, right: &Side<'_>, edits: &[Edit]) -> String {
    let mut table = Table::new([
        ("", Left),
        ("trace", Left),
        ("time", Right),
        ("event", Left),
    ]);
    for (number, &edit) in (1..).zip(edits.iter().take(SHOWN_DIFFERENCES)) {
        let [(left_time, left_event), (right_time, right_event)] = match edit {
            Edit::Changed(i, j) => [left.event_at(i), right.event_at(j)],
            Edit::OnlyLeft(i, j) => [left.event_at(i), right.nothing_at(j)],
            Edit::OnlyRight(i, j) => [left.nothing_at(i), right.event_at(j)],
        };
        table.row([
            format!("{number}."),
            left.name.clone(),
            left_time.to_string(),
            left_event,
        ]);
        table.row([
            String::new(),
            right.name.clone(),
            right_time.to_string(),
            right_event,
        ]);
    }
    let mut text = format!(
        "{}\n{BAD}DIFFERENT{BAD:#} {} and {}: {}",
        table.render(""),
        left.name,
        right.name,
        counted(edits.len() as u64, "difference")
    );
    let [left_bits, right_bits] = [left, right].map(|side| side.outcome.bus.bits);
    if left_bits != right_bits {
        text += &format!(
            "; the chains have {left_bits} and {right_bits} bits, which --chain overrides"
        );
    }
    text + "\n"
}
