//! Reads commands from LE lengths, and keeps the registers that they write. Chips with and without
//! frame memory share this.

use crate::bits::{Bit, Bits, Word};
use crate::response::Effect;
use crate::shifter::Shifter;
use crate::tables::{Command, Commands, Field};

/// One register of every chip.
#[derive(Debug, Clone)]
struct Stored {
    number: u8,
    lanes: Vec<Bits>,
    /// Nothing has written it since power-up.
    is_unwritten: bool,
}

#[derive(Debug, Clone)]
pub(crate) struct Decoder {
    commands: Commands,
    registers: Vec<Stored>,
    /// The rising clocks since LE rose; `None` if LE is low, or its rise was not seen.
    length: Option<u32>,
    /// No clock has come since power-up, so an LE that is high from the start has a known length.
    is_fresh: bool,
    /// The last command was the unlock, or may have been.
    is_unlocked: bool,
    /// A search for open LEDs is running, which the next latch command ends.
    is_detecting: bool,
    /// Commands can turn the outputs off.
    outputs_are_on: bool,
}

impl Decoder {
    pub fn new(commands: Commands, chip_bits: usize, shifter: &Shifter) -> Self {
        let at_power_up = |value: Option<u16>| {
            Bits::from_fn(shifter.bits, |index| match value {
                Some(value) => Bit::from(u64::from(value) >> (index % chip_bits) & 1 == 1),
                None => Bit::Unknown,
            })
        };
        let registers = commands.registers.iter().map(|register| Stored {
            number: register.number,
            lanes: vec![at_power_up(register.power_up); shifter.lanes.len()],
            is_unwritten: true,
        });
        Self {
            registers: registers.collect(),
            commands,
            length: None,
            is_fresh: true,
            is_unlocked: false,
            is_detecting: false,
            outputs_are_on: true,
        }
    }

    pub fn forget(&mut self) {
        for register in &mut self.registers {
            register.is_unwritten = false;
            for lane in &mut register.lanes {
                lane.fill(Bit::Unknown);
            }
        }
        self.length = None;
        self.is_fresh = false;
        self.is_unlocked = true;
        self.is_detecting = false;
        self.outputs_are_on = true;
    }

    #[inline]
    pub fn after_clocks(&mut self, shifter: &mut Shifter, count: u32) {
        self.is_fresh = false;
        if let Some(length) = &mut self.length {
            *length = length.saturating_add(count);
        }
        if self.is_detecting {
            shifter.forget_data();
        }
    }

    /// LE has gone from `before` to the shifter's level. If that ends a pulse, this does what all
    /// chips with commands do alike, and leaves [`Command::Latch`], [`Command::Swap`] and
    /// [`Command::Reset`] to the caller.
    pub fn on_le(&mut self, shifter: &mut Shifter, before: Bit) -> Option<Effect> {
        if shifter.le == before {
            return None;
        }
        let length = self.length.take();
        match (before, shifter.le) {
            (Bit::Zero, Bit::One) => self.length = Some(0),
            (_, Bit::One) if self.is_fresh => self.length = Some(0),
            (Bit::One, Bit::Zero) => return Some(self.execute(shifter, length)),
            (Bit::Unknown, Bit::Zero) if !self.is_fresh => self.is_unlocked = true,
            (_, Bit::Zero | Bit::One | Bit::Unknown) => {}
        }
        None
    }

    fn execute(&mut self, shifter: &mut Shifter, length: Option<u32>) -> Effect {
        let Some(length) = length else {
            self.is_unlocked = true;
            return Effect::Unseen;
        };
        let was_unlocked = std::mem::take(&mut self.is_unlocked);
        let was_detecting = std::mem::take(&mut self.is_detecting);
        let Some(command) = self.commands.meaning(length) else {
            return Effect::NoCommand { length };
        };
        match command {
            Command::Latch if was_detecting => return Effect::EndedDetection,
            Command::Write(number) if !was_unlocked && !self.commands.unlock.is_empty() => {
                return Effect::Locked { number };
            }
            Command::Write(number) => self.write(shifter, number),
            Command::Read(number) => self.read(shifter, number),
            Command::Unlock => self.is_unlocked = true,
            Command::OutputsOn => self.outputs_are_on = true,
            Command::OutputsOff => self.outputs_are_on = false,
            Command::Detect => {
                self.is_detecting = true;
                shifter.forget_data();
            }
            Command::Latch | Command::Swap | Command::Reset => {}
        }
        Effect::Command { length, command }
    }

    fn write(&mut self, shifter: &Shifter, number: u8) {
        for register in self.registers.iter_mut().filter(|it| it.number == number) {
            register.is_unwritten = false;
            for (bits, lane) in register.lanes.iter_mut().zip(&shifter.lanes) {
                lane.copy_to(bits);
            }
        }
    }

    fn read(&self, shifter: &mut Shifter, number: u8) {
        for (lane, bits) in shifter.lanes.iter_mut().zip(self.register(number)) {
            lane.load(bits);
        }
    }

    /// A register's content by lane; empty if there is no such register.
    pub fn register(&self, number: u8) -> &[Bits] {
        let found = self.registers.iter().find(|it| it.number == number);
        found.map_or(&[], |register| &register.lanes)
    }

    /// A field's value in the chip next to the controller. Lanes that differ count with the highest
    /// value, since a lane that nothing drives is all zeros.
    pub fn field(&self, field: Field) -> Option<u64> {
        let lanes = self.register(field.register).iter();
        lanes
            .map(|bits| bits.field(field.lowest_bit as usize, field.bits))
            .filter(|word: &Word| word.unknown == 0)
            .map(|word| word.ones)
            .max()
    }

    /// The registers that nothing has written since power-up.
    pub fn unwritten(&self) -> impl Iterator<Item = u8> + '_ {
        let unwritten = self.registers.iter().filter(|it| it.is_unwritten);
        unwritten.map(|register| register.number)
    }

    /// Whether the outputs are off, whatever the data and OE.
    pub fn keeps_dark(&self) -> bool {
        let mut registers = self.commands.registers.iter().zip(&self.registers);
        !self.outputs_are_on || registers.any(|(spec, stored)| spec.required && stored.is_unwritten)
    }
}
