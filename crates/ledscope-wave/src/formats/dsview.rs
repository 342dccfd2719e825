//! DSView's `.dsl`, versions 2 and 3: entry `L-{channel}/{block}` holds one channel, eight samples a byte, the
//! earliest in the lowest bit.

use super::archive::Archive;
use crate::error::{Halt, Result};
use crate::info::Info;
use crate::limits::MAX_BLOCK_BYTES;
use crate::options::OpenOptions;
use crate::reader::{End, Opened, Pass, Reader};
use crate::step::wired;
use crate::time::SamplePeriod;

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
    let mut info = Info {
        format: "DSView",
        signals: header.channels(0),
        ..Info::default()
    };
    info.signals
        .retain(|signal| archive.has(&format!("L-{}/0", signal.net())));
    if info.signals.is_empty() {
        return Err(Halt::failed(
            "this DSView file has no logic blocks; save it with DSView 0.98 or later, or export CSV",
        ));
    }
    let period = info.count_samples(options, header.sample_period());
    let (blocks, samples) = (
        header.number("total blocks")?,
        header.number("total samples")?,
    );
    Ok((
        info,
        Box::new(Capture {
            archive,
            blocks,
            samples,
            period,
        }),
    ))
}

impl Reader for Capture {
    fn read(&self, pass: Pass<'_>) -> Result<End> {
        let (mut archive, mut batcher) = (self.archive.clone(), pass.batcher());
        let mut channels: Vec<_> = wired(pass.probes)
            .map(|(pin, net, _)| (pin, net, Vec::new()))
            .collect();
        let (mut first, mut last_pins) = (0u64, 0u64);
        for block in
            (0..self.blocks).take_while(|_| !pass.probes.iter().all(|probe| probe.net.is_none()))
        {
            for (_, net, bytes) in &mut channels {
                archive.read_whole(&format!("L-{net}/{block}"), MAX_BLOCK_BYTES, bytes)?;
            }
            let length = channels[0].2.len();
            if channels.iter().any(|channel| channel.2.len() != length) {
                return Err(Halt::failed(format!(
                    "the channels of block {block} differ in length"
                )));
            }
            channels
                .iter_mut()
                .for_each(|channel| channel.2.resize(length.next_multiple_of(8), 0));
            let end = (first + length as u64 * 8).min(self.samples);
            for (at, start) in (first..end).step_by(64).enumerate() {
                let word = |bytes: &[u8]| u64::from_le_bytes(bytes.as_chunks().0[at]);
                let mut edges =
                    channels
                        .iter()
                        .fold(u64::from(start == 0), |edges, (pin, _, bytes)| {
                            edges | word(bytes) ^ (word(bytes) << 1 | last_pins >> pin & 1)
                        });
                edges &= u64::MAX >> 64u64.saturating_sub(end - start);
                while edges != 0 {
                    let bit = edges.trailing_zeros();
                    last_pins = channels.iter().fold(0, |pins, (pin, _, bytes)| {
                        pins | (word(bytes) >> bit & 1) << pin
                    });
                    batcher.sample(
                        self.period.time_of((start + u64::from(bit)) as i64)?,
                        last_pins,
                    )?;
                    edges &= edges - 1;
                }
            }
            first = end;
        }
        if first < self.samples && !channels.is_empty() {
            return Err(Halt::failed(format!(
                "the header promises {} samples but the blocks hold {first}",
                self.samples
            )));
        }
        batcher.at(self.period.time_of(first as i64)?)?;
        batcher.finish().map(End::from)
    }
}
