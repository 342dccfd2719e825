//! The second pass over a window: applies each line to the pins, by table.
//!
//! A line's id picks a row of the table and its mark picks a column. The cell says which bits of the [`State`] to keep
//! and which to set. Where `!` is pin 0 and `%` is some other signal:
//!
//! | line | keeps | sets |
//! |---|---|---|
//! | `1!` | all but pin 0 | pin 0 high |
//! | `#50` | all | nothing |
//! | `1%`, `b01 %` | | these are left out first |
//! | `b1 !`, `z!`, `1?`, `$end` | all | the flag that asks for a closer look at this line |

use std::ops::Range;

use super::super::ids::{FIRST_SLOT, IGNORED};
use super::lanes::{Index, Lanes, WINDOW, Window};
use crate::selection::Target;
use crate::step::{Levels, Value};

/// The high pins in the lower half of a word, the unknown pins in the upper, and one flag on top.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub struct State(u64);

impl State {
    pub const MAX_PINS: u32 = 31;
    const UNUSUAL: u64 = 1 << 63;

    #[inline(always)]
    pub fn new(levels: Levels) -> Self {
        Self(levels.high | levels.unknown << 32)
    }

    #[inline(always)]
    pub fn levels(self) -> Levels {
        Levels {
            high: self.0 & 0xffff_ffff,
            unknown: self.0 >> 32,
        }
    }
}

// A cell's number is a row and a column, ORed together. Columns 0 to 3 are the one-digit values.
const VECTOR: u8 = 4;
const OTHER: u8 = 6;
/// ORed into a row if the line does not end where its id does.
pub const UNENDED: u8 = 7;
/// A time stamp's digits pick any row, and this still makes the last cell of them.
const STAMP: u8 = 0xff;

const COLUMNS: usize = 8;
const IGNORED_ROW: u8 = 0;
pub const UNDECLARED_ROW: u8 = 0xf8;
pub const MAX_TARGETS: usize = 256 / COLUMNS - 2;

/// The row of a declared id, from its entry in the tokenizer's table.
pub fn row_of_slot(entry: u32) -> u8 {
    match entry {
        IGNORED => IGNORED_ROW,
        _ => (entry - FIRST_SLOT + 1) as u8 * COLUMNS as u8,
    }
}

fn column_of(mark: u8) -> u8 {
    match (mark, Value::from_char(mark)) {
        (_, Some(value)) => value as u8,
        (b' ', _) => VECTOR,
        (b'#', _) => STAMP,
        _ => OTHER,
    }
}

/// Finds an id's row.
pub trait Rows {
    /// For the id at `start`, which is at most [`WINDOW`]. An id that it cannot place is undeclared.
    fn row(&self, window: &Window, start: usize) -> u8;
}

/// In one allocation, so that the loop needs one register for it.
pub struct Effects {
    column_by_mark: [u8; 256],
    /// By cell, as `set` is.
    keep: [u64; 256],
    set: [u64; 256],
}

/// The time stamps of a window: where each is, and the state before it.
pub struct StampList {
    pub places: [u16; WINDOW],
    pub states: [State; WINDOW],
    pub count: usize,
}

/// The lines of a window.
pub struct LineList {
    cells: [u8; WINDOW + 64],
    /// The numbers of the lines that do something: all but the changes of other signals.
    pub notable: Index,
}

impl LineList {
    pub fn new() -> Self {
        Self {
            cells: [0; _],
            notable: [0; _],
        }
    }
}

impl Effects {
    pub fn new(targets: &[Target]) -> Box<Self> {
        let mut effects = Box::new(Self {
            column_by_mark: std::array::from_fn(|mark| column_of(mark as u8)),
            keep: [!0; 256],
            set: [State::UNUSUAL; 256],
        });
        effects.set[usize::from(STAMP)] = 0;
        for (entry, target) in (FIRST_SLOT..).zip(targets) {
            let own_bits = State::new(Levels {
                high: target.pins,
                unknown: target.pins,
            });
            // A floating pin is left to the tokenizer, which keeps a record of those.
            for value in [Value::Zero, Value::One, Value::Unknown] {
                let cell = usize::from(row_of_slot(entry) | value as u8);
                effects.keep[cell] = !own_bits.0;
                effects.set[cell] = State::new(target.by_value[value as usize]).0;
            }
        }
        effects
    }

    /// Finds the cell of the line at each of `marks`, and returns how many lines are notable.
    ///
    /// In a large design few are, and this loop is all that the others cost.
    #[inline(always)]
    pub fn sort(
        &self,
        lanes: impl Lanes,
        window: &Window,
        marks: &[u16],
        rows: &impl Rows,
        lines: &mut LineList,
    ) -> usize {
        for (cell, &place) in lines.cells.iter_mut().zip(marks) {
            let at = usize::from(place) % WINDOW;
            *cell = rows.row(window, at + 1) | self.column_by_mark[usize::from(window[at])];
        }
        lines.cells[marks.len()..][..64].fill(IGNORED_ROW);
        let mut count = 0;
        let blocks = &lines.cells.as_chunks().0[..marks.len().div_ceil(64)];
        for (number, cells) in blocks.iter().enumerate() {
            let ignored = lanes.at_most(cells, IGNORED_ROW | VECTOR);
            count = lanes.append(!ignored, number as u16 * 64, &mut lines.notable, count);
        }
        count
    }

    /// Applies a range of the notable lines to `state`. Stops at the first unusual one, and returns its place among them.
    #[inline(always)]
    pub fn apply(
        &self,
        marks: &Index,
        lines: &LineList,
        range: Range<usize>,
        state: &mut State,
        stamps: &mut StampList,
    ) -> Option<usize> {
        let mut bits = state.0;
        let mut count = stamps.count % WINDOW;
        let mut unusual = None;
        for (at, &line) in lines.notable[range.clone()].iter().enumerate() {
            let line = usize::from(line) % WINDOW;
            let cell = usize::from(lines.cells[line]);
            // Every line is listed, but only a stamp moves the count on and so stays in the list.
            stamps.places[count] = marks[line];
            stamps.states[count] = State(bits);
            count = (count + usize::from(cell == usize::from(STAMP))) % WINDOW;
            bits = bits & self.keep[cell] | self.set[cell];
            if bits & State::UNUSUAL != 0 {
                unusual = Some(range.start + at);
                break;
            }
        }
        *state = State(bits & !State::UNUSUAL);
        stamps.count = count;
        unusual
    }
}
