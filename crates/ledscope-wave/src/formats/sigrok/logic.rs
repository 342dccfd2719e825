//! A pass over logic channels alone. One thread inflates the samples while another looks for edges.

use std::io::Read;
use std::sync::mpsc::{SyncSender, sync_channel};

use crate::builder::Batcher;
use crate::error::{Halt, Result};
use crate::formats::archive::{Archive, damaged};
use crate::reader::{End, Pass};
use crate::step::{Probe, wired};
use crate::time::SamplePeriod;

const BLOCK_SAMPLES: usize = 128 << 10;
/// Idle samples are skipped this many at a time.
const STRIDE: usize = 64;

pub(super) struct Logic {
    pub entries: Vec<String>,
    /// The bytes of a sample.
    pub unit: usize,
}

impl Logic {
    /// Sends the samples in blocks, until the receiver goes away.
    fn inflate(&self, mut archive: Archive, blocks: &SyncSender<Vec<u8>>) -> Result<()> {
        let size = BLOCK_SAMPLES * self.unit;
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

    pub fn read(&self, archive: &Archive, period: SamplePeriod, pass: Pass<'_>) -> Result<End> {
        let mut edges = EdgeFinder::new(pass.probes, self.unit, period);
        let mut batcher = pass.batcher();
        std::thread::scope(|scope| {
            let (sender, blocks) = sync_channel(4);
            let inflater = scope.spawn(move || self.inflate(archive.clone(), &sender));
            for block in blocks {
                edges.scan(&block, &mut batcher)?;
            }
            inflater
                .join()
                .unwrap_or_else(|panic| std::panic::resume_unwind(panic))
        })?;
        batcher.at(period.time_of(edges.samples)?)?;
        batcher.finish().map(End::from)
    }
}

/// Finds the samples in which a pin changes.
struct EdgeFinder {
    unit: usize,
    period: SamplePeriod,
    /// The bytes of a sample that hold a pin.
    bytes: Vec<PinByte>,
    /// The bits that matter, over [`STRIDE`] samples.
    mask: Vec<u8>,
    /// How many samples the earlier blocks held.
    samples: i64,
    pins: Option<u64>,
}

struct PinByte {
    place: usize,
    /// The pins that are high, for each value of the byte.
    pins: [u64; 256],
}

impl PinByte {
    fn new(place: usize, probes: &[Probe]) -> Self {
        let mut table = [0; 256];
        for (pin, net, _) in wired(probes) {
            if net as usize / 8 == place {
                for (value, pins) in table.iter_mut().enumerate() {
                    *pins |= ((value as u64 >> (net % 8)) & 1) << pin;
                }
            }
        }
        Self { place, pins: table }
    }
}

impl EdgeFinder {
    fn new(probes: &[Probe], unit: usize, period: SamplePeriod) -> Self {
        let mut mask = vec![0u8; unit];
        for (_, net, _) in wired(probes) {
            mask[net as usize / 8] |= 1 << (net % 8);
        }
        let bytes = (0..unit)
            .filter(|&place| mask[place] != 0)
            .map(|place| PinByte::new(place, probes))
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
        for (number, group) in block.chunks(STRIDE * self.unit).enumerate() {
            let first = number * STRIDE;
            if first > 0 && self.is_same(group, &block[(first - 1) * self.unit..]) {
                continue;
            }
            for (at, sample) in group.chunks_exact(self.unit).enumerate() {
                let pins = self.pins_of(sample);
                if self.pins != Some(pins) {
                    self.pins = Some(pins);
                    let time = self.period.time_of(self.samples + (first + at) as i64)?;
                    batcher.sample(time, pins)?;
                }
            }
        }
        self.samples += (block.len() / self.unit) as i64;
        Ok(())
    }

    /// Whether two runs of samples agree on every pin. It has no early exit, so that it compiles to vector code.
    fn is_same(&self, samples: &[u8], others: &[u8]) -> bool {
        let mut differences = 0;
        for ((one, other), mask) in samples.iter().zip(others).zip(&self.mask) {
            differences |= (one ^ other) & mask;
        }
        differences == 0
    }

    fn pins_of(&self, sample: &[u8]) -> u64 {
        let mut pins = 0;
        for byte in &self.bytes {
            pins |= byte.pins[usize::from(sample[byte.place])];
        }
        pins
    }
}
