//! From the user's settings and an instance's parameters to the bus that is played and judged.

use ledscope_check::{Bus, ChainLength, Error, Options};
use ledscope_model::Part;

use super::link::Hello;
use crate::fault::LedFault;
use crate::names::names_instance;

/// What the user has said about the chains. The fields are those of [`Session`](crate::Session).
#[derive(Clone, Copy)]
pub(crate) struct ChainSettings<'a> {
    pub options: &'a Options,
    pub buses: &'a [Options],
    pub faults: &'a [LedFault],
}

impl ChainSettings<'_> {
    pub(super) fn bus_for(&self, hello: &Hello) -> Result<Bus, Error> {
        let mut options = self.options_for(&hello.name).clone();
        if !hello.part.is_empty() {
            options.part_is_default = false;
        }
        options.part = part_for(hello, options.part)
            .map_err(|cause| Error::new(format!("{}: {cause}", hello.name)))?;
        let channels = options.part.channels();
        let bits_in_settings = options.chain.map(|chain| chain.bits(channels));
        options.chain = Some(ChainLength::Chips(hello.chips.max(0) as usize));
        options.sdo_after = None;

        let mut bus = Bus::live(&hello.name, &options)?;
        if let Some(bits) = bits_in_settings
            && bits != bus.bits
        {
            bus.notes.push(format!(
                "the settings say {bits} bits, but the instance has CHIPS = {}, and that is checked",
                hello.chips
            ));
        }
        Ok(bus)
    }

    fn options_for(&self, instance: &str) -> &Options {
        let is_meant = |bus: &&Options| {
            let name = bus.name.as_deref();
            name.is_some_and(|name| names_instance(name, instance))
        };
        self.buses.iter().find(is_meant).unwrap_or(self.options)
    }
}

/// The part of the settings, with the instance's parameters on top.
fn part_for(hello: &Hello, mut part: Part) -> Result<Part, String> {
    if !hello.part.is_empty() {
        part = Part::built_in(&hello.part)?;
    }
    if hello.vdd_mv != 0 {
        part = part.at_vdd(hello.vdd_mv as f64 / 1000.0)?;
    }
    let channels = part.channels();
    if hello.width != channels as i64 {
        return Err(format!(
            "the {} has {channels} outputs, so the instance needs .WIDTH({channels})",
            part.name
        ));
    }
    Ok(part)
}
