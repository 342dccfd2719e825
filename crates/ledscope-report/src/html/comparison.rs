//! The section of one comparison.

use std::collections::BTreeMap;
use std::fmt;

use ledscope_check::counted;
use ledscope_model::Bits;
use serde::Serialize;

use super::figures::{Figure, Figures};
use super::layout::{self, Badge, Entry, Head, Room, Tone};
use crate::compare::alignment::{Alignment, Cell, Row, Side};
use crate::compare::comparison::{Comparison, Likeness};
use crate::plot::bits::{BitRow, bits};

/// This many changed frames are also drawn bit by bit.
const DRAWN_FRAMES: usize = 3;
/// A longer stretch of equal characters is shown by its two ends.
const LONGEST_EQUAL_STRETCH: usize = 120;
const MOST_PIECES: usize = 60;
/// What the markup of a row and of a marked piece take, at most.
const ROW_BYTES: usize = 250;
const PIECE_BYTES: usize = 13;

fn badge(likeness: Likeness) -> Badge {
    match likeness {
        Likeness::Same => Badge::new(Tone::Good, "same"),
        Likeness::Written => Badge::new(Tone::Wary, "written"),
        Likeness::Different => Badge::new(Tone::Bad, "different"),
        Likeness::Missing => Badge::new(Tone::Bad, "missing"),
        Likeness::Orphaned => Badge::new(Tone::Bad, "orphaned"),
        Likeness::Unreadable => Badge::new(Tone::Bad, "unreadable"),
    }
}

/// Displays as a line such as `3 snapshots: 2 same, 1 different`.
#[derive(Debug, Default)]
pub(super) struct Counts(BTreeMap<Likeness, u64>);

impl Counts {
    pub fn add(&mut self, comparison: &Comparison) {
        *self.0.entry(comparison.likeness).or_default() += 1;
    }
}

impl fmt::Display for Counts {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let each = self
            .0
            .iter()
            .map(|(&likeness, count)| format!("{count} {}", badge(likeness).word));
        let total = counted(self.0.values().sum::<u64>(), "comparison");
        write!(f, "{total}: {}", each.collect::<Vec<_>>().join(", "))
    }
}

impl Entry for Comparison {
    fn row(&self) -> layout::Row {
        let badge = badge(self.likeness);
        layout::Row {
            urgency: badge.tone,
            badge,
            title: self.subject.clone(),
            remark: self.remark.clone(),
            detail: String::new(),
            faults: Vec::new(),
        }
    }

    fn has_details(&self) -> bool {
        self.alignment.is_some()
    }

    fn section(&self, head: Head, room: Room) -> String {
        let mut section = Section {
            remark: &self.remark,
            names: None,
            rows: Vec::new(),
            unlisted: 0,
            head,
        };
        if let Some(alignment) = &self.alignment {
            section.fill(alignment, room);
        }
        layout::render("comparison.html", &section)
    }
}

#[derive(Serialize)]
struct Section<'a> {
    head: Head,
    remark: &'a str,
    names: Option<&'a [String; 2]>,
    rows: Vec<AlignedRow<'a>>,
    unlisted: usize,
}

#[derive(Default, Serialize)]
struct AlignedRow<'a> {
    left: Option<MarkedCell<'a>>,
    right: Option<MarkedCell<'a>>,
    /// Empty if the sides are alike.
    sign: &'static str,
    folded: usize,
    bits: Option<Figure>,
}

#[derive(Serialize)]
struct MarkedCell<'a> {
    place: &'a str,
    pieces: Vec<Piece>,
}

#[derive(Serialize)]
struct Piece {
    text: String,
    differs: bool,
}

impl<'a> Section<'a> {
    fn fill(&mut self, alignment: &'a Alignment, room: Room) {
        self.names = Some(&alignment.names);
        self.unlisted = alignment.unlisted;
        let mut figures = Figures::new(&self.head.id, room.figure_bytes / 2);
        let mut bytes = 0;
        let mut drawn = 0;
        for row in &alignment.rows {
            let mut aligned = AlignedRow::new(row);
            bytes += aligned.bytes();
            if bytes > room.figure_bytes / 2 {
                self.unlisted += usize::from(!aligned.sign.is_empty());
                continue;
            }
            if drawn < DRAWN_FRAMES
                && let Row::Changed(left, right) = row
            {
                aligned.bits = draw_bits(alignment, [left, right], &mut figures);
                drawn += usize::from(aligned.bits.is_some());
            }
            self.rows.push(aligned);
        }
    }
}

