//! `diff`: two traces by what their chips saw.

use ledscope_check::{Edit, Outcome, align, counted};
use ledscope_model::Word;
use ledscope_wave::Time;

use super::transcript::{self, Transcript, hashes};
use crate::style::{BAD, GOOD};
use crate::table::Align::{Left, Right};
use crate::table::Table;

const SHOWN_DIFFERENCES: usize = 5;

struct Line<'a> {
    text: &'a str,
    time: Time,
    /// The digits that show as `x` but have known bits, with their columns.
    hidden: Box<[(usize, Word)]>,
}

impl Line<'_> {
    fn digit(&self, column: usize) -> Option<Word> {
        match (
            self.text.as_bytes()[column],
            self.hidden.binary_search_by_key(&column, |digit| digit.0),
        ) {
            (_, Ok(at)) => Some(self.hidden[at].1),
            (b'x', _) => Some(Word::UNKNOWN),
            (digit, _) => Some(Word {
                ones: char::from(digit).to_digit(16)?.into(),
                unknown: 0,
            }),
        }
    }

    /// Unknown bits are not compared. No word of a transcript has an `x`.
    fn agrees_with(&self, other: &Self) -> bool {
        let agree = |column| {
            self.digit(column)
                .zip(other.digit(column))
                .is_some_and(|(a, b)| a.conflicts(b) == 0)
        };
        let mut columns = self.text.bytes().zip(other.text.bytes()).enumerate();
        self.text.len() == other.text.len()
            && columns.all(|(column, (a, b))| a == b && a != b'x' || agree(column))
    }

    /// With each partly known digit in binary, such as `frame x[x101]ff`.
    fn shown(&self) -> String {
        let mut text = self.text.to_owned();
        for &(column, digit) in self.hidden.iter().rev() {
            let bits: String = (0..4).rev().map(|bit| digit.get(bit).to_string()).collect();
            text.replace_range(column..=column, &format!("[{bits}]"));
        }
        text
    }
}

/// The report, and whether the traces are alike. `fold_repeats` counts equal frames in a row once.
pub fn diff<'a>(traces: [(&Outcome, &'a Transcript); 2], fold_repeats: bool) -> (String, bool) {
    let [left, right] = traces.map(|(_, transcript)| {
        let line = |(number, line): (_, transcript::Line<'a>)| Line {
            text: line.essence,
            time: line.time,
            hidden: transcript.partly_known_in(number).collect(),
        };
        let mut lines: Vec<Line<'_>> = transcript.lines().enumerate().map(line).collect();
        lines.dedup_by(|line, before| {
            fold_repeats && (line.text, &line.hidden) == (before.text, &before.hidden)
        });
        lines
    });
    let names = traces.map(|(outcome, _)| outcome.bus.title());
    let has_data = |lines: &[Line<'_>]| {
        lines.iter().any(|line| {
            line.text
                .strip_prefix("frame ")
                .is_some_and(|data| data.contains(|c: char| c.is_ascii_hexdigit()))
        })
    };
    if let Some((name, _)) = names
        .iter()
        .zip([&left, &right])
        .find(|(_, lines)| !has_data(lines))
    {
        return (
            format!(
                "{BAD}DIFFERENT{BAD:#} {name} has no frame with a known bit, so there is nothing to compare\n"
            ),
            false,
        );
    }
    let [left_hashes, right_hashes] =
        [&left, &right].map(|lines| hashes(lines.iter().map(|line| line.text)));
    let edits = align(&left_hashes, &right_hashes, |i, j| {
        left[i].agrees_with(&right[j])
    });
    if edits.is_empty() {
        let unknown = left
            .iter()
            .zip(&right)
            .filter(|(a, b)| a.text.contains('x') || b.text.contains('x'))
            .count();
        let caveat = if unknown > 0 {
            format!("; {unknown} with unknown bits, which are not compared")
        } else {
            String::new()
        };
        return (
            format!(
                "{GOOD}SAME{GOOD:#} {} and {}: {}{caveat}\n",
                names[0],
                names[1],
                counted(left.len() as u64, "event")
            ),
            true,
        );
    }
    let mut table = Table::new([
        ("", Left),
        ("trace", Left),
        ("time", Right),
        ("event", Left),
    ]);
    for (number, &edit) in (1..).zip(edits.iter().take(SHOWN_DIFFERENCES)) {
        let (Edit::Changed(i, j) | Edit::OnlyLeft(i, j) | Edit::OnlyRight(i, j)) = edit;
        let sides = [
            (&left, i, !matches!(edit, Edit::OnlyRight(..))),
            (&right, j, !matches!(edit, Edit::OnlyLeft(..))),
        ];
        for (side, (lines, at, present)) in sides.into_iter().enumerate() {
            let (event, time) = match lines.get(at) {
                Some(line) if present => (line.shown(), line.time),
                Some(line) => (format!("nothing; next is {}", line.shown()), line.time),
                None => ("nothing; the trace ends".into(), traces[side].0.end),
            };
            table.row([
                if side == 0 {
                    format!("{number}.")
                } else {
                    String::new()
                },
                names[side].clone(),
                time.to_string(),
                event,
            ]);
        }
    }
    let widths = traces.map(|(outcome, _)| outcome.bus.bits);
    let hint = if widths[0] != widths[1] {
        format!(
            "; the chains have {} and {} bits, which --chain overrides",
            widths[0], widths[1]
        )
    } else {
        String::new()
    };
    (
        format!(
            "{}\n{BAD}DIFFERENT{BAD:#} {} and {}: {}{hint}\n",
            table.render(""),
            names[0],
            names[1],
            counted(edits.len() as u64, "difference")
        ),
        false,
    )
}
