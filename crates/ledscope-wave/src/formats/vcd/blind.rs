//! SignalTap marks samples that it does not have by X on every signal. Those are gaps, as they are in its tables.

use crate::error::Result;
use crate::reader::{End, Pass, Reader};
use crate::step::{Batch, Levels, Step};

pub(super) struct GapsWhereBlind<R>(pub R);

impl<R: Reader> Reader for GapsWhereBlind<R> {
    fn read(&self, pass: Pass<'_>) -> Result<End> {
        let blind = Levels::unknown_for(pass.probes);
        let consumer = |batch: Batch<'_>| {
            let mut steps = batch.steps.to_vec();
            for step in &mut steps {
                if step.levels() == blind {
                    *step = Step::flagged(step.time(), blind, Step::GAP);
                }
            }
            (pass.consumer)(Batch::new(batch.index, batch.before, &steps))
        };
        self.0.read(Pass {
            consumer: &consumer,
            ..pass
        })
    }

    fn counts_rises_in_one_pass(&self) -> bool {
        self.0.counts_rises_in_one_pass()
    }

    fn count_rises(&self, nets: &[u32]) -> Result<(Vec<u64>, End)> {
        self.0.count_rises(nets)
    }
}
