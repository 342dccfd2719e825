//! Which bit of a step is which pin.

use std::fmt;

use ledscope_model::Bit;
use ledscope_wave::{Level, Levels};

/// What a pin does.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[non_exhaustive]
pub enum Role {
    /// The shift clock.
    Clk,
    /// Latch enable.
    Le,
    /// Output enable, active low.
    Oe,
    /// Serial data into a lane.
    Sdi,
    /// Serial data out of a lane.
    Sdo,
    /// An address line of a multiplexed panel.
    Row,
    /// The grey-scale clock of a chip that has a pin for it beside OE.
    GreyClock,
    /// High while a chip with dot correction takes that, and not levels.
    Vprg,
}

impl fmt::Display for Role {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(match self {
            Self::Clk => "CLK",
            Self::Le => "LE",
            Self::Oe => "OE",
            Self::Sdi => "SDI",
            Self::Sdo => "SDO",
            Self::Row => "ROW",
            Self::GreyClock => "GSCLK",
            Self::Vprg => "VPRG",
        })
    }
}

/// The masks of the pins that every bus has in the same place.
pub(crate) const CLK: u64 = 1;
pub(crate) const LE: u64 = 2;
pub(crate) const OE: u64 = 4;

/// The pins of a bus in the order of their bits: CLK, LE, OE, each SDI, each SDO, each row line,
/// GSCLK, VPRG.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub struct Layout {
    /// The number of SDI pins.
    pub lanes: usize,
    /// Whether OE is in the trace. If not, its bit is low.
    pub has_oe: bool,
    /// Whether each lane has an SDO.
    pub has_sdo: bool,
    /// The number of address lines.
    pub row_lines: usize,
    /// Whether GSCLK is in the trace.
    pub has_gsclk: bool,
    /// Whether VPRG is in the trace.
    pub has_vprg: bool,
}

impl Layout {
    /// The five pins of one lane.
    pub const FIVE_PINS: Self = Self {
        lanes: 1,
        has_oe: true,
        has_sdo: true,
        row_lines: 0,
        has_gsclk: false,
        has_vprg: false,
    };

    /// The bits of the pins with a role.
    pub fn pins(self, role: Role) -> std::ops::Range<usize> {
        let sdo = 3 + self.lanes;
        let rows = sdo + self.lanes * usize::from(self.has_sdo);
        let gsclk = rows + self.row_lines;
        let vprg = gsclk + usize::from(self.has_gsclk);
        match role {
            Role::Clk => 0..1,
            Role::Le => 1..2,
            Role::Oe => 2..3,
            Role::Sdi => 3..sdo,
            Role::Sdo => sdo..rows,
            Role::Row => rows..gsclk,
            Role::GreyClock => gsclk..vprg,
            Role::Vprg => vprg..vprg + usize::from(self.has_vprg),
        }
    }

    /// The number of bits.
    pub fn width(self) -> usize {
        self.pins(Role::Vprg).end
    }

    /// Every pin unknown.
    pub fn unknown(self) -> Levels {
        let all = (1 << self.width()) - 1;
        Levels {
            high: 0,
            unknown: if self.has_oe { all } else { all & !OE },
        }
    }

    pub(crate) fn mask(self, role: Role) -> u64 {
        let pins = self.pins(role);
        (1 << pins.end) - (1 << pins.start)
    }

    /// The address on the row lines.
    pub fn row(self, levels: Levels) -> Option<usize> {
        let mask = self.mask(Role::Row);
        (levels.unknown & mask == 0)
            .then_some(((levels.high & mask) >> self.pins(Role::Row).start) as usize)
    }
}

/// The level of the pin with this mask, as the model takes it.
#[inline]
pub(crate) fn bit(levels: Levels, mask: u64) -> Bit {
    match levels.get(mask.trailing_zeros() as usize) {
        Level::Low => Bit::Zero,
        Level::High => Bit::One,
        Level::Unknown => Bit::Unknown,
    }
}

/// The pins that go from low to high. A change from an unknown level is no edge.
#[inline(always)]
pub(crate) fn rising(before: Levels, after: Levels) -> u64 {
    before.low() & after.high
}

/// The pins that go from high to low.
#[inline(always)]
pub(crate) fn falling(before: Levels, after: Levels) -> u64 {
    before.high & after.low()
}
