//! Which edge wins when a pin changes in the step of a rising CLK.
//!
//! A simulator's flip-flop takes the level from before the step. An analyzer's sample has no order
//! inside it, and a working bus changes its inputs shortly before the clock, so there the new level
//! counts. SDO is the chip's answer to the clock, and is always read from before the step.

use ledscope_model::{Latch, Part};
use ledscope_wave::Levels;

/// The levels that the chip's inputs have for a rising CLK, from those around its step.
#[inline(always)]
pub(crate) fn input_at_edge(is_sampled: bool, before: Levels, after: Levels) -> Levels {
    if is_sampled { after } else { before }
}

/// Whether LE, OE and row lines take effect before a rising CLK in their step. An edge latch is a
/// flip-flop too, and so copies the register as it was before the clock.
pub(crate) fn controls_come_first(is_sampled: bool, part: &Part) -> bool {
    is_sampled || part.latch == Latch::RisingEdge
}
