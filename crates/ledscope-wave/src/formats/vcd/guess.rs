//! Scans the middle of a block before anything is known about the text that comes before it.
//!
//! The middle runs from the block's first time stamp line to its last line end. The guess is that it starts outside a
//! comment and at a new time. The pins start as *inherited*, which is written as both high and unknown, and get their
//! true levels once the earlier blocks are done.

use std::ops::Range;

use memchr::{memchr, memmem, memrchr};

use super::blocks::Block;
use super::pins::Pins;
use super::scanner::{LineScanner, Scratch, WINDOW};
use super::tokenizer::{Context, Tokenizer};
use crate::builder::{OpenStep, Stamp};
use crate::step::{Levels, Step};

/// After a window that the fast path has refused, this many go straight to the tokenizer.
const WINDOWS_BETWEEN_TRIES: u32 = 7;

/// What a block's middle holds if the guess is right. Its closed steps stay with the [`Guesser`].
pub(super) struct Guess {
    pub middle: Range<usize>,
    pub first_stamp: Stamp,
    /// The step that is open at the middle's end, and the context there.
    pub open: OpenStep,
    pub context: Context,
    /// The pins whose net has had a `z`, here or in this worker's earlier blocks.
    pub floated: u64,
}

/// One worker's means to guess.
pub(super) struct Guesser<'a> {
    tokenizer: Tokenizer<'a>,
    lines: Option<&'a LineScanner<'a>>,
    scratch: Box<Scratch>,
    pub pins: Pins<'a>,
}

impl<'a> Guesser<'a> {
    pub fn new(
        tokenizer: Tokenizer<'a>,
        lines: Option<&'a LineScanner<'a>>,
        pins: Pins<'a>,
    ) -> Self {
        Self {
            tokenizer,
            lines,
            scratch: Scratch::new(),
            pins,
        }
    }

    /// Appends the middle's steps to those of `pins`. `None` if the block has no middle, or if that has a fault.
    pub fn guess(&mut self, block: &Block) -> Option<Guess> {
        let bytes = block.bytes();
        let middle = memmem::find(bytes, b"\n#")? + 1..memrchr(b'\n', bytes)? + 1;
        let stamp_length = bytes
            .get(middle.clone())?
            .iter()
            .position(|&byte| byte <= b' ')?;
        let stamps = self.tokenizer.stamps;
        let first_stamp = stamps
            .parse(bytes, middle.start + 1, middle.start + stamp_length)
            .ok()?;

        let wired_pins = self.pins.selection.unknown.unknown;
        let inherited = Levels {
            high: wired_pins,
            unknown: wired_pins,
        };
        // The step before the first stamp is empty, and only has to be earlier.
        self.pins.open = OpenStep::new(Stamp::EARLIEST, inherited);
        let context = self.scan(block, middle.clone())?;
        Some(Guess {
            middle,
            first_stamp,
            open: self.pins.open,
            context,
            floated: self.pins.floated,
        })
    }

    /// Gives each window of whole lines to the fast path, or else to the tokenizer. Returns the context at the end.
    fn scan(&mut self, block: &Block, middle: Range<usize>) -> Option<Context> {
        let mut context = Context::Neutral;
        let mut windows_until_try = 0u32;
        let mut start = middle.start;
        while start < middle.end {
            let end = start + window_length(&block.bytes()[start..middle.end])?;
            let may_try =
                windows_until_try == 0 && context == Context::Neutral && end - start <= WINDOW;
            if !(may_try && self.scan_fast(block, start..end)) {
                self.tokenizer
                    .scan(block.padded(), start..end, &mut context, &mut self.pins)
                    .ok()?;
                windows_until_try = if may_try {
                    WINDOWS_BETWEEN_TRIES
                } else {
                    windows_until_try.saturating_sub(1)
                };
            }
            start = end;
        }
        Some(context)
    }

    fn scan_fast(&mut self, block: &Block, range: Range<usize>) -> bool {
        match (self.lines, block.padded()[range.start..].first_chunk()) {
            (Some(lines), Some(window)) => {
                lines.scan(window, range.len(), &mut self.scratch, &mut self.pins)
            }
            _ => false,
        }
    }
}

/// The length of as many whole lines as fit a window, or of the first line if it does not fit.
fn window_length(text: &[u8]) -> Option<usize> {
    let window = &text[..text.len().min(WINDOW)];
    let last_feed = memrchr(b'\n', window).or_else(|| memchr(b'\n', text))?;
    Some(last_feed + 1)
}

/// Gives the inherited pins of `guessed` the levels that they have in `earlier`.
pub(super) fn inherit(guessed: Levels, earlier: Levels) -> Levels {
    let own_pins = !(guessed.high & guessed.unknown);
    Levels {
        high: guessed.high & (own_pins | earlier.high),
        unknown: guessed.unknown & (own_pins | earlier.unknown),
    }
}

/// Fills in the inherited levels of `steps[first..]`, and drops the steps that turn out to change nothing.
pub(super) fn settle(steps: &mut Vec<Step>, first: usize, earlier: Levels) {
    let mut before = earlier;
    let mut redundant = Vec::new();
    for (at, step) in steps.iter_mut().enumerate().skip(first) {
        let guessed = step.levels();
        let levels = inherit(guessed, earlier);
        *step = step.with_levels(levels);
        if levels == before && !step.is_gap() {
            redundant.push(at);
        }
        // Every pin has been set, so the later steps inherit nothing.
        if guessed == levels {
            break;
        }
        before = levels;
    }
    for at in redundant.into_iter().rev() {
        steps.remove(at);
    }
}
