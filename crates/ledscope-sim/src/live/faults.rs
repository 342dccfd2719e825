//! Follows the faults that the user has injected, to say which of them no detection tested.

use ledscope_check::{Bus, Event, Observer};
use ledscope_model::{Bit, Bits};
use ledscope_wave::printable;

use crate::fault::LedFault;

/// The faults of one bus that no detection has tested so far, each with its bit.
pub(super) struct UntestedFaults<'a>(Vec<(&'a LedFault, usize)>);

impl<'a> UntestedFaults<'a> {
    pub fn new(bus: &Bus, faults: &'a [LedFault]) -> Self {
        let with_bit = |fault: &'a LedFault| Some((fault, fault.bit_in(bus)?));
        Self(faults.iter().filter_map(with_bit).collect())
    }

    /// Like the outputs of all lanes: a one for each fault that the part's detector can see.
    pub fn detectable(&self, bus: &Bus) -> Bits {
        let mut bits = Bits::filled(bus.outputs() * bus.wiring.layout().lanes, Bit::Zero);
        if let Some(detection) = &bus.options.part.detection {
            for (fault, bit) in &self.0 {
                let is_seen = fault.led.verdict(detection) == Bit::Zero;
                bits.set(fault.lane * bus.outputs() + bit, is_seen.into());
            }
        }
        bits
    }

    pub fn note(&self, bus: &Bus) -> Option<String> {
        if self.0.is_empty() {
            return None;
        }
        let faults: Vec<String> = self.0.iter().map(|(fault, _)| fault.to_string()).collect();
        let part = &bus.options.part;
        let cause = match part.detection {
            Some(_) => "a detection must run with that LED on, and be read out".into(),
            None => format!("the {} has no detection mode", part.name),
        };
        let faults = printable(&faults.join(", ")).into_owned();
        Some(format!("no detection tested --fault {faults}; {cause}"))
    }
}

impl Observer for UntestedFaults<'_> {
    fn event(&mut self, event: Event<'_>, _: u64) {
        if let Event::Detection(detection) = event {
            self.0.retain(|&(fault, bit)| {
                let was_on = detection.tested[fault.lane].get(bit) == Bit::One;
                let was_read = detection.result[fault.lane].get(bit) != Bit::Unknown;
                !(was_on && was_read)
            });
        }
    }
}
