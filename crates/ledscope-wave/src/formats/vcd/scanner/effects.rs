//! The second pass over a window: applies each line to the pins, by table.
//!
//! A line's id picks a row of the table and its mark picks a column. The cell says which bits of the [`State`] to keep
//! and which to set. Where `!` is pin 0 and `%` is some other signal:
//!
//! | line | keeps | sets |
//! |---|---|---|
//! | `1!` | all but pin 0 | pin 0 high |
//! | `1%`, `b01 %`, `#50` | all | nothing |
//! | `b1 !`, `z!`, `1?`, `$end` | all | the flag that asks for a closer look at this line |

use super::super::ids::{FIRST_SLOT, IGNORED};
use super::lanes::{WINDOW, Window};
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
    /// By cell, as the others are: 1 for a time stamp.
    stamps: [usize; 256],
    keep: [u64; 256],
    set: [u64; 256],
}

/// The time stamps of a window: where each is, and the state before it.
pub struct StampList {
    pub places: [u16; WINDOW],
    pub states: [State; WINDOW],
    pub count: usize,
}

impl Effects {
    pub fn new(targets: &[Target]) -> Box<Self> {
        let mut effects = Box::new(Self {
            column_by_mark: std::array::from_fn(|mark| column_of(mark as u8)),
            stamps: [0; 256],
            keep: [!0; 256],
            set: [State::UNUSUAL; 256],
        });
        effects.stamps[usize::from(STAMP)] = 1;
        effects.set[usize::from(STAMP)] = 0;
        effects.set[usize::from(IGNORED_ROW)..=usize::from(IGNORED_ROW | VECTOR)].fill(0);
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

    /// Applies the lines at `marks` to `state`, up to the first unusual one, and returns how many they were.
    #[inline(always)]
    pub fn apply(
        &self,
        window: &Window,
        marks: &[u16],
        rows: &impl Rows,
        state: &mut State,
        stamps: &mut StampList,
    ) -> usize {
        let mut bits = state.0;
        let mut count = stamps.count % WINDOW;
        let mut marks_left = marks.iter();
        let mut applied = marks.len();
        while let Some(&place) = marks_left.next() {
            let at = usize::from(place) % WINDOW;
            let cell = usize::from(
                rows.row(window, at + 1) | self.column_by_mark[usize::from(window[at])],
            );
            // Every line is listed, but only a stamp moves the count on and so stays in the list.
            stamps.places[count] = place;
            stamps.states[count] = State(bits);
            count = (count + self.stamps[cell]) % WINDOW;
            bits = bits & self.keep[cell] | self.set[cell];
            if bits & State::UNUSUAL != 0 {
                applied = marks.len() - marks_left.len() - 1;
                break;
            }
        }
        *state = State(bits & !State::UNUSUAL);
        stamps.count = count;
        applied
    }
}
