//! sigrok's session file, versions 1 and 2: <https://sigrok.org/wiki/File_format:Sigrok/v2>.
//!
//! A logic sample is `unitsize` bytes, channel 1 in the lowest bit. Each analog channel has entries of its own, with
//! an `f32` for each sample.

mod analog;
mod logic;

use self::analog::AnalogChannel;
use self::logic::Logic;
use super::archive::{Archive, Metadata};
use crate::error::{Halt, Result};
use crate::info::{Format, Info};
use crate::options::OpenOptions;
use crate::reader::{End, Opened, Pass, Reader};
use crate::signal::Signal;
use crate::step::wired;
use crate::time::SamplePeriod;
use crate::volts::Thresholds;

const MAX_UNIT_BYTES: u64 = 64;
/// The analog channels' nets come after those that logic channels can have.
const FIRST_ANALOG_NET: u32 = MAX_UNIT_BYTES as u32 * 8;

struct Session {
    archive: Archive,
    logic: Logic,
    analog: Vec<AnalogChannel>,
    period: SamplePeriod,
    thresholds: Option<Thresholds>,
}

pub(crate) fn open(mut archive: Archive, options: &OpenOptions) -> Result<Opened> {
    let metadata = archive.metadata("metadata")?;
    let logic = find_logic(&archive, &metadata)?;
    let mut signals = Vec::new();
    if !logic.entries.is_empty() {
        signals = metadata.channels(1);
        signals.retain(|signal| (signal.net() as usize) < logic.unit * 8);
    }
    let mut analog = Vec::new();
    for (number, name) in metadata.numbered("analog") {
        let entries = archive.numbered(&format!("analog-1-{number}-"), 1)?;
        if !entries.is_empty() {
            let net = FIRST_ANALOG_NET + analog.len() as u32;
            signals.push(Signal::analog_channel(name, net));
            analog.push(AnalogChannel { net, entries });
        }
    }
    if logic.entries.is_empty() && analog.is_empty() {
        return Err(Halt::failed("this sigrok session holds no samples"));
    }
    let mut info = Info::new(Format::Sigrok, signals);
    let session = Session {
        archive,
        logic,
        analog,
        period: info.count_samples(options, metadata.sample_period()),
        thresholds: options.thresholds,
    };
    Ok((info, Box::new(session)))
}

fn find_logic(archive: &Archive, metadata: &Metadata) -> Result<Logic> {
    let base = metadata.get("capturefile").unwrap_or("logic-1");
    let entries = if archive.has(base) {
        vec![base.to_owned()]
    } else {
        archive.numbered(&format!("{base}-"), 1)?
    };
    if entries.is_empty() {
        return Ok(Logic { entries, unit: 1 });
    }
    let unit = metadata.number("unitsize")?;
    if !(1..=MAX_UNIT_BYTES).contains(&unit) {
        return Err(Halt::failed(format!(
            "`unitsize` is {unit}; it must be 1 to {MAX_UNIT_BYTES}"
        )));
    }
    let unit = unit as usize;
    Ok(Logic { entries, unit })
}

impl Reader for Session {
    fn read(&self, pass: Pass<'_>) -> Result<End> {
        if wired(pass.probes).all(|(_, net, _)| net < FIRST_ANALOG_NET) {
            return self.logic.read(&self.archive, self.period, pass);
        }
        let mixed = analog::Mixed {
            archive: &self.archive,
            logic: &self.logic,
            analog: &self.analog,
            period: self.period,
            thresholds: self.thresholds,
        };
        mixed.read(pass)
    }
}
