//! Counts the rising edges of any number of nets in one pass, chain by chain.
//!
//! Only a step's last value counts, and a blackout makes every net unknown. Both depend on the times, so each block's
//! times are read once, to learn which step each of them belongs to.

use rustc_hash::FxHashMap;

use super::block::ValueBlock;
use super::bytes::damaged;
use super::chain::{Chain, ENDED};
use super::layout::{Blackout, Fst};
use crate::error::Result;
use crate::reader::End;
use crate::step::Value;

/// Writers repeat a time once or twice in a block, if at all.
const MAX_REPEATED_TIMES: usize = 4 << 20;

/// A net's values around its latest change.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct Net {
    /// The number of that change's step.
    step: u64,
    before_step: Value,
    latest: Value,
}

impl Net {
    const UNKNOWN: Self = Self {
        step: 0,
        before_step: Value::Unknown,
        latest: Value::Unknown,
    };

    fn rises(self) -> u64 {
        u64::from(self.before_step == Value::Zero && self.latest == Value::One)
    }
}

/// A step in which a blackout starts.
struct Gap {
    step: u64,
    /// It starts at the step's own time and outlasts it, so the step's changes do not count.
    hides_changes: bool,
}

/// Numbers the steps, each of which is one time.
struct Steps<'a> {
    /// Those still to come.
    blackouts: &'a [Blackout],
    gaps: Vec<Gap>,
    last_ticks: u64,
    last_step: u64,
    /// The last step before the current block.
    before_block: u64,
    /// The places in the current block whose time repeats the one before.
    repeats: Vec<u64>,
}

impl Steps<'_> {
    fn read_times(&mut self, block: &ValueBlock<'_>) -> Result<()> {
        self.before_block = self.last_step;
        self.repeats.clear();
        let mut times = block.times()?;
        for place in 0..block.time_count {
            let ticks = times.next()?;
            if ticks > self.last_ticks {
                self.last_step += 1;
                self.last_ticks = ticks;
            } else if self.repeats.len() < MAX_REPEATED_TIMES {
                self.repeats.push(place);
            } else {
                return Err(damaged("its times do not advance"));
            }
            self.pass_blackouts();
        }
        Ok(())
    }

    fn pass_blackouts(&mut self) {
        while let Some((blackout, later)) = self.blackouts.split_first()
            && blackout.ticks <= self.last_ticks
        {
            self.blackouts = later;
            if blackout.starts {
                let ends_at_once = later
                    .first()
                    .is_some_and(|next| next.ticks == blackout.ticks);
                self.gaps.push(Gap {
                    step: self.last_step,
                    hides_changes: blackout.ticks == self.last_ticks && !ends_at_once,
                });
            }
        }
    }

    /// Takes `net` through a chain of the current block, and returns the rises of the steps that this closes.
    fn follow(&self, mut chain: Chain, net: &mut Net) -> Result<u64> {
        let mut rises = 0;
        let mut repeats = 0;
        let mut gaps = self.gaps.partition_point(|gap| gap.step <= net.step);
        while chain.place != ENDED {
            while self
                .repeats
                .get(repeats)
                .is_some_and(|&place| place <= chain.place)
            {
                repeats += 1;
            }
            let step = self.before_block + chain.place + 1 - repeats as u64;
            if step != net.step {
                rises += net.rises();
                net.step = step;
                net.before_step = net.latest;
            }
            while self.gaps.get(gaps).is_some_and(|gap| gap.step <= step) {
                gaps += 1;
                *net = Net {
                    step,
                    ..Net::UNKNOWN
                };
            }
            let value = chain.take_bit()?;
            let is_hidden = self.gaps[..gaps]
                .last()
                .is_some_and(|gap| gap.step == step && gap.hides_changes);
            if !is_hidden {
                net.latest = value;
            }
        }
        Ok(rises)
    }
}

pub(super) fn count_rises(fst: &Fst, nets: &[u32]) -> Result<(Vec<u64>, End)> {
    let mut states = vec![Net::UNKNOWN; nets.len()];
    let mut rises = vec![0; nets.len()];
    let mut steps = Steps {
        blackouts: &fst.layout.blackouts,
        gaps: Vec::new(),
        last_ticks: 0,
        last_step: 0,
        before_block: 0,
        repeats: Vec::new(),
    };
    for (number, block) in fst.layout.values.iter().enumerate() {
        let block = ValueBlock::read(fst, block)?;
        if number == 0 {
            steps.last_ticks = block.start_ticks;
            block.first_values(nets, |slot, digits| {
                states[slot].latest = Value::of_digits(digits, 0).unwrap_or(Value::Unknown);
            })?;
        }
        steps.read_times(&block)?;
        // A clock that reaches a thousand modules is one chain, and is followed once.
        let mut followed = FxHashMap::default();
        for (slot, &net) in nets.iter().enumerate() {
            if fst.width(net) != Some(1) {
                continue;
            }
            let key = (block.chain_number(net), states[slot]);
            if let Some(&(after, count)) = followed.get(&key) {
                states[slot] = after;
                rises[slot] += count;
            } else if let Some(chain) = block.chain(net)? {
                let count = steps.follow(chain, &mut states[slot])?;
                rises[slot] += count;
                followed.insert(key, (states[slot], count));
            }
        }
    }
    for (count, state) in rises.iter_mut().zip(states) {
        *count += state.rises();
    }
    Ok((rises, fst.end(steps.last_ticks)?))
}
