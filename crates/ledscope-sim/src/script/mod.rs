//! Short scripts that become traces. docs/scripts.md describes the language.
//!
//! `reader` turns the text into a [`Program`] of actions, `player` those into edges, and `writer` those into a VCD.
//! For chips with commands or grey scale, `chip_actions` helps the reader and `families` the player.

mod chip_actions;
mod families;
mod player;
mod program;
mod reader;
mod settings;
mod timing;
mod words;
mod writer;

use std::io::{self, Write};

use ledscope_check::{Error, Options};

use self::program::Program;

/// A script that has been read and found whole.
#[derive(Debug, Clone)]
pub struct Script(Program);

impl Script {
    /// Reads a script. What it does not set, it takes from `options`. `name` appears in messages.
    pub fn parse(name: &str, text: &str, options: &Options) -> Result<Self, Error> {
        reader::read(name, text, options).map(Self)
    }

    /// The options that it was read with, after its own settings.
    pub fn options(&self) -> &Options {
        &self.0.bus.options
    }

    /// Writes the pins, with SDO from the model, as a VCD.
    pub fn write_vcd(&self, output: impl Write) -> io::Result<()> {
        player::play(&self.0, output)
    }
}
