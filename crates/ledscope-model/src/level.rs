//! Grey levels.

use crate::bits::{Bit, Bits};
use crate::register::ShiftRegister;

/// One output's brightness; `None` if a bit of it is unknown.
pub(crate) type Level = Option<u16>;

/// The levels of one lane in wire order: the chip whose bits go first, and in it the output that
/// goes first. So the last level is that of OUT0 of the chip next to the controller.
pub(crate) type ScanLine = Vec<Level>;

/// Level number `index` of a register, counted from the one that was shifted in last.
pub(crate) fn read_level(register: &ShiftRegister, index: usize, level_bits: u32) -> Level {
    let word = register
        .peek(index * level_bits as usize)
        .lowest(level_bits);
    (word.unknown == 0).then_some(word.ones as u16)
}

/// A one for each output whose level is above zero.
pub(crate) fn lit_outputs(line: &[Level]) -> Bits {
    Bits::from_fn(line.len(), |output| match line[line.len() - 1 - output] {
        Some(level) => Bit::from(level > 0),
        None => Bit::Unknown,
    })
}
