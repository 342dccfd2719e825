//! The open and short detector, and when the register loads from it.

use crate::bits::Bit;
use crate::part::{Detection, Readout};

/// What hangs on an output.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub enum Led {
    /// A working LED.
    Good,
    /// No connection.
    Open,
    /// The output is shorted to the LED supply.
    Short,
    /// The output is shorted to ground.
    ShortToGround,
    /// Whatever gives these values while the output is on.
    Measured {
        /// The current that R-EXT sets.
        set_ma: f64,
        /// The current that flows.
        current_ma: f64,
        /// The voltage at the output.
        volts: f64,
    },
}

impl Led {
    /// What a part reports for this LED when it is on: zero is a fault, and between the thresholds it is unknown.
    pub fn verdict(self, detection: &Detection) -> Bit {
        match self {
            Self::Good => Bit::One,
            Self::Open | Self::ShortToGround => Bit::Zero,
            Self::Short => detection.short_volts.is_none().into(),
            Self::Measured {
                set_ma,
                current_ma,
                volts,
            } => {
                let (threshold, short) = (set_ma * detection.open_ratio, detection.short_volts);
                if current_ma < threshold || short.is_some_and(|short| volts >= short.detected) {
                    Bit::Zero
                } else if current_ma > threshold
                    && short.is_none_or(|short| volts <= short.not_detected)
                {
                    Bit::One
                } else {
                    Bit::Unknown
                }
            }
        }
    }
}

/// An OE-low pulse that has ended in detection mode.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct OePulse {
    /// The rising clocks in it.
    pub clocks: u32,
    /// It loaded the register.
    pub loaded: bool,
    /// An earlier pulse since the entry key had already loaded a result.
    pub after_result: bool,
}

/// Where the register gets its next content.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Input {
    Serial,
    Detector,
    /// The detector's last result, once more.
    HeldResult,
    /// The datasheet allows no second detection, and does not say what it gives.
    Undefined,
}

#[derive(Debug, Clone, Copy, Default)]
pub(crate) struct Detector {
    pulse: OePulse,
    loads_again: bool,
}

impl Detector {
    pub fn clock(&mut self, detection: &Detection, oe: Bit) -> Input {
        if std::mem::take(&mut self.loads_again) && oe != Bit::Zero {
            return Input::HeldResult;
        }
        if oe != Bit::Zero {
            return Input::Serial;
        }
        self.pulse.clocks = self.pulse.clocks.saturating_add(1);
        self.pulse.loaded = self.pulse.clocks >= detection.first_load_clock;
        match self.pulse {
            OePulse { loaded: false, .. } => Input::Serial,
            OePulse {
                after_result: true, ..
            } if detection.once_per_entry => Input::Undefined,
            _ => Input::Detector,
        }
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
