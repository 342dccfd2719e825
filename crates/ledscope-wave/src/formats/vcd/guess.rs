//! Scans a block before anything is known about the text that comes before it.
//!
//! ```text
//! 01 %⏎ 1!⏎0"⏎ #50⏎0!⏎#60⏎1!⏎ b10
//!       head   middle
//! ```
//!
//! The guess is that both parts start outside a comment, and the middle at a new time. In each the pins start as
//! *inherited*, which is written as both high and unknown, and get their true levels once the earlier text is done.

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

/// What a block's whole lines hold if the guess is right. A part is `None` if it is missing or has a fault.
#[derive(Default)]
pub(super) struct Guess {
    pub head: Option<Head>,
    pub middle: Option<Middle>,
    /// The pins whose net has had a `z`, here or in this worker's earlier blocks.
    pub floated: u64,
}

/// The lines before the first time stamp. In a large design one step can fill several blocks.
pub(super) struct Head {
    pub range: Range<usize>,
    pub levels: Levels,
}

/// The lines from the first time stamp on. Its closed steps stay with the [`Guesser`].
pub(super) struct Middle {
    pub range: Range<usize>,
    pub first_stamp: Stamp,
    /// The step that is open at its end, and the context there.
    pub open: OpenStep,
    pub context: Context,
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

    /// Appends the middle's steps to those of `pins`.
    pub fn guess(&mut self, block: &Block) -> Guess {
        let bytes = block.bytes();
        let (Some(first_feed), Some(last_feed)) = (memchr(b'\n', bytes), memrchr(b'\n', bytes))
        else {
            return Guess::default();
        };
        let feed_before_stamp = memmem::find(bytes, b"\n#").unwrap_or(last_feed);
        Guess {
            head: self.head(block, first_feed + 1..feed_before_stamp + 1),
            middle: self.middle(block, feed_before_stamp + 1..last_feed + 1),
            floated: self.pins.floated,
        }
    }

    fn head(&mut self, block: &Block, range: Range<usize>) -> Option<Head> {
        let earlier_steps = self.pins.steps.len();
        let context = self.scan(block, range.clone());
        self.pins.steps.truncate(earlier_steps);
        let open = self.pins.open;
        // A time can also stand in mid-line.
        let has_only_changes =
            context? == Context::Neutral && open.stamp == Stamp::EARLIEST && !open.gap;
        has_only_changes.then_some(Head {
            range,
            levels: open.levels,
        })
    }

    fn middle(&mut self, block: &Block, range: Range<usize>) -> Option<Middle> {
        let bytes = block.bytes();
        let stamp_end = range.start + bytes[range.clone()].iter().position(|&byte| byte <= b' ')?;
        let first_stamp = self
            .tokenizer
            .stamps
            .parse(bytes, range.start + 1, stamp_end)
            .ok()?;
        let context = self.scan(block, range.clone())?;
        Some(Middle {
            range,
            first_stamp,
            open: self.pins.open,
            context,
        })
    }

    /// Gives each window of whole lines to the fast path, or else to the tokenizer. Returns the context at the end.
    fn scan(&mut self, block: &Block, lines: Range<usize>) -> Option<Context> {
        let wired_pins = self.pins.selection.unknown.unknown;
        let inherited = Levels {
            high: wired_pins,
            unknown: wired_pins,
        };
        // The open step only has to be earlier than the first stamp.
        self.pins.open = OpenStep::new(Stamp::EARLIEST, inherited);
        let mut context = Context::Neutral;
        let mut windows_until_try = 0u32;
        let mut start = lines.start;
        while start < lines.end {
            let end = start + window_length(&block.bytes()[start..lines.end])?;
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
