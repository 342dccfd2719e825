//! Pins that look swapped or inverted.

use crate::base::layout::{CLK, LE, Role};
use crate::diagnose::evidence::CauseEvidence;
use crate::setup::plan::Plan;

/// A pin must move this much more than its share, so that a short trace proves nothing.
const SPARE_MOVES: usize = 8;

pub fn cause(plan: &Plan, evidence: &CauseEvidence) -> Option<String> {
    let clk = evidence.moves(CLK);
    let le = evidence.moves(LE);
    let sdi = evidence.moves(1 << plan.layout.pins(Role::Sdi).start);
    let cause = if le > 2 * clk + SPARE_MOVES {
        "LE moves far more often than CLK: the two may be swapped"
    } else if sdi > clk * 3 / 2 + SPARE_MOVES {
        "SDI moves more often than CLK: the two may be swapped"
    } else if le > 2 * sdi + SPARE_MOVES && le * 8 > clk {
        "LE moves like data and SDI hardly at all: the two may be swapped"
    } else if le > 0 && evidence.clocking(plan).share_high(LE) > 0.9 {
        "LE is high at nearly every clock: it may be inverted (put ! before its name), or swapped \
         with OE"
    } else {
        return None;
    };
    Some(cause.into())
}
