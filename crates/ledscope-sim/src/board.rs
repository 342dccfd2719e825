//! The chips as simulations and scripts play them: with LEDs on their outputs, and with delays.

use ledscope_check::{Bus, Replay};
use ledscope_model::{Bit, Led, Parameter, Part};
use ledscope_wave::Time;

use crate::fault::LedFault;

/// For a delay that the part does not give.
const DEFAULT_DELAY: Time = Time::from_ns(1);
/// A simulator hears of a step's effects one picosecond after the step.
const LEAST_DELAY: Time = Time::from_ps(2);

/// A model of the bus whose LEDs are good, apart from those of `faults` that belong to it.
pub(crate) fn with_leds(bus: &Bus, faults: &[LedFault]) -> Replay {
    let mut replay = Replay::new(bus);
    for lane in 0..bus.wiring.layout().lanes {
        replay.chain.connect(lane, 0, Led::Good);
    }
    for fault in faults {
        if let Some(bit) = fault.bit_in(bus) {
            replay.chain.connect(fault.lane, bit, fault.led);
        }
    }
    replay
}

pub(crate) fn delay(part: &Part, parameter: Parameter) -> Time {
    match part.value(parameter) {
        Some(picos) => Time::from_ps(picos.0).max(LEAST_DELAY),
        None => DEFAULT_DELAY,
    }
}

/// From a rising CLK to SDO taking this value.
pub(crate) fn sdo_delay(part: &Part, value: Bit) -> Time {
    match value {
        Bit::One => delay(part, Parameter::SdoRise),
        // Verilator shows an unknown bit as 0, so it takes as long as one.
        Bit::Zero | Bit::Unknown => delay(part, Parameter::SdoFall),
    }
}
