//! Serial passes over a body that need no steps: edge counts and first times.

use super::blocks::{Block, Blocks};
use super::body::Body;
use super::changes::Changes;
use super::seam::{Seam, SeamState};
use super::stamps::Stamps;
use super::tokenizer::Tokenizer;
use crate::builder::{Stamp, backwards};
use crate::error::{Halt, Result};
use crate::period::LOOK_AHEAD;
use crate::reader::{CHUNK_BYTES, Cut, End};
use crate::source::Source;
use crate::step::Value;
use crate::time::Time;

fn scan_serially(body: &Body, nets: &[u32], changes: &mut impl Changes) -> Result<Option<Cut>> {
    let tokenizer = Tokenizer {
        slots: &body.ids.select(nets),
        stamps: Stamps::new(body.ticks),
    };
    let mut seam = Seam::new(body, tokenizer, SeamState::default());
    let blocks = Blocks::new(body, CHUNK_BYTES, 0, None)?;
    let mut block = Block::default();
    while let Some((_, filled)) = blocks.fill(&mut block) {
        filled?;
        seam.feed(block.bytes(), changes)?;
    }
    seam.finish(changes)
}

#[derive(Clone, Copy)]
struct NetValues {
    before_step: Value,
    latest: Value,
}

const UNKNOWN: NetValues = NetValues {
    before_step: Value::Unknown,
    latest: Value::Unknown,
};

/// Counts the rising edges of many nets. Only a step's last value counts.
struct Census {
    stamp: Stamp,
    /// By slot, as `rises` is.
    values: Vec<NetValues>,
    rises: Vec<u64>,
    /// The slots that have changed in this step, some perhaps twice.
    touched: Vec<usize>,
}

impl Census {
    fn close_step(&mut self) {
        for slot in self.touched.drain(..) {
            let net = &mut self.values[slot];
            self.rises[slot] +=
                u64::from(net.before_step == Value::Zero && net.latest == Value::One);
            net.before_step = net.latest;
        }
    }
}

impl Changes for Census {
    fn stamp(&mut self, stamp: Stamp) -> Result<()> {
        if stamp < self.stamp {
            return Err(backwards(self.stamp, stamp));
        }
        if stamp > self.stamp {
            self.close_step();
        }
        self.stamp = stamp;
        Ok(())
    }

    fn scalar(&mut self, slot: usize, value: Value) {
        if self.touched.len() > 2 * self.values.len() {
            self.touched.sort_unstable();
            self.touched.dedup();
        }
        self.touched.push(slot);
        self.values[slot].latest = value;
    }

    fn vector(&mut self, slot: usize, digits: &[u8]) -> Result<()> {
        self.scalar(slot, Value::of_digits(digits, 0).unwrap_or(Value::Unknown));
        Ok(())
    }

    fn gap(&mut self) {
        self.values.fill(UNKNOWN);
    }
}

pub(super) fn count_rises(body: &Body, nets: &[u32]) -> Result<(Vec<u64>, End)> {
    let mut census = Census {
        stamp: Stamp::default(),
        values: vec![UNKNOWN; nets.len()],
        touched: Vec::new(),
        rises: vec![0; nets.len()],
    };
    let cut = scan_serially(body, nets, &mut census)?;
    census.close_step();
    let time = census.stamp.time;
    Ok((census.rises, End { time, cut }))
}

struct FirstTimes<'a> {
    times: Vec<Time>,
    source: &'a Source,
}

impl Changes for FirstTimes<'_> {
    fn stamp(&mut self, stamp: Stamp) -> Result<()> {
        self.times.push(stamp.time);
        if self.times.len() == 2 {
            self.source.hurry();
        }
        if self.times.len() < LOOK_AHEAD {
            Ok(())
        } else {
            Err(Halt::Stopped)
        }
    }

    fn scalar(&mut self, _: usize, _: Value) {}

    fn vector(&mut self, _: usize, _: &[u8]) -> Result<()> {
        Ok(())
    }

    fn gap(&mut self) {}
}

/// The first time stamps, from which an analyzer's sample period can be inferred.
pub(super) fn first_times(body: &Body) -> Result<Vec<Time>> {
    let mut first = FirstTimes {
        times: Vec::new(),
        source: &body.source,
    };
    let scanned = scan_serially(body, &[], &mut first);
    let was_cut_short = body.source.relax();
    match scanned {
        Err(fault @ Halt::Failed { .. }) if !was_cut_short => Err(fault),
        _ => Ok(first.times),
    }
}
