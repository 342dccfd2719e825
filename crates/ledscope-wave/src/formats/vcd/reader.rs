//! Reads a VCD's body in blocks, on several threads.
//!
//! Each worker takes a block and makes a [`Guess`] of its middle. Then, in the blocks' order, it scans the few bytes
//! around the cut with the true state, and either adopts its guess or scans the block again.

use std::sync::atomic::{AtomicBool, Ordering};

use super::blocks::{Block, Blocks};
use super::body::Body;
use super::census;
use super::changes::Changes;
use super::guess::{Guess, Guesser, inherit, settle};
use super::ids::Ids;
use super::pins::Pins;
use super::scanner::LineScanner;
use super::seam::Seam;
use super::stamps::Stamps;
use super::tokenizer::{Context, Tokenizer};
use crate::builder::{Consumer, OpenStep};
use crate::error::{Halt, Result};
use crate::reader::{End, Pass, Reader};
use crate::selection::Selection;
use crate::step::{Batch, Levels, Step};
use crate::time::Time;
use crate::turnstile::Turnstile;

/// Places kept free before a worker's own steps, for those that end at the cut. There are seldom more.
const LEADING_ROOM: usize = 2;
/// More threads than this would spend memory on waiting.
const MAX_WORKERS: usize = 32;

impl Reader for Body {
    fn read(&self, pass: Pass<'_>) -> Result<End> {
        let selection = Selection::new(pass.probes);
        let slots = self.ids.select(&selection.nets);
        let tokenizer = Tokenizer {
            slots: &slots,
            stamps: Stamps::new(self.ticks),
        };
        let work = Work {
            selection: &selection,
            ids: &self.ids,
            tokenizer,
            lines: LineScanner::new(&self.ids, &selection, tokenizer.stamps),
            blocks: Blocks::new(self, pass.chunk_bytes)?,
            joiner: Turnstile::new(Joiner {
                seam: Seam::new(self, tokenizer),
                pins: Pins::new(&selection, &self.ids),
                closes_at_line_end: self.lines_are_steps && self.source.live,
                batches: 0,
                fault: None,
            }),
            consumer: pass.consumer,
            has_failed: AtomicBool::new(false),
            is_stopped: AtomicBool::new(false),
        };
        let workers = work.blocks.useful_workers().min(MAX_WORKERS);
        pass.run_workers(workers, || work.take_blocks());
        if work.is_stopped.into_inner() {
            return Err(Halt::Stopped);
        }
        work.joiner.into_inner().finish(pass.consumer)
    }

    fn counts_rises_in_one_pass(&self) -> bool {
        true
    }

    fn count_rises(&self, nets: &[u32]) -> Result<(Vec<u64>, End)> {
        census::count_rises(self, nets)
    }
}

/// What the workers of one pass share.
struct Work<'a> {
    selection: &'a Selection,
    ids: &'a Ids,
    tokenizer: Tokenizer<'a>,
    lines: Option<LineScanner>,
    blocks: Blocks<'a>,
    joiner: Turnstile<Joiner<'a>>,
    consumer: Consumer<'a>,
    has_failed: AtomicBool,
    /// The consumer has seen enough.
    is_stopped: AtomicBool,
}

impl Work<'_> {
    /// One worker's loop. Each block becomes the batch with its number.
    fn take_blocks(&self) {
        let mut block = Block::default();
        let mut guesser = Guesser::new(
            self.tokenizer,
            self.lines.as_ref(),
            Pins::new(self.selection, self.ids),
        );
        let filler = Step::new(Time::ZERO, self.selection.unknown);
        while !self.has_failed.load(Ordering::Relaxed)
            && !self.is_stopped.load(Ordering::Relaxed)
            && let Some((number, filled)) = self.blocks.fill(&mut block)
        {
            guesser.pins.steps.clear();
            guesser.pins.steps.resize(LEADING_ROOM, filler);
            let guess = guesser.guess(&block);
            let joint = self.joiner.pass(number, |joiner| {
                let joint = joiner.join(filled.map(|()| block.bytes()), guess);
                self.has_failed
                    .store(joiner.fault.is_some(), Ordering::Relaxed);
                joint
            });
            let Some(joint) = joint else {
                break;
            };
            let before = joint.before;
            let steps = joint.complete(&mut guesser.pins.steps);
            if (self.consumer)(Batch::new(number, before, steps)).is_break() {
                self.is_stopped.store(true, Ordering::Relaxed);
            }
        }
    }
}

