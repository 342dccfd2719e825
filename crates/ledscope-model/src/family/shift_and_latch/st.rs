//! ST's keys, after section 7 of the STP16DP05 datasheet (DocID13093).
//!
//! ```text
//! rising CLK    1 2 3 4 5
//! OE            1 0 1 1 1
//! LE, to enter  0 0 0 1 0
//! LE, to resume 0 0 0 0 0
//! ```
//!
//! The mode changes at the fifth edge. The clocks shift and the LE pulse latches, like any other.

use super::history::PinHistory;
use crate::response::Mode;

/// The mode that a key ending at the latest edge asks for.
pub(super) fn completed_key(oe: PinHistory, le: PinHistory) -> Option<Mode> {
    if !oe.ends_with([1, 0, 1, 1, 1]) {
        return None;
    }
    if le.ends_with([0, 0, 0, 1, 0]) {
        return Some(Mode::Detection);
    }
    if le.ends_with([0, 0, 0, 0, 0]) {
        return Some(Mode::Normal);
    }
    None
}

/// Whether only the fifth edge of an entry key is missing.
pub(super) fn awaits_fifth_edge(oe: PinHistory, le: PinHistory) -> bool {
    oe.ends_with([1, 0, 1, 1]) && le.ends_with([0, 0, 0, 1])
}
