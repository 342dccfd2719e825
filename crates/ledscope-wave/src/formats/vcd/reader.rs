//! Reads a VCD's body in blocks, on several threads.
//!
//! Each worker takes a block and makes a guess of what it holds. The [`Joiner`] then takes the blocks in their order.

use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Mutex, MutexGuard, PoisonError};

use super::blocks::{Block, Blocks, Bookmark};
use super::body::Body;
use super::census;
use super::guess::Guesser;
use super::joiner::{Joiner, LEADING_ROOM};
use super::pins::Pins;
use super::recording::Recording;
use super::scanner::LineScanner;
use super::stamps::Stamps;
use super::tokenizer::Tokenizer;
use crate::builder::Consumer;
use crate::error::{Halt, Result};
use crate::reader::{End, Pass, Reader};
use crate::selection::Selection;
use crate::step::{Batch, Levels, Probe, Step};
use crate::time::Time;
use crate::turnstile::Turnstile;

/// More threads than this would spend memory on waiting.
const MAX_WORKERS: usize = 32;
/// Such as one of all the signals that might be pins, and one of those that are.
const MAX_RECORDINGS: usize = 2;

pub(super) struct VcdReader {
    body: Body,
    memory: Mutex<Memory>,
}

/// What look-aheads have left for later passes.
#[derive(Default)]
struct Memory {
    /// The latest first.
    recordings: Vec<Recording>,
    bookmark: Option<Bookmark>,
}

impl VcdReader {
    pub fn new(body: Body) -> Self {
        Self {
            body,
            memory: Mutex::default(),
        }
    }

    fn memory(&self) -> MutexGuard<'_, Memory> {
        self.memory.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// The longest start of the body that is known for these probes. The last pass frees the recordings.
    fn recall(&self, probes: &[Probe], is_last_pass: bool) -> Recording {
        let mut memory = self.memory();
        let usable = memory
            .recordings
            .iter()
            .filter_map(|recording| recording.for_probes(probes));
        let longest = usable.max_by_key(Recording::bytes);
        if is_last_pass {
            memory.recordings.clear();
        }
        longest.unwrap_or_else(|| Recording::new(probes))
    }

    fn remember(&self, recording: Recording, bookmark: Option<Bookmark>) {
        let mut memory = self.memory();
        memory.recordings.insert(0, recording);
        memory.recordings.truncate(MAX_RECORDINGS);
        memory.bookmark = bookmark;
    }
}

/// Delivers recorded steps, and returns the number of batches.
fn replay(steps: &[Step], pass: Pass<'_>) -> Result<u64> {
    let mut before = Levels::unknown_for(pass.probes);
    let mut batches = 0;
    for steps in steps.chunks(pass.batch_steps()) {
        if (pass.consumer)(Batch::new(batches, before, steps)).is_break() {
            return Err(Halt::Stopped);
        }
        before = steps[steps.len() - 1].levels();
        batches += 1;
    }
    Ok(batches)
}

impl Reader for VcdReader {
    fn read(&self, pass: Pass<'_>) -> Result<End> {
        let body = &self.body;
        let known = self.recall(pass.probes, !pass.looks_ahead);
        let first_batch = replay(&known.steps, pass)?;

        let selection = Selection::new(pass.probes);
        let tokenizer = Tokenizer {
            slots: &body.ids.select(&selection.nets),
            stamps: Stamps::new(body.ticks),
        };
        let bookmark = self.memory().bookmark.take();
        // A look-ahead makes a live pipe seem to end, so what it has seen is not to be built on.
        let records = pass.looks_ahead && !body.source.live;
        let work = Work {
            body,
            selection: &selection,
            tokenizer,
            lines: LineScanner::new(tokenizer, &selection, body.line_end),
            blocks: Blocks::new(body, pass.chunk_bytes, known.bytes(), bookmark)?,
            joiner: Turnstile::new(Joiner::new(
                body,
                tokenizer,
                &selection,
                known.checkpoint.clone(),
            )),
            recording: records.then(|| Turnstile::new(known)),
            consumer: pass.consumer,
            first_batch,
            has_failed: AtomicBool::new(false),
            is_stopped: AtomicBool::new(false),
        };
        pass.run_workers(work.blocks.useful_workers().min(MAX_WORKERS), || {
            work.take_blocks()
        });

        if let Some(recording) = work.recording {
            self.remember(recording.into_inner(), work.blocks.into_bookmark());
        }
        if work.is_stopped.into_inner() {
            return Err(Halt::Stopped);
        }
        work.joiner.into_inner().finish(first_batch, pass.consumer)
    }

    fn counts_rises_in_one_pass(&self) -> bool {
        true
    }

    fn count_rises(&self, nets: &[u32]) -> Result<(Vec<u64>, End)> {
        census::count_rises(&self.body, nets)
    }
}

/// What the workers of one pass share.
struct Work<'a> {
    body: &'a Body,
    selection: &'a Selection,
    tokenizer: Tokenizer<'a>,
    lines: Option<LineScanner<'a>>,
    blocks: Blocks<'a>,
    joiner: Turnstile<Joiner<'a>>,
    recording: Option<Turnstile<Recording>>,
    consumer: Consumer<'a>,
    /// The number of the batch that the first block becomes.
    first_batch: u64,
    has_failed: AtomicBool,
    /// The consumer has seen enough.
    is_stopped: AtomicBool,
}

impl Work<'_> {
    /// One worker's loop. Each block becomes one batch.
    fn take_blocks(&self) {
        let mut block = Block::default();
        let pins = Pins::new(self.selection, &self.body.ids);
        let mut guesser = Guesser::new(self.tokenizer, self.lines.as_ref(), pins);
        let filler = Step::new(Time::ZERO, self.selection.unknown);
        while !self.has_failed.load(Ordering::Relaxed)
            && !self.is_stopped.load(Ordering::Relaxed)
            && let Some((number, filled)) = self.blocks.fill(&mut block)
        {
            guesser.pins.steps.clear();
            guesser.pins.steps.resize(LEADING_ROOM, filler);
            let guess = guesser.guess(&block);
            let mut checkpoint = None;
            let joint = self.joiner.pass(number, |joiner| {
                let joint = joiner.join(filled.map(|()| block.bytes()), guess);
                self.has_failed
                    .store(joiner.has_failed(), Ordering::Relaxed);
                if self.recording.is_some() {
                    checkpoint = joiner.checkpoint();
                }
                joint
            });
            let Some(joint) = joint else {
                break;
            };
            let before = joint.before;
            let steps = joint.complete(&mut guesser.pins.steps);
            if let Some(recording) = &self.recording {
                recording.pass(number, |recording| recording.extend(steps, checkpoint));
            }
            if (self.consumer)(Batch::new(self.first_batch + number, before, steps)).is_break() {
                self.is_stopped.store(true, Ordering::Relaxed);
            }
        }
    }
}
