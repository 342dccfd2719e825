//! The second pass over a window: applies each line to the pins, by table.
//!
//! A line's id picks a row of the table and its mark picks a column. The cell says which bits of the [`State`] to keep
//! and which to set. Where `!` is pin 0 and `%` is some other signal:
//!
//! | line | keeps | sets |
//! |---|---|---|
//! | `1!` | all but pin 0 | pin 0 high |
//! | `1%`, `b01 %`, `#50` | all | nothing |
//! | `1?`, `b1 !`, `$end` | all | irregular |

use std::hint::select_unpredictable;

use super::super::ids::Ids;
use super::lanes::{WINDOW, Window};
use crate::selection::Target;
use crate::step::{Levels, Value};

/// The high pins in the lower half of a word, the unknown pins in the upper, and one flag on top.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub struct State(u64);

impl State {
    pub const MAX_PINS: u32 = 31;
    const IRREGULAR: u64 = 1 << 63;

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

// The columns. 0 to 3 are the one-digit values.
const VECTOR: u8 = 4;
const STAMP: u8 = 5;
const OTHER: u8 = 6;
const COLUMNS: usize = 8;

// The rows, each given by its first cell. Row 0 is for ids that are not declared.
const IGNORED_ROW: usize = COLUMNS;
const FIRST_TARGET_ROW: usize = 2 * COLUMNS;
pub const MAX_TARGETS: usize = (256 - FIRST_TARGET_ROW) / COLUMNS;

fn column_of(mark: u8) -> u8 {
    match (mark, Value::from_char(mark)) {
        (_, Some(value)) => value as u8,
        (b' ', _) => VECTOR,
        (b'#', _) => STAMP,
        _ => OTHER,
    }
}

/// In one allocation, so that the loop needs one register for it.
pub struct Effects {
    column_by_mark: [u8; 256],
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
            keep: [!0; 256],
            set: [State::IRREGULAR; 256],
        });
        // A time stamp's digits pick any row.
        for row in (0..256).step_by(COLUMNS) {
            effects.set[row + usize::from(STAMP)] = 0;
        }
        effects.set[IGNORED_ROW..=IGNORED_ROW + usize::from(VECTOR)].fill(0);
        for (row, target) in (FIRST_TARGET_ROW..).step_by(COLUMNS).zip(targets) {
            let own_bits = State::new(Levels {
                high: target.pins,
                unknown: target.pins,
            });
            for (column, levels) in target.by_value.into_iter().enumerate() {
                effects.keep[row + column] = !own_bits.0;
                effects.set[row + column] = State::new(levels).0;
            }
        }
        effects
    }

    /// Applies the lines at `marks`, and returns the state after them. `None` if a line is irregular.
    ///
    /// `row_of` gets the three bytes after a mark.
    #[inline(always)]
    pub fn apply(
        &self,
        window: &Window,
        marks: &[u16],
        row_of: impl Fn(u32) -> u8,
        mut state: State,
        stamps: &mut StampList,
    ) -> Option<State> {
        let mut count = 0;
        for &place in marks {
            let bytes = window[usize::from(place) % WINDOW..].first_chunk();
            let word = u32::from_le_bytes(*bytes.expect("the window is padded"));
            let column = self.column_by_mark[usize::from(word as u8)];
            let cell = usize::from(row_of(word >> 8) | column);
            // Every line is listed, but only a stamp moves the count on and so stays in the list.
            stamps.places[count % WINDOW] = place;
            stamps.states[count % WINDOW] = state;
            count += usize::from(column == STAMP);
            state.0 = state.0 & self.keep[cell] | self.set[cell];
        }
        stamps.count = count;
        (state.0 & State::IRREGULAR == 0).then_some(state)
    }
}

/// Each id's row, by the id's bytes and the line end after it, as far as they fit the key.
pub enum Rows {
    TwoBytes(Box<[u8; 1 << 16]>),
    /// The pages of this table that no id touches are never mapped.
    ThreeBytes(Box<[u8; 1 << 24]>),
}

impl Rows {
    /// `nets` ascend, and are those of the targets.
    pub fn new(ids: &Ids, nets: &[u32]) -> Self {
        if ids.iter().any(|(id, _)| id.len() == 3) {
            Self::ThreeBytes(Self::table(ids, nets, 3))
        } else {
            Self::TwoBytes(Self::table(ids, nets, 2))
        }
    }

    fn table<const KEYS: usize>(ids: &Ids, nets: &[u32], key_bytes: usize) -> Box<[u8; KEYS]> {
        let mut rows = vec![0; KEYS];
        for (id, net) in ids.iter().filter(|(id, _)| id.len() <= key_bytes) {
            let row = match nets.binary_search(&net) {
                Ok(slot) => FIRST_TARGET_ROW + slot * COLUMNS,
                Err(_) => IGNORED_ROW,
            };
            for line_end in [b'\n', b'\r'] {
                let mut key = [0; 4];
                key[..id.len()].copy_from_slice(id);
                key[id.len()] = line_end;
                rows[u32::from_le_bytes(key) as usize % KEYS] = row as u8;
            }
        }
        rows.try_into().expect("there is a row for each key")
    }
}

/// Drops the third byte if it is the next line's: `!⏎#` gives `!⏎`, while `ab⏎` and `abc` stay.
#[inline(always)]
pub fn three_byte_key(bytes: u32) -> usize {
    let second_ends_line = (bytes >> 8) as u8 <= b' ';
    select_unpredictable(second_ends_line, bytes & 0xffff, bytes) as usize
}
