//! `diff`: two traces by what their chips saw.

use ledscope_check::{Edit, Outcome, align, counted};
use ledscope_wave::Time;

use crate::snapshot::{Transcript, hashes};
use crate::table::{BAD, GOOD, Table};

const SHOWN_DIFFERENCES: usize = 5;

/// An event without what follows from it, or from where its trace ends.
fn essence(line: &str) -> &str {
    line.split(" faults").next().unwrap_or(line).trim_end_matches(" open")
}

/// Unknown digits are not compared. No word of a transcript has an `x`.
fn same(left: &str, right: &str) -> bool {
    left.len() == right.len()
        && left
            .bytes()
            .zip(right.bytes())
            .all(|(a, b)| a == b || a == b'x' && b.is_ascii_hexdigit() || b == b'x' && a.is_ascii_hexdigit())
}

/// The report, and whether the traces are alike. `fold_repeats` counts equal frames in a row once.
pub fn diff(traces: [(&Outcome, &Transcript); 2], fold_repeats: bool) -> (String, bool) {
    let [left, right] = traces.map(|(_, transcript)| {
        let mut lines: Vec<(&str, Time)> = transcript.lines().map(|(line, time)| (essence(line), time)).collect();
        lines.dedup_by(|line, before| fold_repeats && line.0 == before.0);
        lines
    });
    let names = traces.map(|(outcome, _)| outcome.bus.title());
    let has_data = |lines: &[(&str, Time)]| {
        lines.iter().any(|line| {
            line.0.strip_prefix("frame ").is_some_and(|data| data.contains(|c: char| c.is_ascii_hexdigit()))
        })
    };
    if let Some((name, _)) = names.iter().zip([&left, &right]).find(|(_, lines)| !has_data(lines)) {
        return (
            format!("{BAD}DIFFERENT{BAD:#} {name} has no frame with a known bit, so there is nothing to compare\n"),
            false,
        );
    }
    let [left_hashes, right_hashes] = [&left, &right].map(|lines| hashes(lines.iter().map(|line| line.0)));
    let edits = align(&left_hashes, &right_hashes, |i, j| same(left[i].0, right[j].0));
    if edits.is_empty() {
        let unknown = left.iter().zip(&right).filter(|(a, b)| a.0.contains('x') || b.0.contains('x')).count();
        let caveat = if unknown > 0 {
            format!("; {unknown} with unknown digits, which are not compared")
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
    let mut table = Table::new("<<><", ["", "trace", "time", "event"]);
    for (number, &edit) in (1..).zip(edits.iter().take(SHOWN_DIFFERENCES)) {
        let (Edit::Changed(i, j) | Edit::OnlyLeft(i, j) | Edit::OnlyRight(i, j)) = edit;
        let sides =
            [(&left, i, !matches!(edit, Edit::OnlyRight(..))), (&right, j, !matches!(edit, Edit::OnlyLeft(..)))];
        for (side, (lines, at, present)) in sides.into_iter().enumerate() {
            let (event, time) = match lines.get(at) {
                Some(&(line, time)) if present => (line.to_owned(), time),
                Some(&(line, time)) => (format!("nothing; next is {line}"), time),
                None => ("nothing; the trace ends".into(), traces[side].0.end),
            };
            table.row([
                if side == 0 { format!("{number}.") } else { String::new() },
                names[side].clone(),
                time.to_string(),
                event,
            ]);
        }
    }
    let widths = traces.map(|(outcome, _)| outcome.bus.bits);
    let hint = if widths[0] != widths[1] {
        format!("; the chains have {} and {} bits, which --chain overrides", widths[0], widths[1])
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
