//! `diff`: two traces by what their chips saw.

use ledscope_check::{Edit, Outcome, align, counted};
use ledscope_wave::Time;

use super::alignment::{Alignment, Cell, FrameShape, Side};
use super::comparison::{Comparison, Likeness};
use super::item::{Aspects, Item};
use super::levels;
use super::transcript::{Transcript, hashes};
use crate::style::{BAD, GOOD};
use crate::table::Align::{Left, Right};
use crate::table::Table;

const SHOWN_DIFFERENCES: usize = 5;

/// How to compare two traces.
#[derive(Debug, Clone, Copy, Default)]
#[non_exhaustive]
pub struct DiffOptions {
    /// Equal frames in a row count once.
    pub fold_repeats: bool,
    /// Also compare for what share of its time each frame was lit.
    pub brightness: bool,
}

/// The report, and whether the traces are alike. `fold_repeats` counts equal frames in a row once.
pub fn diff(traces: [(&Outcome, &Transcript); 2], fold_repeats: bool) -> (String, bool) {
    let options = DiffOptions {
        fold_repeats,
        ..DiffOptions::default()
    };
    let comparison = compare_traces(traces, options);
    (comparison.text, comparison.likeness == Likeness::Same)
}

/// Compares what the chips of two traces saw.
pub fn compare_traces(traces: [(&Outcome, &Transcript); 2], options: DiffOptions) -> Comparison {
    let aspects = Aspects {
        rows: traces.iter().all(|(outcome, _)| has_rows(outcome)),
        brightness: options.brightness,
    };
    let [left, right] =
        traces.map(|(outcome, transcript)| Events::new(outcome, transcript, options, aspects));
    let subject = format!("{} and {}", left.name, right.name);
    if let Some(empty) = [&left, &right]
        .into_iter()
        .find(|events| !events.has_data())
    {
        let why = "has no frame with a known bit, so there is nothing to compare";
        let remark = format!("{} {why}", empty.name);
        let text = format!("{BAD}DIFFERENT{BAD:#} {remark}\n");
        return Comparison::plain(&subject, Likeness::Different, &remark, text);
    }

    let edits = align(&left.hashes(), &right.hashes(), |i, j| {
        left.items[i].agrees_with(&right.items[j], aspects)
    });
    let remark = remarks(&left, &right, &edits).join("; ");
    let (likeness, text) = if edits.is_empty() {
        (
            Likeness::Same,
            format!("{GOOD}SAME{GOOD:#} {subject}: {remark}\n"),
        )
    } else {
        let table = first_differences(&left, &right, &edits);
        (
            Likeness::Different,
            format!("{table}\n{BAD}DIFFERENT{BAD:#} {subject}: {remark}\n"),
        )
    };
    let alignment = Alignment::new(
        [left.name.clone(), right.name.clone()],
        FrameShape::shared_by([&left.outcome.bus, &right.outcome.bus]),
        left.items.len(),
        &edits,
        |side, place| match side {
            Side::Left => left.event_at(place),
            Side::Right => right.event_at(place),
        },
    );
    Comparison {
        subject,
        likeness,
        remark,
        alignment: Some(alignment),
        text,
    }
}

fn has_rows(outcome: &Outcome) -> bool {
    outcome.bus.wiring.layout().row_lines > 0
}

/// The events of one of the two traces.
struct Events<'a> {
    name: String,
    outcome: &'a Outcome,
    aspects: Aspects,
    items: Vec<Item<'a>>,
}

impl<'a> Events<'a> {
    fn new(
        outcome: &'a Outcome,
        transcript: &'a Transcript,
        options: DiffOptions,
        aspects: Aspects,
    ) -> Self {
        let sampling = outcome.bus.sampling;
        let mut showings = transcript.showings(outcome.end).into_iter();
        let mut items: Vec<Item<'_>> = Vec::new();
        for (number, line) in transcript.lines().enumerate() {
            let showing = line.frame.and_then(|_| showings.next());
            if line.is_blank {
                continue;
            }
            let item = Item {
                line,
                partly_known: transcript.partly_known_in(number).collect(),
                is_cut: showing.is_some() && showings.len() == 0,
                showing,
                resolution: sampling.map_or(Time::ZERO, |sampling| sampling.period.duration()),
            };
            match items.last_mut() {
                Some(last) if options.fold_repeats && item.repeats(last, aspects) => {
                    last.is_cut = item.is_cut;
                    if let (Some(so_far), Some(more)) = (&mut last.showing, &item.showing) {
                        so_far.append(more);
                    }
                }
                _ => items.push(item),
            }
        }
        Self {
            name: outcome.bus.title(),
            outcome,
            aspects,
            items,
        }
    }

