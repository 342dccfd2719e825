//! `[commands]`: what each LE length means.

use std::collections::BTreeSet;
use std::fmt;

use serde::{Deserialize, Serialize};

/// What an LE pulse asks for.
///
/// The other crates match on this without a catch-all arm, so it is not `non_exhaustive`, and so
/// not part of the API.
#[doc(hidden)]
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Command {
    /// Take the data in the shift register.
    Latch,
    /// Write the register with this number.
    Write(u8),
    /// Load the shift register from the register with this number.
    Read(u8),
    /// Show the picture in the frame memory.
    Swap,
    /// Allow the next command to write a register.
    Unlock,
    OutputsOn,
    OutputsOff,
    /// Reset all but the registers.
    Reset,
    /// Look for open LEDs, until the next command.
    Detect,
}

impl fmt::Display for Command {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Latch => f.write_str("latch data"),
            Self::Write(number) => write!(f, "write register {number}"),
            Self::Read(number) => write!(f, "read register {number}"),
            Self::Swap => f.write_str("swap pictures"),
            Self::Unlock => f.write_str("unlock the registers"),
            Self::OutputsOn => f.write_str("outputs on"),
            Self::OutputsOff => f.write_str("outputs off"),
            Self::Reset => f.write_str("reset"),
            Self::Detect => f.write_str("detect open LEDs"),
        }
    }
}

/// A configuration register, as wide as the chip's shift register.
#[derive(Debug, Clone, PartialEq, Eq, Deserialize, Serialize)]
#[serde(deny_unknown_fields)]
#[non_exhaustive]
pub struct Register {
    /// Its number in the datasheet.
    pub number: u8,
    /// The LE length that writes it.
    pub write: u32,
    /// The LE length that reads it.
    pub read: Option<u32>,
    /// The chip stays dark until it is written.
    #[serde(default)]
    pub required: bool,
    /// Its value at power-up, if a document gives one.
    pub power_up: Option<u16>,
    /// A value that working drivers write, and so `ledscope generate` too.
    pub usual: Option<u16>,
}

/// A chip's commands. An LE length is the number of rising clocks while LE is high. Of several
/// lengths for one command, the first is the usual one.
#[derive(Debug, Clone, Default, PartialEq, Eq, Deserialize, Serialize)]
#[serde(deny_unknown_fields, default)]
#[non_exhaustive]
pub struct Commands {
    /// The lengths that latch data.
    pub latch: Vec<u32>,
    /// Lengths that the datasheet does not allow, but with which working drivers latch data.
    pub tolerated_latch: Vec<u32>,
    /// The lengths that show the picture in the frame memory.
    pub swap: Vec<u32>,
    /// The lengths of which one must come right before a register is written.
    pub unlock: Vec<u32>,
    /// The lengths that turn the outputs on.
    pub outputs_on: Vec<u32>,
    /// The lengths that turn them off.
    pub outputs_off: Vec<u32>,
    /// The lengths that reset all but the registers.
    pub reset: Vec<u32>,
    /// The lengths that start a search for open LEDs.
    pub detect: Vec<u32>,
    /// The configuration registers.
    pub registers: Vec<Register>,
    /// The datasheet says that other lengths do nothing. Without that, they are reserved.
    pub ignores_others: bool,
    /// Where all this is written.
    pub source: String,
}

impl Commands {
    /// Every length that means something, with its meaning.
    #[doc(hidden)]
    pub fn all(&self) -> impl Iterator<Item = (u32, Command)> + '_ {
        let lists = [
            (&self.latch, Command::Latch),
            (&self.tolerated_latch, Command::Latch),
            (&self.swap, Command::Swap),
            (&self.unlock, Command::Unlock),
            (&self.outputs_on, Command::OutputsOn),
            (&self.outputs_off, Command::OutputsOff),
            (&self.reset, Command::Reset),
            (&self.detect, Command::Detect),
        ];
        let listed = lists
            .into_iter()
            .flat_map(|(lengths, command)| lengths.iter().map(move |&length| (length, command)));
        let registers = self.registers.iter();
        let writes = registers
            .clone()
            .map(|register| (register.write, Command::Write(register.number)));
        let reads =
            registers.filter_map(|register| Some((register.read?, Command::Read(register.number))));
        listed.chain(writes).chain(reads)
    }

    /// What a length means; `None` if it is ignored or reserved.
    #[doc(hidden)]
    pub fn meaning(&self, length: u32) -> Option<Command> {
        let (_, command) = self.all().find(|&(known, _)| known == length)?;
        Some(command)
    }

    /// The usual length of a command, if the chip has it.
    #[doc(hidden)]
    pub fn length_of(&self, command: Command) -> Option<u32> {
        let (length, _) = self.all().find(|&(_, known)| known == command)?;
        Some(length)
    }

    pub(crate) fn validate(&self, has_frame_memory: bool) -> Result<(), String> {
        if self.latch.is_empty() {
            return Err("`[commands]` needs `latch`, the LE lengths that latch data".into());
        }
        for (length, command) in self.all() {
            if length > MAX_LENGTH {
                return Err(format!(
                    "an LE length must be 0 to {MAX_LENGTH}, not {length}"
                ));
            }
            if let Some(other) = self.meaning(length).filter(|&other| other != command) {
                return Err(format!(
                    "LE length {length} means both \"{other}\" and \"{command}\""
                ));
            }
        }
        let mut numbers = BTreeSet::new();
        for register in &self.registers {
            if !numbers.insert(register.number) {
                return Err(format!("register {} is listed twice", register.number));
            }
        }
        if has_frame_memory && self.swap.is_empty() {
            return Err("a part with `[frame_memory]` needs `swap` in `[commands]`".into());
        }
        if !has_frame_memory && !self.swap.is_empty() {
            return Err("`swap` needs a `[frame_memory]` table".into());
        }
        Ok(())
    }
}

/// No chip's shift register is longer, and a write's LE pulse lies within its data.
const MAX_LENGTH: u32 = 64;
