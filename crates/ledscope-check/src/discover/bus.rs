//! Settles what to check in a trace: the pins, the part, then the chain's length.

use ledscope_model::{Family, Latch, Part};
use ledscope_wave::{Signal, Thresholds, Trace};

use super::clues::Clues;
use super::latches::Latches;
use super::names::{vocabulary, words};
use super::part::{self, Recognition};
use super::{chain_length, extra_pins};
use crate::base::error::Error;
use crate::base::layout::Role;
use crate::setup::bus::{Bus, ChainOrigin};
use crate::setup::options::{Options, is_after_power_up};
use crate::setup::wiring::Wiring;

const SHARED_NOTE: &str =
    "the clocks while LE is high are taken for another device's, and count for no frame";

impl Bus {
    /// Finds the pins, and the part and the chain's length unless the options give them.
    pub fn find(trace: &Trace, options: &Options) -> Result<Self, Error> {
        let (wiring, notes) =
            Wiring::find(trace, options).map_err(|error| with_thresholds(error, trace))?;
        let info = trace.info();
        let mut unmeasured = Self {
            format: info.format,
            sampling: info.sampling,
            notes,
            given_thresholds: info.thresholds,
            ..Self::unmeasured(trace.name(), wiring, options)
        };
        unmeasured.options.starts_late |= is_after_power_up(info.start);
        let mut latches = Latches::default();
        if options.part_is_default || unmeasured.may_be_shared() {
            latches = Latches::read(trace, &unmeasured)?;
        }

        let mut bus = unmeasured.clone().for_its_part(trace, &latches)?;
        if !options.part_is_default {
            return Ok(bus);
        }
        let clues = Clues {
            trace,
            bus: &bus,
            latches: &latches,
        };
        match part::recognise(&clues)? {
            Some(Recognition::Taken { part, note }) => {
                bus = unmeasured.with_part(*part).for_its_part(trace, &latches)?;
                bus.notes.push(note);
            }
            Some(Recognition::Suggested { note }) => {
                bus.notes.push(note);
                bus.has_part_hint = true;
            }
            None => {}
        }
        Ok(bus)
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

    fn with_part(mut self, part: Part) -> Self {
        self.bits = part.register_bits();
        self.wiring.set_pull_resistors(part.pull_resistors);
        self.options.part = part;
        self.options.part_is_default = false;
        self
    }

    /// Takes back the guess that some clocks are another device's. One trace can suggest that, but
    /// a proof is about all of them.
    #[doc(hidden)]
    pub fn count_every_clock(&mut self) {
        self.is_shared = false;
        self.notes.retain(|note| note != SHARED_NOTE);
    }

    /// Whether clocks while LE is high could be another device's.
    fn may_be_shared(&self) -> bool {
        if self.options.part.family != Family::ShiftAndLatch {
            return false;
        }
        let mut latch = self.wiring.of(Role::Le);
        let is_select = latch.any(|pin| words::any(&pin.signal, vocabulary::is_chip_select));
        is_select || self.options.part.latch == Latch::RisingEdge
    }

    /// Settles all that depends on the part.
    fn for_its_part(mut self, trace: &Trace, latches: &Latches) -> Result<Self, Error> {
        extra_pins::add(trace, &mut self)
            .map_err(|cause| Error::new(format!("{}: {cause}", trace.name())))?;
        self.notes.extend(extra_pins::unused_note(&self));
        self.with_chain(trace, latches)
    }

    fn with_chain(mut self, trace: &Trace, latches: &Latches) -> Result<Self, Error> {
        let selected = latches
            .clocks_while_selected()
            .filter(|_| self.may_be_shared());
        if selected.is_some() {
            self.is_shared = true;
            self.notes.push(SHARED_NOTE.into());
        }
        if self.options.chain.is_none() {
            match selected {
                Some(clocks) => self.origin = ChainOrigin::Inferred(clocks as u64),
                None => self.infer_chain(trace)?,
            }
        }
        self.measured()
    }

    fn infer_chain(&mut self, trace: &Trace) -> Result<(), Error> {
        let Some(frame) = chain_length::usual_frame(trace, self)? else {
            self.origin = ChainOrigin::Assumed;
            return Ok(());
        };
        self.origin = ChainOrigin::Inferred(frame.clocks);
        let fills_chips = frame.clocks % self.options.part.register_bits() as u64 == 0;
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
