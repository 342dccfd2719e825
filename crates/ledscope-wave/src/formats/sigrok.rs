//! sigrok's session file, versions 1 and 2: <https://sigrok.org/wiki/File_format:Sigrok/v2>.
//!
//! A sample is `unitsize` bytes, channel 1 in the lowest bit.

use std::io::Read;
use std::sync::mpsc::{SyncSender, sync_channel};

use super::archive::{Archive, damaged};
use crate::builder::Batcher;
use crate::error::{Halt, Result};
use crate::info::Info;
use crate::options::OpenOptions;
use crate::reader::{End, Opened, Pass, Reader};
use crate::step::{Probe, wired};
use crate::time::SamplePeriod;

const MAX_UNIT_BYTES: u64 = 64;
const BLOCK_SAMPLES: usize = 128 << 10;
/// Idle samples are skipped this many at a time.
const STRIDE: usize = 64;

struct Session {
    archive: Archive,
    entries: Vec<String>,
    unit: usize,
    period: SamplePeriod,
}

pub(crate) fn open(mut archive: Archive, options: &OpenOptions) -> Result<Opened> {
    let metadata = archive.metadata("metadata")?;
    let base = metadata.get("capturefile").unwrap_or("logic-1");
    let entries = if archive.has(base) {
        vec![base.to_owned()]
    } else {
        archive.numbered(&format!("{base}-"), 1)?
    };
    if entries.is_empty() {
        return Err(Halt::failed(
            "this sigrok session holds no logic samples; capture with digital channels",
        ));
    }
    let unit = metadata.number("unitsize")?;
    if !(1..=MAX_UNIT_BYTES).contains(&unit) {
        return Err(Halt::failed(format!(
            "`unitsize` is {unit}; it must be 1 to {MAX_UNIT_BYTES}"
        )));
    }
    let mut info = Info {
        format: "sigrok",
        signals: metadata.channels(1),
        ..Info::default()
    };
    info.signals
        .retain(|signal| u64::from(signal.net()) < unit * 8);
    let period = info.count_samples(options, metadata.sample_period());
    Ok((
        info,
        Box::new(Session {
            archive,
            entries,
            unit: unit as usize,
            period,
        }),
    ))
}

impl Session {
    /// Sends the samples in blocks, until the receiver goes away.
    fn inflate(&self, blocks: &SyncSender<Vec<u8>>) -> Result<()> {
        let (mut archive, size) = (self.archive.clone(), BLOCK_SAMPLES * self.unit);
        let mut block = Vec::with_capacity(size);
        for name in &self.entries {
            let mut entry = archive.entry(name)?;
            loop {
                let room = (size - block.len()) as u64;
                entry
                    .by_ref()
                    .take(room)
                    .read_to_end(&mut block)
                    .map_err(|error| damaged(name, error))?;
                if block.len() < size {
                    break;
                }
                blocks
                    .send(std::mem::replace(&mut block, Vec::with_capacity(size)))
                    .map_err(|_| Halt::Stopped)?;
            }
        }
        if block.len() % self.unit != 0 {
            return Err(Halt::failed("the samples end in the middle of one"));
        }
        blocks.send(block).map_err(|_| Halt::Stopped)
    }
}

impl Reader for Session {
    fn read(&self, pass: Pass<'_>) -> Result<End> {
        let mut edges = EdgeFinder::new(pass.probes, self.unit, self.period);
        let mut batcher = pass.batcher();
        std::thread::scope(|scope| {
            let (sender, blocks) = sync_channel(4);
            let inflater = scope.spawn(move || self.inflate(&sender));
            blocks
                .into_iter()
                .try_for_each(|block| edges.scan(&block, &mut batcher))?;
            inflater
                .join()
                .unwrap_or_else(|panic| std::panic::resume_unwind(panic))
        })?;
        batcher.at(self.period.time_of(edges.samples)?)?;
        batcher.finish().map(End::from)
    }
}

struct EdgeFinder {
    unit: usize,
    period: SamplePeriod,
    /// For each byte of a sample that matters: its place, and the pins that each of its values sets.
    bytes: Vec<(usize, Box<[u64; 256]>)>,
    /// The bits that matter, over [`STRIDE`] samples.
    mask: Vec<u8>,
    samples: i64,
    pins: Option<u64>,
}

impl EdgeFinder {
    fn new(probes: &[Probe], unit: usize, period: SamplePeriod) -> Self {
        let mut mask = vec![0u8; unit];
        wired(probes).for_each(|(_, net, _)| mask[net as usize / 8] |= 1 << (net % 8));
        let table = |place: usize| {
            Box::new(std::array::from_fn(|value| {
                let here = wired(probes).filter(|&(_, net, _)| net as usize / 8 == place);
                here.fold(0, |pins, (pin, net, _)| {
                    pins | (value as u64 >> (net % 8) & 1) << pin
                })
            }))
        };
        let bytes = (0..unit)
            .filter(|&place| mask[place] != 0)
            .map(|place| (place, table(place)))
            .collect();
        Self {
            unit,
            period,
            bytes,
            mask: mask.repeat(STRIDE),
            samples: 0,
            pins: None,
        }
    }

    fn scan(&mut self, block: &[u8], batcher: &mut Batcher<'_>) -> Result<()> {
        let span = STRIDE * self.unit;
        for (start, group) in (0usize..).step_by(span).zip(block.chunks(span)) {
            let idle = start.checked_sub(self.unit).is_some_and(|earlier| {
                let pairs = group.iter().zip(&block[earlier..]).zip(&self.mask);
                pairs.fold(0, |changed, ((now, before), mask)| {
                    changed | (now ^ before) & mask
                }) == 0
            });
            if idle {
                continue;
            }
            for (index, sample) in
                (self.samples + (start / self.unit) as i64..).zip(group.chunks_exact(self.unit))
            {
                let pins = self.bytes.iter().fold(0, |pins, (place, table)| {
                    pins | table[usize::from(sample[*place])]
                });
                if self.pins.replace(pins) != Some(pins) {
                    batcher.sample(self.period.time_of(index)?, pins)?;
                }
            }
        }
        self.samples += (block.len() / self.unit) as i64;
        Ok(())
    }
}