    fn has_data(&self) -> bool {
        self.items.iter().any(|item| match item.line.frame {
            Some(data) => data.contains(|c: char| c.is_ascii_hexdigit()),
            None => levels::any_known(item.line.essence),
        })
    }

    fn hashes(&self) -> Vec<u64> {
        // Brightness is compared with a tolerance, so it cannot go into a hash.
        let exact = Aspects {
            brightness: false,
            ..self.aspects
        };
        hashes(self.items.iter().map(|item| item.shown(exact)))
    }

    fn event_at(&self, place: usize) -> Cell {
        let item = &self.items[place];
        Cell {
            place: item.line.time.to_string(),
            text: levels::abridged(item.shown(self.aspects)),
        }
    }

    /// For a place where only the other trace has an event.
    fn nothing_at(&self, place: usize) -> Cell {
        if place == self.items.len() {
            return Cell {
                place: self.outcome.end.to_string(),
                text: "nothing; the trace ends".into(),
            };
        }
        let mut next = self.event_at(place);
        next.text.insert_str(0, "nothing; next is ");
        next
    }
}

/// The count of events or differences, and what limits or explains it.
fn remarks(left: &Events<'_>, right: &Events<'_>, edits: &[Edit]) -> Vec<String> {
    let mut remarks = Vec::new();
    if edits.is_empty() {
        remarks.push(counted(left.items.len() as u64, "event"));
        let pairs = left.items.iter().zip(&right.items);
        let unknown = pairs
            .filter(|(a, b)| a.has_unknown_bits() || b.has_unknown_bits())
            .count();
        if unknown > 0 {
            remarks.push(format!(
                "{unknown} with unknown bits, which are not compared"
            ));
        }
    } else {
        remarks.push(counted(edits.len() as u64, "difference"));
        let [left_bits, right_bits] = [left, right].map(|events| events.outcome.bus.bits);
        if left_bits != right_bits {
            remarks.push(format!(
                "the chains have {left_bits} and {right_bits} bits, which --chain overrides"
            ));
        }
    }
    for [this, other] in [[left, right], [right, left]] {
        if has_rows(other.outcome) && !has_rows(this.outcome) {
            remarks.push(format!(
                "rows are not compared, since {} has no row lines",
                this.name
            ));
        }
        if this.aspects.brightness && !this.outcome.bus.wiring.layout().has_oe {
            remarks.push(format!(
                "{} has no OE, so it counts as always lit",
                this.name
            ));
        }
    }
    remarks
}

/// Two events that differ. Of two pictures, that is the first level in which they do.
fn changed_events(places: [(&Events<'_>, usize); 2]) -> [Cell; 2] {
    let mut cells = places.map(|(events, place)| events.event_at(place));
    let texts = places.map(|(events, place)| events.items[place].line.essence);
    if let Some(difference) = levels::first_difference(texts) {
        [cells[0].text, cells[1].text] = difference;
    }
    cells
}

fn first_differences(left: &Events<'_>, right: &Events<'_>, edits: &[Edit]) -> String {
    let mut table = Table::new([
        ("", Left),
        ("trace", Left),
        ("time", Right),
        ("event", Left),
    ]);
    for (number, &edit) in (1..).zip(edits.iter().take(SHOWN_DIFFERENCES)) {
        let [on_left, on_right] = match edit {
            Edit::Changed(i, j) => changed_events([(left, i), (right, j)]),
            Edit::OnlyLeft(i, j) => [left.event_at(i), right.nothing_at(j)],
            Edit::OnlyRight(i, j) => [left.nothing_at(i), right.event_at(j)],
        };
        table.row([
            format!("{number}."),
            left.name.clone(),
            on_left.place,
            on_left.text,
        ]);
        table.row([
            String::new(),
            right.name.clone(),
            on_right.place,
            on_right.text,
        ]);
    }
    table.render("")
}
