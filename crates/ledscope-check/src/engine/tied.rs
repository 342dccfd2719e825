//! Supplies the level of an LE that the board ties high, and that is in no file.

use ledscope_wave::{Batch, Levels, Step};

use crate::base::layout::LE;

/// The levels before the batch, and its steps.
pub(crate) fn with_le_high(batch: Batch<'_>) -> (Levels, Vec<Step>) {
    let raised = |levels: Levels| Levels {
        high: levels.high | LE,
        unknown: levels.unknown & !LE,
    };
    let steps = batch
        .steps
        .iter()
        .map(|step| step.with_levels(raised(step.levels())));
    (raised(batch.before), steps.collect())
}
