//! Chips with a level for each output, after "Principles of Operation" in the TLC5940 datasheet
//! (SLVS515C) and section 8 of the TLC5947's (SBVS114B).
//!
//! The shift register holds all levels, the highest output's first. LE is XLAT, and OE is BLANK.
//! While VPRG is high, the register is shorter and XLAT writes the dot correction. The PWM itself is
//! not modelled: an output counts as lit while BLANK is low and its level is above zero.

use crate::bits::{Bit, Bits};
use crate::level::{Level, ScanLine, read_level};
use crate::part::{Latch, Part};
use crate::response::{Effect, Latched};
use crate::shifter::Shifter;
use crate::tables::GreyScale;

#[derive(Debug, Clone)]
pub(crate) struct GreyScaleChips {
    table: GreyScale,
    latch: Latch,
    /// In a lane.
    outputs: usize,
    /// By lane: the levels as they were in the shift register.
    pub latched: Vec<Bits>,
    /// By lane. Each has one scan line.
    pub picture: Vec<Vec<ScanLine>>,
    /// By lane.
    pub dot_correction: Vec<Bits>,
    vprg_is_high: bool,
}

impl GreyScaleChips {
    pub fn new(part: &Part, shifter: &Shifter) -> Self {
        let table = part.grey_scale.clone().unwrap_or_default();
        let outputs = part.outputs_in(shifter.bits);
        let correction_bits = outputs * table.dot_correction_bits.unwrap_or(0) as usize;
        let lanes = shifter.lanes.len();
        Self {
            table,
            latch: part.latch,
            outputs,
            latched: vec![Bits::filled(shifter.bits, Bit::Unknown); lanes],
            picture: vec![vec![vec![None; outputs]]; lanes],
            dot_correction: vec![Bits::filled(correction_bits, Bit::Unknown); lanes],
            vprg_is_high: false,
        }
    }

    pub fn forget(&mut self) {
        for line in self.picture.iter_mut().flatten() {
            line.fill(None);
        }
        for lane in self.latched.iter_mut().chain(&mut self.dot_correction) {
            lane.fill(Bit::Unknown);
        }
        self.vprg_is_high = false;
    }

    pub fn set_vprg(&mut self, shifter: &mut Shifter, vprg: Bit) {
        let is_high = vprg == Bit::One && self.table.dot_correction_bits.is_some();
        if is_high != self.vprg_is_high {
            // Each chip's register changes its length, so the chain's bits are no longer in a row.
            shifter.forget_data();
        }
        self.vprg_is_high = is_high;
    }

    /// The length of the shift register now.
    pub fn active_bits(&self, shifter: &Shifter) -> usize {
        if self.vprg_is_high {
            self.dot_correction[0].width().min(shifter.bits)
        } else {
            shifter.bits
        }
    }

    pub fn transparent(&self, shifter: &Shifter) -> Latched {
        if self.latch != Latch::Transparent || shifter.le != Bit::One {
            Latched::Nothing
        } else if self.vprg_is_high {
            Latched::Configuration
        } else {
            Latched::Outputs
        }
    }

    /// LE has gone from `before` to the shifter's level.
    pub fn on_le(&mut self, shifter: &mut Shifter, before: Bit) -> Option<Effect> {
        let rose = before == Bit::Zero && shifter.le == Bit::One;
        let fell = before == Bit::One && shifter.le == Bit::Zero;
        let closes = match self.latch {
            Latch::RisingEdge => rose,
            Latch::Transparent => fell,
        };
        if !closes {
            return None;
        }
        if self.vprg_is_high {
            for (bits, register) in self.dot_correction.iter_mut().zip(&shifter.lanes) {
                register.copy_to(bits);
            }
            return Some(Effect::DotCorrection);
        }
        for (bits, register) in self.latched.iter_mut().zip(&shifter.lanes) {
            register.copy_to(bits);
        }
        let level_bits = self.table.level_bits;
        for (lane, register) in self.picture.iter_mut().zip(&shifter.lanes) {
            let wire_order = (0..self.outputs).rev();
            let levels: Vec<Level> = wire_order
                .map(|output| read_level(register, output, level_bits))
                .collect();
            lane[0] = levels;
        }
        if self.table.status_after_latch {
            shifter.forget_data();
        }
        Some(Effect::Levels)
    }
}
