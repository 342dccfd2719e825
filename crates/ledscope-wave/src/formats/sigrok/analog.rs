//! A pass in which some pins follow analog channels.

use super::logic::Logic;
use crate::analog::Digitizer;
use crate::builder::Output;
use crate::error::{Halt, Result};
use crate::formats::archive::Archive;
use crate::limits::MAX_BLOCK_BYTES;
use crate::reader::{Cut, End, Pass};
use crate::step::{Levels, Probe, wired};
use crate::time::SamplePeriod;
use crate::volts::{Thresholds, Volts};

/// A batch covers this many samples.
const BATCH_SAMPLES: i64 = 1 << 16;

pub(super) struct AnalogChannel {
    pub net: u32,
    pub entries: Vec<String>,
}

pub(super) struct Mixed<'a> {
    pub archive: &'a Archive,
    pub logic: &'a Logic,
    pub analog: &'a [AnalogChannel],
    pub period: SamplePeriod,
    pub thresholds: Option<Thresholds>,
}

/// The samples in a row of entries.
struct Samples<'a> {
    archive: Archive,
    entries: std::slice::Iter<'a, String>,
    size: usize,
    bytes: Vec<u8>,
    position: usize,
}

impl<'a> Samples<'a> {
    fn new(archive: &Archive, entries: &'a [String], size: usize) -> Self {
        Self {
            archive: archive.clone(),
            entries: entries.iter(),
            size,
            bytes: Vec::new(),
            position: 0,
        }
    }

    /// Whether there is another sample.
    fn has_next(&mut self) -> Result<bool> {
        while self.position == self.bytes.len() {
            let Some(name) = self.entries.next() else {
                return Ok(false);
            };
            self.archive
                .read_whole(name, MAX_BLOCK_BYTES, &mut self.bytes)?;
            self.position = 0;
            if !self.bytes.len().is_multiple_of(self.size) {
                let cause = format!("`{name}` ends in the middle of a sample");
                return Err(Halt::failed(cause));
            }
        }
        Ok(true)
    }

    fn take(&mut self) -> &[u8] {
        self.position += self.size;
        &self.bytes[self.position - self.size..self.position]
    }
}

impl Mixed<'_> {
    pub fn read(&self, pass: Pass<'_>) -> Result<End> {
        let mut analog_pins = 0;
        let mut channels = Vec::new();
        let mut logic_pins = Vec::new();
        for (pin, net, probe) in wired(pass.probes) {
            if let Some(channel) = self.analog.iter().find(|channel| channel.net == net) {
                analog_pins |= 1 << pin;
                channels.push(Samples::new(
                    self.archive,
                    &channel.entries,
                    size_of::<f32>(),
                ));
            } else {
                logic_pins.push((pin, net, probe));
            }
        }
        let mut volts = vec![None; channels.len()];
        if !logic_pins.is_empty() {
            let Logic { entries, unit } = self.logic;
            channels.push(Samples::new(self.archive, entries, *unit));
        }

        let mut digitizer = Digitizer::new(pass.probes, analog_pins, self.thresholds);
        let mut output = Output::new(Levels::unknown_for(pass.probes));
        let mut sample = 0;
        let cut = loop {
            let mut running = 0;
            for channel in &mut channels {
                running += usize::from(channel.has_next()?);
            }
            if running < channels.len() {
                break (running > 0).then_some(Cut::ShortChannel);
            }
            let (analog, logic) = channels.split_at_mut(volts.len());
            for (volts, channel) in volts.iter_mut().zip(analog) {
                *volts = volts_of(channel.take());
            }
            let levels = match logic {
                [logic] => levels_of(logic.take(), &logic_pins),
                _ => Levels::default(),
            };
            let time = self.period.time_of(sample)?;
            digitizer.push(time, levels, &volts, false, &mut output);
            sample += 1;
            if sample % BATCH_SAMPLES == 0 {
                output.deliver(pass.consumer)?;
            }
        };
        digitizer.break_off(&mut output);
        output.deliver(pass.consumer)?;
        let time = self.period.time_of(sample)?;
        Ok(End { time, cut })
    }
}

fn volts_of(sample: &[u8]) -> Option<Volts> {
    let volts = f32::from_le_bytes(*sample.first_chunk()?);
    (!volts.is_nan()).then(|| Volts::new(volts.into()))
}

fn levels_of(sample: &[u8], pins: &[(usize, u32, Probe)]) -> Levels {
    let mut levels = Levels::default();
    for &(pin, net, probe) in pins {
        let is_high = (sample[net as usize / 8] >> (net % 8)) & 1 == 1;
        levels.set(pin, probe.reads(is_high.into()));
    }
    levels
}
