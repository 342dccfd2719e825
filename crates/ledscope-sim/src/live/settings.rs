//! From the user's settings and an instance's parameters to the bus that is played and judged.

use ledscope_check::{Bus, ChainLength, Error, Options};
use ledscope_model::{MAX_BITS, Part};
use ledscope_wave::OpenOptions;

use super::hello::Parameters;
use crate::fault::LedFault;
use crate::names::names_instance;

/// What the user has said about a simulation. The fields are those of [`Session`](crate::Session).
#[derive(Clone, Copy)]
pub(crate) struct LiveSettings<'a> {
    /// The top module.
    pub top: &'a str,
    pub options: &'a Options,
    pub buses: &'a [Options],
    pub faults: &'a [LedFault],
    pub open: &'a OpenOptions,
    pub watch_option: Option<&'a str>,
}

/// The chips of one instance.
pub(super) struct InstanceBuses {
    /// As the parameters say.
    pub played: Bus,
    /// The same, unless the settings say that the last chip is only partly used.
    pub judged: Bus,
}

impl LiveSettings<'_> {
    pub(super) fn buses_for(&self, instance: &Parameters) -> Result<InstanceBuses, Error> {
        let wrong = |cause: String| Error::new(format!("{}: {cause}", instance.name));
        if let Some(option) = self.watch_option {
            return Err(wrong(format!(
                "--{option} is for a design with no ledscope_chain or ledscope_panel, or for a recorded trace; keep one with --wave, and give it to `check`"
            )));
        }
        let mut options = self.options_for(&instance.name).clone();
        options.part = part_for(instance, &options).map_err(wrong)?;
        options.part_is_default &= instance.part.is_empty();
        options.sdo_after = None;
        let chip_bits = options.part.register_bits();
        if instance.bits != 0 && chip_bits != options.part.channels() {
            return Err(wrong(format!(
                "the {} takes a level for each output, so set CHIPS and not BITS",
                options.part.name
            )));
        }
        let bits_in_settings = options.chain.map(|chain| chain.bits(chip_bits));
        options.chain = Some(length(instance).map_err(wrong)?);

        let lanes = count("LANES", instance.lanes).map_err(wrong)?;
        let row_lines = count("ROW_LINES", instance.row_lines).map_err(wrong)?;
        let played = bus_with_ports(&instance.name, &options, lanes, row_lines)?;
        if played.outputs() * lanes > MAX_BITS {
            return Err(wrong(format!("the limit is {MAX_BITS} outputs")));
        }
        let mut judged = played.clone();
        match bits_in_settings {
            Some(bits) if bits < played.bits && bits.div_ceil(chip_bits) == played.chips() => {
                // The chips' SDO is beyond those bits.
                judged.bits = bits;
                judged.leave_out_sdo();
            }
            Some(bits) if bits != played.bits => judged.notes.push(format!(
                "the settings say {bits} bits, but the instance has {}, and that is checked",
                length_in_words(&played)
            )),
            _ => {}
        }
        Ok(InstanceBuses { played, judged })
    }

    fn options_for(&self, instance: &str) -> &Options {
        let is_meant = |bus: &&Options| {
            let name = bus.name.as_deref();
            name.is_some_and(|name| names_instance(name, instance))
        };
        self.buses.iter().find(is_meant).unwrap_or(self.options)
    }
}

/// The modules have no ports for GSCLK and VPRG, so those of a part that has them come as the
/// highest row lines.
fn bus_with_ports(
    name: &str,
    options: &Options,
    lanes: usize,
    row_lines: usize,
) -> Result<Bus, Error> {
    let part = &options.part;
    let extra_pins = usize::from(part.has_gsclk()) + usize::from(part.has_vprg());
    if extra_pins == 0 {
        return Bus::live_panel(name, options, lanes, row_lines);
    }
    let advice = format!(
        "a ledscope_panel takes the {}'s {} at the top of row_i, counted in ROW_LINES",
        part.name,
        match (part.has_vprg(), part.has_gsclk()) {
            (true, true) => "{vprg, gsclk}",
            (true, false) => "VPRG",
            (false, _) => "GSCLK",
        }
    );
    if row_lines == 0 {
        let mut bus = Bus::live_panel(name, options, lanes, 0)?;
        bus.notes.push(advice);
        return Ok(bus);
    }
    let Some(row_lines) = row_lines.checked_sub(extra_pins) else {
        return Err(Error::new(format!("{name}: {advice}")));
    };
    let mut bus = Bus::live_panel(name, options, lanes, row_lines)?;
    bus.add_grey_scale_ports();
    Ok(bus)
}

/// The part of the settings. Each of the instance's parameters replaces only what it names.
fn part_for(instance: &Parameters, options: &Options) -> Result<Part, String> {
    let part = match instance.part.as_str() {
        "" => options.part.clone(),
        name => Part::built_in(name)?,
    };
    let vdd = match instance.vdd_mv {
        0 => options.given_vdd,
        millivolts => Some(millivolts as f64 / 1000.0),
    };
    let part = part.configured(vdd, options.given_readout)?;
    let channels = part.channels();
    if instance.width != channels as i64 {
        return Err(format!(
            "the {} has {channels} outputs, so the instance needs .WIDTH({channels}), or WIDTH => {channels} in VHDL",
            part.name
        ));
    }
    Ok(part)
}

fn length(instance: &Parameters) -> Result<ChainLength, String> {
    let chips = count("CHIPS", instance.chips)?;
    let bits = count("BITS", instance.bits)?;
    if bits == 0 {
        return Ok(ChainLength::Chips(chips));
    }
    // One chip is the default, and so says nothing.
    if chips != 1 && chips != bits.div_ceil(instance.width as usize) {
        return Err(format!(
            "CHIPS = {chips} and BITS = {bits} disagree; set one of them"
        ));
    }
    Ok(ChainLength::Bits(bits))
}

fn count(parameter: &str, value: i64) -> Result<usize, String> {
    usize::try_from(value).map_err(|_| format!("{parameter} = {value} is negative"))
}

/// The parameter that gives an instance's length, such as `CHIPS = 2`.
pub(crate) fn length_in_words(bus: &Bus) -> String {
    match bus.options.chain {
        Some(ChainLength::Bits(bits)) => format!("BITS = {bits}"),
        _ => format!("CHIPS = {}", bus.chips()),
    }
}
