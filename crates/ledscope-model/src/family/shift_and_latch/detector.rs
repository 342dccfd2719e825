//! When the shift register loads from the open and short detector.

use crate::bits::Bit;
use crate::part::{Detection, Readout};
use crate::response::OePulse;

/// Where the register gets its next content.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Input {
    Serial,
    Detector,
    /// The detector's last result, once more.
    HeldResult,
    /// The datasheet allows no second detection, and does not say what it gives.
    Undefined,
}

/// Follows OE in detection mode.
#[derive(Debug, Clone, Copy, Default)]
pub(super) struct Detector {
    pulse: OePulse,
    /// A late readout: the next clock loads the result instead of shifting it.
    loads_again: bool,
}

impl Detector {
    pub fn clock(&mut self, detection: &Detection, oe: Bit) -> Input {
        let loads_again = std::mem::take(&mut self.loads_again);
        if oe != Bit::Zero {
            return if loads_again {
                Input::HeldResult
            } else {
                Input::Serial
            };
        }
        self.pulse.clocks = self.pulse.clocks.saturating_add(1);
        self.pulse.loaded = self.pulse.clocks >= detection.first_load_clock;
        if !self.pulse.loaded {
            return Input::Serial;
        }
        if self.pulse.after_result && detection.once_per_entry {
            return Input::Undefined;
        }
        Input::Detector
    }

    pub fn end_pulse(&mut self, detection: &Detection) -> OePulse {
        let ended = self.pulse;
        self.pulse = OePulse {
            after_result: ended.after_result || ended.loaded,
            ..OePulse::default()
        };
        self.loads_again |= ended.loaded && detection.readout == Readout::Late;
        ended
    }

    pub fn only_shifts(&self, oe: Bit) -> bool {
        oe != Bit::Zero && !self.loads_again
    }
}
