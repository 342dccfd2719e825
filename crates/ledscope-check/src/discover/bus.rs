//! Settles what to check in a trace: the pins, then the chain's length.

use ledscope_wave::{Signal, Thresholds, Trace};

use super::chain_length;
use crate::base::error::Error;
use crate::setup::bus::{Bus, ChainOrigin};
use crate::setup::options::{Options, is_after_power_up};
use crate::setup::wiring::Wiring;

impl Bus {
    /// Finds the pins, and the chain's length unless the options give it.
    pub fn find(trace: &Trace, options: &Options) -> Result<Self, Error> {
        let (wiring, notes) =
            Wiring::find(trace, options).map_err(|error| with_thresholds(error, trace))?;
        let (name, info) = (trace.name(), trace.info());
        let mut bus = Self {
            format: info.format,
            sampling: info.sampling,
            notes,
            given_thresholds: info.thresholds,
            ..Self::unmeasured(name, wiring, options)
        };
        bus.options.starts_late |= is_after_power_up(info.start);
        if options.chain.is_none() {
            bus.infer_chain(trace)?;
        }
        bus.measured()
    }

    /// Like [`find`](Self::find), for a job that needs the trace's times to be true.
    pub fn find_timed(trace: &Trace, options: &Options) -> Result<Self, Error> {
        match &trace.info().untimed {
            Some(why) => Err(Error::new(format!(
                "{}: timing cannot be checked, since {why}",
                trace.name()
            ))),
            None => Self::find(trace, options),
        }
    }

    fn infer_chain(&mut self, trace: &Trace) -> Result<(), Error> {
        let Some(frame) = chain_length::usual_frame(trace, self)? else {
            self.origin = ChainOrigin::Assumed;
            return Ok(());
        };
        self.origin = ChainOrigin::Inferred(frame.clocks);
        let fills_chips = frame.clocks % self.options.part.channels() as u64 == 0;
        if !frame.is_whole && !fills_chips {
            let note =
                "no frame is known to be whole, so the chain's length is a guess; give --chain";
            self.notes.push(note.into());
        }
        Ok(())
    }
}

/// Pins are not found in volts that never pass the thresholds.
fn with_thresholds(error: Error, trace: &Trace) -> Error {
    let info = trace.info();
    if !info.signals.iter().any(Signal::is_analog) {
        return error;
    }
    let thresholds = info.thresholds.unwrap_or(Thresholds::CMOS_3V3);
    Error::new(format!(
        "{error}\n  volts were read as {thresholds}; --threshold changes that"
    ))
}
