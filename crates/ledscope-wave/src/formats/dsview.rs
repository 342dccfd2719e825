//! DSView's `.dsl`, versions 2 and 3: entry `L-{channel}/{block}` holds one channel, eight samples a byte, the
//! earliest in the lowest bit.

use std::ops::Range;

use super::archive::Archive;
use crate::builder::Batcher;
use crate::error::{Halt, Result};
use crate::info::{Format, Info};
use crate::limits::MAX_BLOCK_BYTES;
use crate::options::OpenOptions;
use crate::reader::{End, Opened, Pass, Reader};
use crate::step::{Probe, set_bits, wired};
use crate::time::{SamplePeriod, Time};

struct Capture {
    archive: Archive,
    blocks: u64,
    samples: u64,
    period: SamplePeriod,
}

pub(crate) fn open(mut archive: Archive, options: &OpenOptions) -> Result<Opened> {
    let header = archive.metadata("header")?;
    if header.get("device mode").is_some_and(|mode| mode != "0") {
        return Err(Halt::failed(
            "this DSView file is from the oscilloscope or analog mode; capture in logic mode",
        ));
    }
    let mut signals = header.channels(0);
    signals.retain(|signal| archive.has(&format!("L-{}/0", signal.net())));
    if signals.is_empty() {
        return Err(Halt::failed(
            "this DSView file has no logic blocks; save it with DSView 0.98 or later, or export CSV",
        ));
    }
    let blocks = header.number("total blocks")?;
    let captured = header.number("total samples")?;
    let saved = saved_samples(&mut archive, signals[0].net(), blocks)?;
    let mut info = Info::new(Format::DsView, signals);
    // For a range between two cursors, the header still gives the length of the whole capture.
    if saved < captured {
        info.notes.push(format!(
            "the file holds a range of {saved} samples out of {captured}; times count from its start"
        ));
    }
    let capture = Capture {
        archive,
        blocks,
        samples: saved.min(captured),
        period: info.count_samples(options, header.sample_period()),
    };
    Ok((info, Box::new(capture)))
}

/// How many samples a channel's blocks hold. Only the first and the last may be short.
fn saved_samples(archive: &mut Archive, net: u32, blocks: u64) -> Result<u64> {
    let mut sizes = Vec::new();
    for number in 0..blocks {
        sizes.push(archive.size(&format!("L-{net}/{number}"))?);
    }
    let full = sizes.iter().copied().max().unwrap_or(0);
    if let Some(number) = (1..sizes.len().saturating_sub(1)).find(|&at| sizes[at] < full) {
        return Err(Halt::failed(format!(
            "block {number} is shorter than the others, so samples are missing"
        )));
    }
    let bytes = sizes.into_iter().fold(0, u64::saturating_add);
    Ok(bytes.saturating_mul(8))
}

impl Reader for Capture {
    fn read(&self, pass: Pass<'_>) -> Result<End> {
        let mut archive = self.archive.clone();
        let mut batcher = pass.batcher();
        let mut block = Block::new(pass.probes);
        if block.channels.is_empty() {
            batcher.at(Time::ZERO)?;
            return batcher.finish().map(End::from);
        }
        let mut samples = 0;
        for number in 0..self.blocks {
            let end = self
                .samples
                .min(samples + block.load(&mut archive, number)?);
            block.scan(samples..end, self.period, &mut batcher)?;
            samples = end;
        }
        if samples < self.samples {
            return Err(Halt::failed(format!(
                "the channels differ in length: one has {} samples, another {samples}",
                self.samples
            )));
        }
        batcher.at(self.period.time_of(samples as i64)?)?;
        batcher.finish().map(End::from)
    }
}

/// The same stretch of each channel that a pin follows.
struct Block {
    channels: Vec<Channel>,
    /// The last sample so far, a bit for each pin.
    pins: u64,
}

struct Channel {
    pin: usize,
    net: u32,
    bytes: Vec<u8>,
}

impl Channel {
    /// 64 samples.
    fn word(&self, index: usize) -> u64 {
        u64::from_le_bytes(self.bytes.as_chunks().0[index])
    }
}

impl Block {
    fn new(probes: &[Probe]) -> Self {
        let channels = wired(probes).map(|(pin, net, _)| Channel {
            pin,
            net,
            bytes: Vec::new(),
        });
        Self {
            channels: channels.collect(),
            pins: 0,
        }
    }

    /// Returns how many samples the block holds.
    fn load(&mut self, archive: &mut Archive, number: u64) -> Result<u64> {
        for channel in &mut self.channels {
            let name = format!("L-{}/{number}", channel.net);
            archive.read_whole(&name, MAX_BLOCK_BYTES, &mut channel.bytes)?;
        }
        let length = self.channels[0].bytes.len();
        for channel in &mut self.channels {
            if channel.bytes.len() != length {
                return Err(Halt::failed(format!(
                    "the channels of block {number} differ in length"
                )));
            }
            channel.bytes.resize(length.next_multiple_of(8), 0);
        }
        Ok(length as u64 * 8)
    }

    /// `samples` are the block's numbers in the whole capture.
    fn scan(
        &mut self,
        samples: Range<u64>,
        period: SamplePeriod,
        batcher: &mut Batcher<'_>,
    ) -> Result<()> {
        for (word, first) in samples.clone().step_by(64).enumerate() {
            // The capture's first sample sets the levels, whatever they are.
            let changes = self.changes(word) | u64::from(first == 0);
            for bit in set_bits(changes) {
                let sample = first + bit as u64;
                if sample >= samples.end {
                    break;
                }
                self.pins = 0;
                for channel in &self.channels {
                    self.pins |= ((channel.word(word) >> bit) & 1) << channel.pin;
                }
                batcher.sample(period.time_of(sample as i64)?, self.pins)?;
            }
        }
        Ok(())
    }

    /// The samples of a word in which some channel differs from the sample before: `0b0110` after a 0 gives `0b1010`.
    fn changes(&self, word: usize) -> u64 {
        let mut changes = 0;
        for channel in &self.channels {
            let samples = channel.word(word);
            let previous = (samples << 1) | ((self.pins >> channel.pin) & 1);
            changes |= samples ^ previous;
        }
        changes
    }
}
