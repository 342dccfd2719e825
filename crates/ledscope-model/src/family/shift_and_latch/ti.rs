//! TI's keys, after "Device Functional Modes" in the TLC5916 datasheet (SLVS695D).
//!
//! ```text
//! rising CLK    1 2 3 4
//! OE            1 0 1 -
//! LE, to enter  - - - 1
//! LE, to resume - - - 0
//! ```
//!
//! The mode changes at the fourth edge. From the third edge to the fifth, LE latches nothing.

use super::history::PinHistory;
use crate::response::Mode;

const OE_PULSE: [u8; 3] = [1, 0, 1];

/// The mode that a key ending at the latest edge asks for.
pub(super) fn completed_key(oe: PinHistory, le: PinHistory) -> Option<Mode> {
    if !oe.before_last_edge().ends_with(OE_PULSE) {
        return None;
    }
    if le.ends_with([1]) {
        Some(Mode::Detection)
    } else {
        Some(Mode::Normal)
    }
}

/// Whether a key has taken LE over.
#[inline]
pub(super) fn holds_latch(oe: PinHistory) -> bool {
    oe.ends_with(OE_PULSE) || oe.before_last_edge().ends_with(OE_PULSE)
}
