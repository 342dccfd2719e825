//! One set of pins in one trace, as plain data.

use ledscope_model::{Family, Latch, MAX_BITS};
use ledscope_wave::{Probe, Sampling, Thresholds, Volts};

use crate::base::error::Error;
use crate::base::layout::Role;
use crate::base::words::counted;
use crate::setup::options::Options;
use crate::setup::pulses::ZeroWidthPulses;
use crate::setup::wiring::Wiring;

/// Who says how long the chain is.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum ChainOrigin {
    /// The user, or the testbench.
    Given,
    /// The trace, in which this is the commonest number of clocks in a frame.
    Inferred(u64),
    /// Nobody: the trace starts with no frame.
    Assumed,
}

/// One set of pins in one trace, with all that is needed to check it.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct Bus {
    /// The trace's name.
    pub trace: String,
    /// Its format.
    pub format: &'static str,
    /// `None` if it is exact.
    pub sampling: Option<Sampling>,
    /// The pins.
    pub wiring: Wiring,
    /// The bits in each lane's shift register.
    pub bits: usize,
    /// Where that number comes from.
    pub origin: ChainOrigin,
    /// What the user asked for.
    pub options: Options,
    /// What the user should know about these choices.
    pub notes: Vec<String>,
    /// Set by a simulation that can see them.
    #[doc(hidden)]
    pub zero_width_pulses: Option<ZeroWidthPulses>,
    /// A note suggests another part.
    pub(crate) has_part_hint: bool,
    /// They replace the part's.
    pub(crate) given_thresholds: Option<Thresholds>,
    /// LE is a chip select, and the clocks while it is high are another device's.
    pub(crate) is_shared: bool,
}

impl Bus {
    /// The five pins of a chain that is fed as it runs, rather than from a file.
    pub fn live(name: &str, options: &Options) -> Result<Self, Error> {
        Self::live_panel(name, options, 1, 0)
    }

    /// Like [`live`](Self::live), for several lanes, each with its SDO, and a panel's row lines.
    pub fn live_panel(
        name: &str,
        options: &Options,
        lanes: usize,
        row_lines: usize,
    ) -> Result<Self, Error> {
        let wiring = Wiring::ports(lanes, row_lines)
            .map_err(|cause| Error::new(format!("{name}: {cause}")))?;
        Self::unmeasured(name, wiring, options).measured()
    }

    /// Takes SDO off the pins that are judged.
    #[doc(hidden)]
    pub fn leave_out_sdo(&mut self) {
        self.wiring.pins.retain(|pin| pin.role != Role::Sdo);
    }

    /// Like [`live`](Self::live), and with GSCLK and VPRG if the part has them.
    pub fn live_with_all_pins(name: &str, options: &Options) -> Result<Self, Error> {
        let mut bus = Self::live(name, options)?;
        bus.add_grey_scale_ports();
        Ok(bus)
    }

    /// Gives a live bus GSCLK and VPRG after its other pins, if the part has them.
    #[doc(hidden)]
    pub fn add_grey_scale_ports(&mut self) {
        if self.options.part.has_gsclk() {
            self.wiring.add_port(Role::GreyClock, "gsclk_i");
        }
        if self.options.part.has_vprg() {
            self.wiring.add_port(Role::Vprg, "vprg_i");
        }
    }

    pub(crate) fn unmeasured(name: &str, wiring: Wiring, options: &Options) -> Self {
        Self {
            trace: name.into(),
            format: "live",
            sampling: None,
            wiring,
            bits: options.part.register_bits(),
            origin: ChainOrigin::Given,
            options: options.clone(),
            notes: Vec::new(),
            zero_width_pulses: None,
            has_part_hint: false,
            given_thresholds: None,
            is_shared: false,
        }
    }

    pub(crate) fn measured(mut self) -> Result<Self, Error> {
        self.check_ties()?;
        let chip_bits = self.options.part.register_bits();
        self.bits = match (self.options.chain, self.origin) {
            (Some(chain), _) => chain.bits(chip_bits),
            (None, ChainOrigin::Inferred(clocks)) => {
                ((clocks as usize + chip_bits / 2) / chip_bits).max(1) * chip_bits
            }
            (None, _) => chip_bits,
        };
        if !(1..=MAX_BITS).contains(&self.bits) {
            let advice = if self.options.chain.is_none() {
                "; check the pins, or give --chain"
            } else {
                ""
            };
            return Err(Error::new(format!(
                "{}: a chain of {} bits is outside the limit of 1 to {MAX_BITS}{advice}",
                self.trace, self.bits
            )));
        }
        match self.options.sdo_after {
            Some(after) if after == 0 || after > self.bits / chip_bits => Err(Error::new(format!(
                "{}: --sdo-after {after} is not inside a chain of {}",
                self.trace,
                counted(self.chips() as u64, "chip")
            ))),
            _ => Ok(self),
        }
    }

    fn check_ties(&self) -> Result<(), Error> {
        let part = &self.options.part;
        let follows_register =
            part.family == Family::ShiftAndLatch && part.latch == Latch::Transparent;
        if follows_register || !self.wiring.is_tied(Role::Le) {
            return Ok(());
        }
        Err(Error::new(format!(
            "{}: --le tied-high does not fit the {}, whose outputs change only at an edge of LE; for a \
             register without a latch, give --bits and no --part",
            self.trace, part.name
        )))
    }

    /// Whether it is fed as it runs, rather than from a file.
    pub fn is_live(&self) -> bool {
        self.format == "live"
    }

    /// What its volts are read with, if the trace has any of its pins as volts.
    pub fn thresholds(&self) -> Option<Thresholds> {
        (self.wiring.analog_pins() != 0).then(|| self.input_thresholds())
    }

    pub(crate) fn input_thresholds(&self) -> Thresholds {
        let (low, high) = self.options.part.input_thresholds();
        let of_part = Thresholds::new(Volts::new(low), Volts::new(high));
        let thresholds = self.given_thresholds.or(of_part);
        thresholds.unwrap_or(Thresholds::CMOS_3V3)
    }

    /// What to read for each bit of a step.
    pub(crate) fn probes(&self) -> Vec<Probe> {
        let mut probes = self.wiring.probes();
        if let Some(thresholds) = self.thresholds() {
            for probe in &mut probes {
                probe.thresholds = thresholds;
            }
        }
        probes
    }

    /// The chips in each lane, the last perhaps in part.
    pub fn chips(&self) -> usize {
        self.bits.div_ceil(self.options.part.register_bits())
    }

    /// The outputs in each lane. Where each has a level, they are not as many as the bits.
    pub fn outputs(&self) -> usize {
        self.options.part.outputs_in(self.bits)
    }

    /// The trace's name, and the bus's if it has one.
    pub fn title(&self) -> String {
        match &self.options.name {
            Some(name) => format!("{} ({})", self.trace, ledscope_wave::printable(name)),
            None => self.trace.clone(),
        }
    }
}
