//! Short scripts that become traces. docs/scripts.md describes the language.

mod parse;
mod player;
mod timing;
mod writer;

use std::io::{self, Write};

use ledscope_check::{Bus, Error, Options};
use ledscope_model::Bits;
use ledscope_wave::Time;

use self::timing::Knob;
use crate::fault::LedFault;

/// A script that has been read and found whole.
#[derive(Debug, Clone)]
pub struct Script {
    bus: Bus,
    faults: Vec<LedFault>,
    lines: Vec<Line>,
}

#[derive(Debug, Clone)]
struct Line {
    action: Action,
    /// For this line only, unless its action is [`Action::Set`].
    overrides: Vec<(Knob, Time)>,
}

#[derive(Debug, Clone)]
enum Action {
    Set,
    /// Shift, and then latch if the flag is set.
    Shift(Bits, bool),
    Latch,
    Enable(bool),
    Show(Time),
    Wait(Time),
    /// Enter detection mode, or resume normal mode.
    Key(bool),
    Detect,
    Repeat(u64, Vec<Line>),
}

impl Script {
    /// Reads a script. What it does not set, it takes from `options`. `name` appears in messages.
    pub fn parse(name: &str, text: &str, options: &Options) -> Result<Self, Error> {
        parse::script(name, text, options)
    }

    /// Writes the pins, with SDO from the model, as a VCD.
    pub fn write_vcd(&self, output: impl Write) -> io::Result<()> {
        player::play(self, output)
    }
}
