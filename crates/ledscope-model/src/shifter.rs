//! What every family has: a shift register for each lane, and the levels of LE and OE.

use crate::bits::{Bit, Word};
use crate::register::ShiftRegister;

#[derive(Debug, Clone)]
pub(crate) struct Shifter {
    pub lanes: Vec<ShiftRegister>,
    /// The length of each register.
    pub bits: usize,
    pub le: Bit,
    pub oe: Bit,
}

impl Shifter {
    pub fn new(bits: usize, lanes: usize) -> Self {
        Self {
            lanes: vec![ShiftRegister::new(bits, Word::UNKNOWN); lanes],
            bits,
            le: Bit::Unknown,
            oe: Bit::Unknown,
        }
    }

    pub fn forget(&mut self) {
        self.forget_data();
        self.le = Bit::Unknown;
        self.oe = Bit::Unknown;
    }

    pub fn forget_data(&mut self) {
        for register in &mut self.lanes {
            register.fill(Word::UNKNOWN);
        }
    }

    /// `count` rising clocks, 1 to 64, with each lane's first bit highest.
    #[inline]
    pub fn shift(&mut self, count: u32, sdi: impl Fn(usize) -> Word) {
        for (lane, register) in self.lanes.iter_mut().enumerate() {
            register.shift(sdi(lane), count);
        }
    }
}
