//! Merges the chains of the probed nets into steps, a window of times at a time.

use std::slice;

use super::block::{Times, ValueBlock};
use super::bytes::damaged;
use super::chain::Chain;
use super::layout::{Blackout, Block, Fst};
use crate::builder::{OpenStep, Stamp};
use crate::error::Result;
use crate::selection::{Selection, Target};
use crate::step::{Levels, Step};

/// Few enough that a window's writes stay in the first-level cache.
const WINDOW_TIMES: usize = 1024;

/// What the changes at one time do.
#[derive(Clone, Copy, Default)]
struct Write {
    pins: u64,
    levels: Levels,
}

/// The value block that is being read.
struct Current<'a> {
    times: Times,
    /// The place of the next time.
    place: u64,
    chains: Vec<(Chain, &'a Target)>,
}

pub(super) struct Decoder<'a> {
    selection: &'a Selection,
    blocks: slice::Iter<'a, Block>,
    current: Option<Current<'a>>,
    is_first_block: bool,
    /// By time in the window.
    writes: Vec<Write>,
    pub timeline: Timeline<'a>,
}

impl<'a> Decoder<'a> {
    pub fn new(fst: &'a Fst, selection: &'a Selection) -> Self {
        Self {
            selection,
            blocks: fst.layout.values.iter(),
            current: None,
            is_first_block: true,
            writes: vec![Write::default(); WINDOW_TIMES],
            timeline: Timeline {
                fst,
                unknown: selection.unknown,
                open: OpenStep::new(Stamp::EARLIEST, selection.unknown),
                blackouts: &fst.layout.blackouts,
                off_at: None,
                last_ticks: 0,
            },
        }
    }

    /// Appends some steps. Returns false once it has appended the last.
    pub fn advance(&mut self, steps: &mut Vec<Step>) -> Result<bool> {
        if let Some(current) = &mut self.current
            && current.times.left > 0
        {
            let count = current.times.left.min(WINDOW_TIMES as u64) as usize;
            current.read_window(&mut self.writes[..count], &mut self.timeline, steps)?;
        } else if let Some(block) = self.blocks.next() {
            self.start_block(block, steps)?;
        } else {
            self.timeline.finish(steps)?;
            return Ok(false);
        }
        Ok(true)
    }

    fn start_block(&mut self, block: &Block, steps: &mut Vec<Step>) -> Result<()> {
        let Selection { nets, targets, .. } = self.selection;
        let block = ValueBlock::read(self.timeline.fst, block)?;
        // A later block's first values repeat what the changes before it have left.
        if std::mem::take(&mut self.is_first_block) {
            let mut write = Write::default();
            block.first_values(nets, |slot, digits| {
                write.add(&targets[slot], targets[slot].levels_of_digits(digits));
            })?;
            self.timeline.write(block.start_ticks, write, steps)?;
        }
        let mut chains = Vec::new();
        for (&net, target) in nets.iter().zip(targets) {
            if let Some(chain) = block.chain(net)? {
                chains.push((chain, target));
            }
        }
        self.current = Some(Current {
            times: block.times()?,
            place: 0,
            chains,
        });
        Ok(())
    }
}

impl Write {
    #[inline(always)]
    fn add(&mut self, target: &Target, levels: Levels) {
        self.pins |= target.pins;
        self.levels = self.levels.with(target.pins, levels);
    }
}

impl Current<'_> {
    /// Takes as many times as there are `writes`, which are empty before and after.
    fn read_window(
        &mut self,
        writes: &mut [Write],
        timeline: &mut Timeline<'_>,
        steps: &mut Vec<Step>,
    ) -> Result<()> {
        let start = self.place;
        self.place += writes.len() as u64;
        for (chain, target) in &mut self.chains {
            while chain.place < self.place {
                let write = &mut writes[(chain.place - start) as usize];
                write.add(target, chain.take(target)?);
            }
        }
        let mut ticks = timeline.last_ticks;
        for write in writes {
            ticks = self.times.next()?;
            if write.pins != 0 {
                timeline.write(ticks, std::mem::take(write), steps)?;
            }
        }
        timeline.last_ticks = timeline.last_ticks.max(ticks);
        Ok(())
    }
}

/// Puts writes and blackouts in the order of their times.
pub(super) struct Timeline<'a> {
    fst: &'a Fst,
    unknown: Levels,
    pub open: OpenStep,
    /// Those still to come.
    blackouts: &'a [Blackout],
    /// When the blackout started, during one.
    off_at: Option<u64>,
    /// The latest time that has been read.
    pub last_ticks: u64,
}

impl Timeline<'_> {
    #[inline(always)]
    fn write(&mut self, ticks: u64, write: Write, steps: &mut Vec<Step>) -> Result<()> {
        if self
            .blackouts
            .first()
            .is_some_and(|next| next.ticks <= ticks)
        {
            self.pass_blackouts(ticks, steps)?;
        }
        let stamp = self.fst.stamp(ticks)?;
        if stamp < self.open.stamp {
            return Err(damaged("its times run backwards"));
        }
        self.open.advance(stamp, steps)?;
        // Icarus writes a step's last changes after its `$dumpoff`.
        if self.off_at != Some(ticks) {
            self.open.levels = self.open.levels.with(write.pins, write.levels);
        }
        Ok(())
    }

    #[cold]
    fn pass_blackouts(&mut self, up_to_ticks: u64, steps: &mut Vec<Step>) -> Result<()> {
        while let Some((blackout, later)) = self.blackouts.split_first()
            && blackout.ticks <= up_to_ticks
        {
            self.blackouts = later;
            self.off_at = blackout.starts.then_some(blackout.ticks);
            if blackout.starts {
                let stamp = self.fst.stamp(blackout.ticks)?;
                self.open.advance(stamp.max(self.open.stamp), steps)?;
                self.open.break_off(self.unknown);
            }
        }
        Ok(())
    }

    fn finish(&mut self, steps: &mut Vec<Step>) -> Result<()> {
        self.pass_blackouts(self.last_ticks, steps)?;
        self.open.close(steps);
        Ok(())
    }
}
