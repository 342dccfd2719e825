//! Reads a VCD's body in blocks, on several threads.
//!
//! A worker scans its block from the first time stamp line to the last line end, guessing that this starts outside a
//! comment and at a new time, and without knowing the pins' levels. Then, in the blocks' order, it scans the few
//! bytes around the cut with the true state, and either adopts its guess or scans the block again.

use std::ops::Range;
use std::sync::atomic::{AtomicBool, Ordering};

use memchr::memmem;

use super::blocks::{Block, Blocks};
use super::census;
use super::ids::Ids;
use super::lines::{Lines, Scratch};
use super::pins::{self, Pins};
use super::scan::{Changes, Context, Scanner};
use super::seam::Seam;
use super::stamps::{Stamps, Ticks};
use super::vector::WINDOW;
use crate::builder::{OpenStep, Stamp};
use crate::error::{Halt, Result};
use crate::reader::{CHUNK_BYTES, Cut, End, Pass, Reader};
use crate::source::Source;
use crate::step::{Batch, Levels, Step};
use crate::turnstile::Turnstile;

/// Steps that end at a cut go before a worker's own. There are seldom more than this.
const ROOM: usize = 2;
/// More threads than this would spend memory on waiting.
const MAX_WORKERS: usize = 32;

pub(super) struct Body {
    pub source: Source,
    pub ids: Ids,
    pub ticks: Ticks,
    pub offset: u64,
    pub line: u64,
    /// Each line is a whole step, so a live one need not wait for the next time.
    pub lines_are_steps: bool,
}

impl Body {
    pub fn scan_serially(&self, nets: &[u32], changes: &mut impl Changes) -> Result<Option<Cut>> {
        let slots = self.ids.select(nets);
        let mut seam = Seam::new(
            self,
            Scanner {
                slots: &slots,
                stamps: Stamps::new(self.ticks),
            },
        );
        let (blocks, mut block) = (Blocks::new(self, CHUNK_BYTES)?, Block::default());
        while let Some((_, filled)) = blocks.fill(&mut block) {
            filled?;
            seam.feed(block.bytes(), changes)?;
        }
        seam.finish(changes)
    }
}

/// What passes from block to block.
struct Ordered<'a> {
    seam: Seam<'a>,
    pins: Pins<'a>,
    batches: u64,
    halt: Option<Halt>,
}

/// A worker's scan of the middle of its block.
struct Guess {
    range: Range<usize>,
    first: Stamp,
    context: Context,
}

/// Pins both high and unknown stand for "as before this block".
fn inherit(levels: Levels, from: Levels) -> Levels {
    let pins = levels.high & levels.unknown;
    Levels {
        high: levels.high & (!pins | from.high),
        unknown: levels.unknown & (!pins | from.unknown),
    }
}

/// After a window that the fast path has refused, this many go straight to the tokenizer.
const WINDOWS_BETWEEN_TRIES: u32 = 7;

fn guess(
    scanner: Scanner<'_>,
    lines: Option<&Lines>,
    scratch: &mut Scratch,
    block: &Block,
    pins: &mut Pins<'_>,
) -> Option<Guess> {
    let bytes = block.bytes();
    let range = memmem::find(bytes, b"\n#")? + 1..memchr::memrchr(b'\n', bytes)? + 1;
    let digits = bytes
        .get(range.clone())?
        .iter()
        .position(|&byte| byte <= b' ')?;
    let first = scanner
        .stamps
        .parse(bytes, range.start + 1, range.start + digits)
        .ok()?;
    let inherited = Levels {
        high: pins.unknown.unknown,
        ..pins.unknown
    };
    // The step before the first stamp is empty, and only has to be earlier.
    pins.open = OpenStep::new(Stamp::EARLIEST, inherited);
    let (mut context, mut start, mut pause) = (Context::Neutral, range.start, 0);
    while start < range.end {
        let whole_lines = memchr::memrchr(b'\n', &bytes[start..range.end.min(start + WINDOW)])
            .map(|last| last + 1);
        let end =
            start + whole_lines.or_else(|| Some(memchr::memchr(b'\n', &bytes[start..])? + 1))?;
        let tried = lines
            .zip(whole_lines)
            .filter(|_| pause == 0 && context == Context::Neutral);
        if !tried.is_some_and(|(lines, length)| {
            block.padded()[start..]
                .first_chunk()
                .is_some_and(|window| lines.scan(window, length, scratch, pins))
        }) {
            scanner
                .scan(block.padded(), start, end, &mut context, pins)
                .ok()?;
            pause = if tried.is_some() {
                WINDOWS_BETWEEN_TRIES
            } else {
                pause.saturating_sub(1)
            };
        }
        start = end;
    }
    Some(Guess {
        range,
        first,
        context,
    })
}

