//! What hangs on an output, and what a chip's detector makes of it.

use crate::bits::Bit;
use crate::part::Detection;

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
    /// What a part reports for this LED when it is on: zero is a fault, and between the thresholds
    /// it is unknown.
    pub fn verdict(self, detection: &Detection) -> Bit {
        match self {
            Self::Good => Bit::One,
            Self::Open | Self::ShortToGround => Bit::Zero,
            Self::Short if detection.short_volts.is_some() => Bit::Zero,
            Self::Short => Bit::One,
            Self::Measured {
                set_ma,
                current_ma,
                volts,
            } => {
                let open_below_ma = set_ma * detection.open_ratio;
                let short = detection.short_volts;
                if current_ma < open_below_ma {
                    return Bit::Zero;
                }
                if short.is_some_and(|short| volts >= short.detected) {
                    return Bit::Zero;
                }
                let is_surely_no_short = short.is_none_or(|short| volts <= short.not_detected);
                if current_ma > open_below_ma && is_surely_no_short {
                    return Bit::One;
                }
                Bit::Unknown
            }
        }
    }
}
