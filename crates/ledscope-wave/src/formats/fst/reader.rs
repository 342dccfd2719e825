//! A pass over an FST file. The threads take turns to decode a batch, and consume their batches side by side.

use std::sync::{Mutex, PoisonError};

use super::census;
use super::decoder::Decoder;
use super::layout::Fst;
use crate::error::{Halt, Result};
use crate::reader::{End, Pass, Reader};
use crate::selection::Selection;
use crate::step::{Batch, Step};

/// One thread decodes about as fast as one or two check.
const USEFUL_WORKERS: usize = 3;
/// A file under this size is read before a second thread would have started.
const SMALL_FILE_BYTES: u64 = 8 << 10;

/// The decoder, and how far the pass has come.
struct Shared<'a> {
    decoder: Decoder<'a>,
    batches: u64,
    /// Set once there will be no further batch.
    outcome: Option<Result<()>>,
}

impl Shared<'_> {
    /// Decodes at least `least` steps into `steps`, or those up to the end or a fault. `None` after that.
    fn next_batch<'s>(&mut self, least: usize, steps: &'s mut Vec<Step>) -> Option<Batch<'s>> {
        if self.outcome.is_some() {
            return None;
        }
        steps.clear();
        let before = self.decoder.timeline.open.closed;
        while steps.len() < least && self.outcome.is_none() {
            self.outcome = match self.decoder.advance(steps) {
                Ok(true) => None,
                ended => Some(ended.map(drop)),
            };
        }
        self.batches += 1;
        Some(Batch::new(self.batches - 1, before, steps))
    }
}

impl Reader for Fst {
    fn read(&self, pass: Pass<'_>) -> Result<End> {
        let selection = Selection::new(pass.probes);
        let shared = Mutex::new(Shared {
            decoder: Decoder::new(self, &selection),
            batches: 0,
            outcome: None,
        });
        let lock = || shared.lock().unwrap_or_else(PoisonError::into_inner);
        let workers = if self.file.length() < SMALL_FILE_BYTES {
            1
        } else {
            USEFUL_WORKERS
        };
        pass.run_workers(workers, || {
            let mut steps = Vec::new();
            loop {
                let Some(batch) = lock().next_batch(pass.batch_steps(), &mut steps) else {
                    break;
                };
                if (pass.consumer)(batch).is_break() {
                    lock().outcome = Some(Err(Halt::Stopped));
                }
            }
        });
        let mut shared = lock();
        shared.outcome.take().unwrap_or(Ok(()))?;
        self.end(shared.decoder.timeline.last_ticks)
    }

    fn counts_rises_in_one_pass(&self) -> bool {
        true
    }

    fn count_rises(&self, nets: &[u32]) -> Result<(Vec<u64>, End)> {
        census::count_rises(self, nets)
    }
}
