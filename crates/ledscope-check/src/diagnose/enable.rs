//! An OE of the wrong polarity.

use crate::base::layout::{LE, OE, rising};
use crate::diagnose::evidence::CauseEvidence;
use crate::setup::plan::Plan;

/// A controller blanks the outputs around a latch, and lights them in between. With the wrong
/// polarity OE is low at every latch, and high for a while after most, and after at least the
/// `fewest` that make a habit.
pub fn cause(plan: &Plan, evidence: &CauseEvidence, fewest: usize) -> Option<String> {
    if !plan.layout.has_oe {
        return None;
    }
    let mut latches = 0;
    let mut lit_latches = 0;
    let mut followed_by_dark = 0;
    let mut awaits_dark = false;
    for pair in evidence.opening().windows(2) {
        let before = pair[0].levels();
        let after = pair[1].levels();
        if rising(before, after) & LE != 0 {
            latches += 1;
            // OE may move in the latch's own step, at either end of the blanking.
            awaits_dark = (before.low() | after.low()) & OE != 0;
            lit_latches += usize::from(awaits_dark);
        }
        if awaits_dark && rising(before, after) & OE != 0 {
            followed_by_dark += 1;
            awaits_dark = false;
        }
    }
    let fits = followed_by_dark >= fewest
        && lit_latches * 20 >= latches * 19
        && followed_by_dark * 3 >= latches * 2;
    fits.then(|| {
        "OE is low at every latch and high in between, so it looks inverted: the chips light \
         while it is low (if the board inverts it, put ! before its name)"
            .into()
    })
}
