//! A script as plain data.

use ledscope_check::Bus;
use ledscope_model::Bits;
use ledscope_wave::Time;

use super::timing::Override;
use crate::fault::LedFault;

#[derive(Debug, Clone)]
pub(super) struct Program {
    pub bus: Bus,
    pub faults: Vec<LedFault>,
    pub lines: Vec<Line>,
    /// The highest row that it selects, if it selects any.
    pub last_row: Option<usize>,
    /// Whether the registers are written before the first action.
    pub sets_up: bool,
    /// What that sets a frame memory to.
    pub scan_lines: usize,
}

#[derive(Debug, Clone)]
pub(super) struct Line {
    pub action: Action,
    /// For this line only, unless its action is [`Action::Set`].
    pub overrides: Vec<Override>,
}

#[derive(Debug, Clone)]
pub(super) enum Action {
    Set,
    Shift(Bits),
    /// Shift, and then latch.
    Frame(Bits),
    Latch,
    Enable {
        on: bool,
    },
    /// LE's level, for a pulse that spans clocks.
    SetLe {
        high: bool,
    },
    /// Whether the model drives SDO.
    DriveSdo {
        on: bool,
    },
    Row(usize),
    /// The recording stops for a time.
    Gap(Time),
    Show(Time),
    Wait(Time),
    Key(Key),
    Detect,
    Chip(ChipAction),
    Repeat {
        count: usize,
        lines: Vec<Line>,
    },
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Key {
    /// Enter detection mode.
    Enter,
    /// Resume normal mode.
    Resume,
}

/// For chips with commands, grey scale or frame memory.
#[derive(Debug, Clone)]
pub(super) enum ChipAction {
    /// Shift, with LE high for the last `length` clocks.
    Send {
        data: Bits,
        length: u32,
    },
    /// One chip's word, or the whole chain's.
    Register {
        number: u8,
        data: Bits,
    },
    /// In wire order. The values repeat over the chain's outputs.
    Levels(Vec<u16>),
    DotCorrection(Vec<u16>),
    Swap,
    /// Pulses of the grey-scale clock.
    Grey(usize),
    Vprg {
        high: bool,
    },
}