impl<'a> AlignedRow<'a> {
    fn new(row: &'a Row) -> Self {
        let plain = |cell| Some(MarkedCell::new(cell, cell));
        let (left, sign, right) = match row {
            Row::Alike(left, right) => (plain(left), "", plain(right)),
            Row::Changed(left, right) => (
                Some(MarkedCell::new(left, right)),
                "≠",
                Some(MarkedCell::new(right, left)),
            ),
            Row::Only(Side::Left, cell) => (plain(cell), "−", None),
            Row::Only(Side::Right, cell) => (None, "+", plain(cell)),
            &Row::Folded(folded) => {
                return Self {
                    folded,
                    ..Self::default()
                };
            }
        };
        Self {
            left,
            sign,
            right,
            ..Self::default()
        }
    }

    fn bytes(&self) -> usize {
        let pieces = self
            .left
            .iter()
            .chain(&self.right)
            .flat_map(|cell| &cell.pieces);
        ROW_BYTES
            + pieces
                .map(|piece| PIECE_BYTES + piece.text.len())
                .sum::<usize>()
    }
}

impl<'a> MarkedCell<'a> {
    /// Marks what differs from `other`: digits in words of the same length, or else whole words.
    fn new(cell: &'a Cell, other: &Cell) -> Self {
        let mut characters: Vec<(char, bool)> = Vec::new();
        let mut other_words = other.text.split(' ');
        for word in cell.text.split(' ') {
            let other_word = other_words.next().unwrap_or_default();
            if word.len() == other_word.len() && word.is_ascii() && other_word.is_ascii() {
                characters.extend(
                    word.chars()
                        .zip(other_word.chars())
                        .map(|(a, b)| (a, a != b)),
                );
            } else {
                characters.extend(
                    word.chars()
                        .map(|character| (character, word != other_word)),
                );
            }
            characters.push((' ', false));
        }
        characters.pop();

        let mut stretches = characters.chunk_by(|a, b| a.1 == b.1);
        let mut pieces: Vec<Piece> = stretches
            .by_ref()
            .take(MOST_PIECES)
            .map(Piece::new)
            .collect();
        if stretches.next().is_some() {
            pieces.push(Piece::new(&[('…', false)]));
        }
        Self {
            place: &cell.place,
            pieces,
        }
    }
}

impl Piece {
    fn new(stretch: &[(char, bool)]) -> Self {
        let text_of =
            |part: &[(char, bool)]| -> String { part.iter().map(|pair| pair.0).collect() };
        let end = LONGEST_EQUAL_STRETCH / 2;
        let text = if stretch.len() > LONGEST_EQUAL_STRETCH {
            format!(
                "{}…{}",
                text_of(&stretch[..end]),
                text_of(&stretch[stretch.len() - end..])
            )
        } else {
            text_of(stretch)
        };
        Self {
            text,
            differs: stretch[0].1,
        }
    }
}

/// `None` unless both cells are frames whose data differ.
fn draw_bits(alignment: &Alignment, cells: [&Cell; 2], figures: &mut Figures) -> Option<Figure> {
    let shape = alignment.shape?;
    let [left, right] = cells.map(|cell| -> Vec<Bits> {
        let words = cell
            .text
            .strip_prefix("frame ")
            .unwrap_or_default()
            .split_whitespace();
        words
            .map_while(Bits::from_hex)
            .filter(|bits| bits.width() == shape.bits.next_multiple_of(4))
            .map(|bits| Bits::from_fn(shape.bits, |bit| bits.get(bit)))
            .collect()
    });
    if left.is_empty() || left.len() != right.len() || left == right {
        return None;
    }
    let is_short = alignment.names.iter().all(|name| name.len() <= 9);
    let names = if is_short {
        alignment.names.each_ref().map(String::as_str)
    } else {
        ["left", "right"]
    };
    let rows = [
        BitRow {
            name: names[0],
            lanes: &left,
        },
        BitRow {
            name: names[1],
            lanes: &right,
        },
    ];
    figures.picture(&bits(rows, shape.channels), "both frames, bit by bit")
}
