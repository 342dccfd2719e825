//! Chips that latch one bit for each output on a command, after "Shift-Register and Command
//! Parser" in the ICN2038S datasheet (V1.1) and "Control Command" in the MBI5124's (V0.01).
//!
//! The number of rising clocks while LE is high is the command, and it runs as LE falls. Those
//! clocks shift like any other, so LE covers the last bits of the data.

use super::decoder::Decoder;
use crate::bits::{Bit, Bits};
use crate::part::Part;
use crate::response::Effect;
use crate::shifter::Shifter;
use crate::tables::Command;

#[derive(Debug, Clone)]
pub(crate) struct CommandChips {
    pub decoder: Decoder,
    /// By lane.
    pub outputs: Vec<Bits>,
}

impl CommandChips {
    pub fn new(part: &Part, shifter: &Shifter) -> Self {
        let commands = part.commands.clone().unwrap_or_default();
        Self {
            decoder: Decoder::new(commands, part.register_bits(), shifter),
            outputs: vec![Bits::filled(shifter.bits, Bit::Unknown); shifter.lanes.len()],
        }
    }

    pub fn forget(&mut self) {
        self.decoder.forget();
        self.fill_outputs(Bit::Unknown);
    }

    pub fn on_le(&mut self, shifter: &mut Shifter, before: Bit) -> Option<Effect> {
        let effect = self.decoder.on_le(shifter, before)?;
        if effect == Effect::Unseen {
            self.fill_outputs(Bit::Unknown);
        } else if effect.command() == Some(Command::Reset) {
            self.fill_outputs(Bit::Zero);
        } else if effect.command() == Some(Command::Latch) {
            for (outputs, register) in self.outputs.iter_mut().zip(&shifter.lanes) {
                register.copy_to(outputs);
            }
        }
        Some(effect)
    }

    fn fill_outputs(&mut self, bit: Bit) {
        for outputs in &mut self.outputs {
            outputs.fill(bit);
        }
    }
}
