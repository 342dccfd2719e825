//! Joins the blocks in their order: scans the few bytes around each cut with the true state, and either adopts a
//! worker's [`Guess`] or scans its block again.

use super::body::Body;
use super::changes::Changes;
use super::guess::{Guess, Head, Middle, inherit, settle};
use super::pins::Pins;
use super::recording::Checkpoint;
use super::seam::Seam;
use super::tokenizer::{Context, Tokenizer};
use crate::builder::{Consumer, OpenStep};
use crate::error::{Halt, Result};
use crate::reader::End;
use crate::selection::Selection;
use crate::step::{Batch, Levels, Step};

/// Places kept free before a worker's own steps, for those that end at the cut. There are seldom more.
pub(super) const LEADING_ROOM: usize = 2;

/// The true state, which passes from block to block.
pub(super) struct Joiner<'a> {
    seam: Seam<'a>,
    pins: Pins<'a>,
    /// A block that ends with a line also ends a step.
    closes_at_line_end: bool,
    blocks: u64,
    fault: Option<Halt>,
}

/// What makes a batch of a worker's guessed steps.
pub(super) struct Joint {
    /// The levels before the batch.
    pub before: Levels,
    /// The levels that the guess inherits; `None` if it is not used.
    inherited: Option<Levels>,
    leading: Vec<Step>,
    trailing: Vec<Step>,
}

impl<'a> Joiner<'a> {
    pub fn new(
        body: &'a Body,
        tokenizer: Tokenizer<'a>,
        selection: &'a Selection,
        start: Checkpoint,
    ) -> Self {
        let mut pins = Pins::new(selection, &body.ids);
        pins.open = start.open;
        pins.floated = start.floated;
        Self {
            seam: Seam::new(body, tokenizer, start.seam),
            pins,
            closes_at_line_end: body.lines_are_steps && body.source.live,
            blocks: 0,
            fault: None,
        }
    }

    pub fn has_failed(&self) -> bool {
        self.fault.is_some()
    }

    /// `None` after a fault.
    pub fn checkpoint(&self) -> Option<Checkpoint> {
        if self.has_failed() {
            return None;
        }
        Some(Checkpoint {
            seam: self.seam.at.clone(),
            open: self.pins.open,
            floated: self.pins.floated,
        })
    }

    /// Takes the next block. `None` if an earlier one had a fault.
    pub fn join(&mut self, bytes: Result<&[u8]>, guess: Guess) -> Option<Joint> {
        if self.has_failed() {
            return None;
        }
        self.blocks += 1;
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

    /// Scans what the guess left out. Returns the levels that its middle inherits, or `None` if that is not used.
    fn scan_around(&mut self, bytes: &[u8], guess: Guess) -> Result<Option<Levels>> {
        self.pins.floated |= guess.floated;
        let mut done = 0;
        if let Some(head) = guess.head {
            self.seam.feed(&bytes[..head.range.start], &mut self.pins)?;
            done = head.range.start;
            if self.seam.at.context == Context::Neutral {
                done = head.range.end;
                self.adopt_head(bytes, head);
            }
        }
        if let Some(middle) = guess.middle {
            self.seam
                .feed(&bytes[done..middle.range.start], &mut self.pins)?;
            done = middle.range.start;
            if self.seam.at.context == Context::Neutral && middle.first_stamp > self.pins.open.stamp
            {
                return self.adopt_middle(bytes, middle).map(Some);
            }
        }
        self.seam.feed(&bytes[done..], &mut self.pins)?;
        Ok(None)
    }

    fn adopt_head(&mut self, bytes: &[u8], head: Head) {
        self.pins.open.levels = inherit(head.levels, self.pins.open.levels);
        self.seam.skip(&bytes[head.range], Context::Neutral);
    }

    /// Returns the levels that it inherits.
    fn adopt_middle(&mut self, bytes: &[u8], middle: Middle) -> Result<Levels> {
        self.pins.stamp(middle.first_stamp)?;
        let earlier = self.pins.open.levels;
        self.pins.open = OpenStep {
            levels: inherit(middle.open.levels, earlier),
            closed: inherit(middle.open.closed, earlier),
            ..middle.open
        };
        self.seam.skip(&bytes[middle.range.clone()], middle.context);
        self.seam.hold(&bytes[middle.range.end..]);
        Ok(earlier)
    }

    /// Delivers the last step. The first block was the batch with the number `first_batch`.
    pub fn finish(mut self, first_batch: u64, consumer: Consumer<'_>) -> Result<End> {
        if let Some(fault) = self.fault {
            return Err(fault);
        }
        let before = self.pins.open.closed;
        let cut = self.seam.finish(&mut self.pins)?;
        self.pins.open.close(&mut self.pins.steps);
        if consumer(Batch::new(
            first_batch + self.blocks,
            before,
            &self.pins.steps,
        ))
        .is_break()
        {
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
    pub fn complete(self, guessed: &mut Vec<Step>) -> &[Step] {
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
