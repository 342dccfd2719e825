//! How a panel's row lines select a row.
//!
//! No datasheet of these drivers was at hand. Their pins and sequences are those that the
//! libraries rpi-rgb-led-matrix and ESP32-HUB75-MatrixPanel-DMA send.

use std::fmt;
use std::str::FromStr;

use ledscope_wave::Levels;

use crate::base::layout::{Layout, Role, falling, rising};
use crate::setup::same_step::input_at_edge;

/// A row that a shift register has passed on this often is in no panel.
const MOST_ROWS: usize = 256;
/// The outputs of one SM5266P.
const ROWS_IN_GROUP: usize = 8;
/// The masks of the row lines, once they are the lowest bits.
const A: u64 = 1;
const B: u64 = 2;
const C: u64 = 4;

/// The circuit behind a panel's row lines A, B, C and so on.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum RowDriver {
    /// The lines are the row's number.
    #[default]
    Binary,
    /// A line for each row, of which one is low.
    OneLow,
    /// A line for each row, of which one is high.
    OneHigh,
    /// A clocks B into eight bits while C is high, and D and E choose the group of eight.
    Sm5266,
    /// A clocks C in while B is high.
    Sm5368,
    /// A clocks in a zero on B, and the outputs lag by one clock.
    ShiftAb,
    /// A clocks in a one on C.
    ShiftAc,
}

impl RowDriver {
    pub(crate) const ALL: [Self; 7] = [
        Self::Binary,
        Self::OneLow,
        Self::OneHigh,
        Self::Sm5266,
        Self::Sm5368,
        Self::ShiftAb,
        Self::ShiftAc,
    ];

    fn name(self) -> &'static str {
        match self {
            Self::Binary => "binary",
            Self::OneLow => "one-low",
            Self::OneHigh => "one-high",
            Self::Sm5266 => "sm5266",
            Self::Sm5368 => "sm5368",
            Self::ShiftAb => "shift-ab",
            Self::ShiftAc => "shift-ac",
        }
    }

    /// The row lines that it needs.
    pub(crate) fn fewest_lines(self) -> usize {
        match self {
            Self::Binary => 0,
            Self::OneLow | Self::OneHigh | Self::ShiftAb | Self::ShiftAc => 2,
            Self::Sm5266 | Self::Sm5368 => 3,
        }
    }

    /// The rows that it can select with this many lines.
    pub(crate) fn most_rows(self, lines: usize) -> usize {
        match self {
            Self::Binary => 1 << lines,
            Self::OneLow | Self::OneHigh => lines,
            Self::Sm5266 => ROWS_IN_GROUP << lines.saturating_sub(3),
            Self::Sm5368 | Self::ShiftAb | Self::ShiftAc => MOST_ROWS,
        }
    }

    /// Whether a step selects another row. A shift register's data may change at any time.
    #[inline]
    pub(crate) fn changes_row(self, layout: Layout, before: Levels, after: Levels) -> bool {
        let rose = lines(layout, rising(before, after));
        let moved = rose | lines(layout, falling(before, after));
        let high = lines(layout, before.high | after.high);
        match self {
            Self::Binary | Self::OneLow | Self::OneHigh => moved != 0,
            Self::Sm5266 => (rose & A != 0 && high & C != 0) || moved & !(A | B | C) != 0,
            Self::Sm5368 => rose & A != 0 && high & B != 0,
            Self::ShiftAb | Self::ShiftAc => rose & A != 0,
        }
    }
}

/// The row lines among a step's pins, with A as the lowest bit.
#[inline]
fn lines(layout: Layout, pins: u64) -> u64 {
    (pins & layout.mask(Role::Row)) >> layout.pins(Role::Row).start
}

impl fmt::Display for RowDriver {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(self.name())
    }
}

impl FromStr for RowDriver {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        let name = match text.trim().to_lowercase().replace('_', "-").as_str() {
            "sm5266p" => "sm5266".into(),
            "rt595x" | "rt5957" | "rt5958" => "sm5368".into(),
            other => other.to_owned(),
        };
        let found = Self::ALL.into_iter().find(|driver| driver.name() == name);
        found.ok_or_else(|| format!("expected one of {}", Self::ALL.map(Self::name).join(", ")))
    }
}

/// Follows the row lines through a trace.
#[doc(hidden)]
#[derive(Debug, Clone)]
pub struct RowDecoder {
    driver: RowDriver,
    layout: Layout,
    is_sampled: bool,
    levels: Levels,
    /// How far the newest active bit has gone in a shift register, now and one clock ago. Older
    /// ones have left it, or else several rows are lit, which is not followed.
    place: Option<usize>,
    place_before: Option<usize>,
}

impl RowDecoder {
    /// All lines start unknown.
    pub fn new(driver: RowDriver, layout: Layout, is_sampled: bool) -> Self {
        Self {
            driver,
            layout,
            is_sampled,
            levels: layout.unknown(),
            place: None,
            place_before: None,
        }
    }

    /// Takes the next step; at least each one in which a row line changes.
    pub fn step(&mut self, after: Levels) {
        let before = std::mem::replace(&mut self.levels, after);
        let (data, enable, is_active_low) = match self.driver {
            RowDriver::Binary | RowDriver::OneLow | RowDriver::OneHigh => return,
            RowDriver::Sm5266 => (B, C, false),
            RowDriver::Sm5368 => (C, B, false),
            RowDriver::ShiftAb => (B, 0, true),
            // B does nothing, so a capture may leave it out.
            RowDriver::ShiftAc if self.layout.row_lines == 2 => (B, 0, false),
            RowDriver::ShiftAc => (C, 0, false),
        };
        let lines = |pins| lines(self.layout, pins);
        if lines(after.unknown) & A != 0 {
            self.place = None;
            self.place_before = None;
        }
        let is_enabled = lines(before.high | after.high) & enable == enable;
        if lines(rising(before, after)) & A == 0 || !is_enabled {
            return;
        }
        let input = input_at_edge(self.is_sampled, before, after);
        self.place_before = self.place;
        self.place = if lines(input.unknown) & data != 0 {
            None
        } else if (lines(input.high) & data != 0) != is_active_low {
            Some(0)
        } else {
            self.place
                .map(|place| place + 1)
                .filter(|&place| place < MOST_ROWS)
        };
    }

    /// The row that is selected, if one is and it is known.
    pub fn row(&self) -> Option<usize> {
        let only_one = |lines: usize| lines.is_power_of_two().then(|| lines.ilog2() as usize);
        let address = self.layout.row(self.levels);
        match self.driver {
            RowDriver::Binary => address,
            RowDriver::OneLow => only_one(!address? & ((1 << self.layout.row_lines) - 1)),
            RowDriver::OneHigh => only_one(address?),
            RowDriver::Sm5266 => {
                let in_group = self.place.filter(|&place| place < ROWS_IN_GROUP)?;
                Some((address? >> 3) * ROWS_IN_GROUP + in_group)
            }
            RowDriver::Sm5368 | RowDriver::ShiftAc => self.place,
            RowDriver::ShiftAb => self.place_before,
        }
    }
}
