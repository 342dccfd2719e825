//! Pins that look swapped or inverted.
//!
//! That one pin moves more than another proves little: a running light latches as often as it
//! clocks. So a swap is named only if the trace, read that way, is a bus with whole frames.

use crate::base::layout::{CLK, LE, Role};
use crate::diagnose::evidence::CauseEvidence;
use crate::setup::plan::Plan;

/// A pin must move this much more than its share, so that a short trace proves nothing.
const SPARE_MOVES: usize = 8;
/// The share of the frames that must have the usual length.
const REGULAR: f64 = 0.7;

pub fn cause(plan: &Plan, evidence: &CauseEvidence) -> Option<String> {
    let sdi = 1 << plan.layout.pins(Role::Sdi).start;
    let clk_moves = evidence.moves(CLK);
    let le_moves = evidence.moves(LE);
    let sdi_moves = evidence.moves(sdi);
    // A dead pin is swapped with nothing.
    if clk_moves == 0 || le_moves == 0 {
        return None;
    }
    let gives_frames = |clock, latch| gives_whole_frames(plan, evidence, clock, latch);
    let le_high_share = evidence.clocking(plan).share_high(LE);
    // Data changes once a clock at most, and the clocks see both of its levels.
    let le_is_like_data = le_moves <= clk_moves / 2 + SPARE_MOVES
        && (0.1..=0.9).contains(&le_high_share)
        && le_moves > sdi_moves + SPARE_MOVES;

    let cause = if le_moves > 2 * clk_moves + SPARE_MOVES && gives_frames(LE, CLK) {
        "LE moves far more often than CLK: the two may be swapped"
    } else if sdi_moves > clk_moves * 3 / 2 + SPARE_MOVES && gives_frames(sdi, LE) {
        "SDI moves more often than CLK: the two may be swapped"
    } else if le_is_like_data && gives_frames(CLK, sdi) {
        "LE moves like data and SDI like a latch: the two may be swapped"
    } else if le_high_share > 0.9 && le_moves > 1 && gives_frames(CLK, LE) {
        "LE is high at nearly every clock: it may be inverted (put ! before its name), or swapped \
         with OE"
    } else {
        return None;
    };
    Some(cause.into())
}

/// Whether most pulses of `latch` are the chain's bits, or whole chips, of `clock` apart.
fn gives_whole_frames(plan: &Plan, evidence: &CauseEvidence, clock: u64, latch: u64) -> bool {
    let Some((clocks, share)) = evidence.clocking_by(plan, clock).commonest_frame(latch) else {
        return false;
    };
    let fills_chips = clocks.is_multiple_of(plan.part().register_bits() as u64);
    share >= REGULAR && (clocks == plan.bits as u64 || fills_chips)
}