impl Ordered<'_> {
    /// Scans what the guess left out. Returns the levels that it inherits, or `None` if it was not used.
    fn join(
        &mut self,
        bytes: &[u8],
        guess: Option<Guess>,
        guessed: OpenStep,
    ) -> Result<Option<Levels>> {
        let Some(Guess {
            range,
            first,
            context,
        }) = guess
        else {
            return self.seam.feed(bytes, &mut self.pins).map(|()| None);
        };
        self.seam.feed(&bytes[..range.start], &mut self.pins)?;
        if self.seam.context != Context::Neutral || first <= self.pins.open.stamp {
            return self
                .seam
                .feed(&bytes[range.start..], &mut self.pins)
                .map(|()| None);
        }
        self.pins.stamp(first)?;
        let from = self.pins.open.levels;
        self.pins.open = OpenStep {
            levels: inherit(guessed.levels, from),
            closed: inherit(guessed.closed, from),
            ..guessed
        };
        self.seam.skip(&bytes[range.clone()], context);
        self.seam.hold(&bytes[range.end..]);
        Ok(Some(from))
    }
}

/// Fills in inherited levels, and drops the steps that turn out to change nothing.
fn settle(steps: &mut Vec<Step>, from: Levels) {
    let (mut before, mut redundant) = (from, Vec::new());
    for (at, step) in steps.iter_mut().enumerate().skip(ROOM) {
        let guessed = step.levels();
        let levels = inherit(guessed, from);
        *step = step.with_levels(levels);
        if levels == before && !step.is_gap() {
            redundant.push(at);
        }
        if guessed == levels {
            break;
        }
        before = levels;
    }
    for at in redundant.into_iter().rev() {
        steps.remove(at);
    }
}

impl Reader for Body {
    fn read(&self, pass: Pass<'_>) -> Result<End> {
        let (nets, targets) = pins::targets(pass.probes, &self.ids);
        let slots = self.ids.select(&nets);
        let scanner = Scanner {
            slots: &slots,
            stamps: Stamps::new(self.ticks),
        };
        let unknown = Levels::unknown_for(pass.probes);
        let new_pins = || Pins {
            targets: &targets,
            unknown,
            open: OpenStep::new(Stamp::default(), unknown),
            steps: Vec::new(),
        };
        let lines = Lines::new(&self.ids, &nets, &targets, unknown, scanner.stamps);
        let blocks = Blocks::new(self, pass.chunk_bytes)?;
        let ordered = Turnstile::new(Ordered {
            seam: Seam::new(self, scanner),
            pins: new_pins(),
            batches: 0,
            halt: None,
        });
        let (halted, stopped) = (AtomicBool::new(false), AtomicBool::new(false));

        let work = || {
            let (mut block, mut scratch, mut own) = (Block::default(), Scratch::new(), new_pins());
            while !halted.load(Ordering::Relaxed)
                && let Some((ticket, filled)) = blocks.fill(&mut block)
            {
                own.steps.clear();
                own.steps
                    .resize(ROOM, Step::new(crate::Time::ZERO, unknown));
                let guess = guess(scanner, lines.as_ref(), &mut scratch, &block, &mut own);
                let joined = ordered.pass(ticket, |ordered| {
                    if ordered.halt.is_some() {
                        return None;
                    }
                    let before = ordered.pins.open.closed;
                    // The steps before a fault are still delivered, wherever the block happens to start.
                    let inherited = filled
                        .and_then(|()| ordered.join(block.bytes(), guess, own.open))
                        .unwrap_or_else(|halt| {
                            ordered.halt = Some(halt);
                            halted.store(true, Ordering::Relaxed);
                            None
                        });
                    ordered.batches += 1;
                    let mut trailing = Vec::new();
                    if self.lines_are_steps
                        && self.source.live
                        && block.bytes().ends_with(b"\n")
                        && ordered.halt.is_none()
                    {
                        ordered.pins.open.close(&mut trailing);
                    }
                    Some((
                        before,
                        inherited,
                        std::mem::take(&mut ordered.pins.steps),
                        trailing,
                    ))
                });
                let Some((before, inherited, leading, trailing)) = joined else {
                    break;
                };
                match inherited {
                    Some(from) => settle(&mut own.steps, from),
                    None => own.steps.truncate(ROOM),
                }
                let first = ROOM.saturating_sub(leading.len());
                own.steps.splice(first..ROOM, leading);
                own.steps.extend(trailing);
                if (pass.consumer)(Batch::new(ticket, before, &own.steps[first..])).is_break() {
                    stopped.store(true, Ordering::Relaxed);
                    halted.store(true, Ordering::Relaxed);
                }
            }
        };
        match blocks.useful_workers().min(MAX_WORKERS) {
            workers if workers > 1 && pass.parallel => rayon::in_place_scope(|scope| {
                (1..workers.min(rayon::current_num_threads()))
                    .for_each(|_| scope.spawn(|_| work()));
                work();
            }),
            _ => work(),
        }

        let Ordered {
            seam,
            mut pins,
            batches,
            halt,
        } = ordered.into_inner();
        if let Some(halt) = stopped.into_inner().then_some(Halt::Stopped).or(halt) {
            return Err(halt);
        }
        let before = pins.open.closed;
        let cut = seam.finish(&mut pins)?;
        pins.open.close(&mut pins.steps);
        if (pass.consumer)(Batch::new(batches, before, &pins.steps)).is_break() {
            return Err(Halt::Stopped);
        }
        Ok(End {
            time: pins.open.stamp.time,
            cut,
        })
    }

    fn counts_rises_in_one_pass(&self) -> bool {
        true
    }

    fn count_rises(&self, nets: &[u32]) -> Result<(Vec<u64>, End)> {
        census::count_rises(self, nets)
    }
}