/// The true state, which passes from block to block.
struct Joiner<'a> {
    seam: Seam<'a>,
    pins: Pins<'a>,
    /// A block that ends with a line also ends a step.
    closes_at_line_end: bool,
    batches: u64,
    fault: Option<Halt>,
}

/// What makes a batch of a worker's guessed steps.
struct Joint {
    /// The levels before the batch.
    before: Levels,
    /// The levels that the guess inherits; `None` if it is not used.
    inherited: Option<Levels>,
    leading: Vec<Step>,
    trailing: Vec<Step>,
}

impl Joiner<'_> {
    /// Takes the next block. `None` if an earlier one had a fault.
    fn join(&mut self, bytes: Result<&[u8]>, guess: Option<Guess>) -> Option<Joint> {
        if self.fault.is_some() {
            return None;
        }
        self.batches += 1;
        let before = self.pins.open.closed;
        let ends_line = bytes.as_ref().is_ok_and(|bytes| bytes.ends_with(b"\n"));
        let mut inherited = None;
        let mut trailing = Vec::new();
        match bytes.and_then(|bytes| self.scan_around(bytes, guess)) {
            Ok(levels) => {
                inherited = levels;
                if self.closes_at_line_end && ends_line {
                    self.pins.open.close(&mut trailing);
                }
            }
            // The steps before a fault are still delivered, wherever the block happens to start.
            Err(fault) => self.fault = Some(fault),
        }
        Some(Joint {
            before,
            inherited,
            leading: std::mem::take(&mut self.pins.steps),
            trailing,
        })
    }

    /// Scans what the guess left out. Returns the levels that it inherits, or `None` if it is not used.
    fn scan_around(&mut self, bytes: &[u8], guess: Option<Guess>) -> Result<Option<Levels>> {
        let Some(guess) = guess else {
            self.seam.feed(bytes, &mut self.pins)?;
            return Ok(None);
        };
        let middle = guess.middle;
        self.seam.feed(&bytes[..middle.start], &mut self.pins)?;
        let was_right =
            self.seam.context == Context::Neutral && guess.first_stamp > self.pins.open.stamp;
        if !was_right {
            self.seam.feed(&bytes[middle.start..], &mut self.pins)?;
            return Ok(None);
        }
        self.pins.stamp(guess.first_stamp)?;
        let earlier = self.pins.open.levels;
        self.pins.open = OpenStep {
            levels: inherit(guess.open.levels, earlier),
            closed: inherit(guess.open.closed, earlier),
            ..guess.open
        };
        self.seam.skip(&bytes[middle.clone()], guess.context);
        self.seam.hold(&bytes[middle.end..]);
        Ok(Some(earlier))
    }

    /// Delivers the last step.
    fn finish(mut self, consumer: Consumer<'_>) -> Result<End> {
        if let Some(fault) = self.fault {
            return Err(fault);
        }
        let before = self.pins.open.closed;
        let cut = self.seam.finish(&mut self.pins)?;
        self.pins.open.close(&mut self.pins.steps);
        if consumer(Batch::new(self.batches, before, &self.pins.steps)).is_break() {
            return Err(Halt::Stopped);
        }
        Ok(End {
            time: self.pins.open.stamp.time,
            cut,
        })
    }
}

impl Joint {
    /// The batch's steps. `guessed` starts with [`LEADING_ROOM`] free places, so that the rest need not move.
    fn complete(self, guessed: &mut Vec<Step>) -> &[Step] {
        match self.inherited {
            Some(earlier) => settle(guessed, LEADING_ROOM, earlier),
            None => guessed.truncate(LEADING_ROOM),
        }
        let first = LEADING_ROOM.saturating_sub(self.leading.len());
        guessed.splice(first..LEADING_ROOM, self.leading);
        guessed.extend(self.trailing);
        &guessed[first..]
    }
}
