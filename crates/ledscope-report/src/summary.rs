//! The count of a run's results.

use std::collections::BTreeMap;
use std::fmt;

use ledscope_check::counted;

use crate::checked::{Checked, Standing};

/// Counts results as they come. Displays as one line, such as `3 results: 2 passed, 1 failed`.
#[derive(Debug, Clone, Default)]
pub struct Summary {
    counts: BTreeMap<Standing, u64>,
}

impl Summary {
    /// Counts a result.
    pub fn add(&mut self, checked: &Checked) {
        *self.counts.entry(checked.standing()).or_default() += 1;
    }

    /// How many results there were.
    pub fn results(&self) -> u64 {
        self.counts.values().sum()
    }

    /// The run's exit status.
    pub fn status(&self) -> u8 {
        self.worst().status()
    }

    pub(crate) fn worst(&self) -> Standing {
        self.counts
            .keys()
            .copied()
            .max()
            .unwrap_or(Standing::Passed)
    }
}

impl fmt::Display for Summary {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut counts = Vec::new();
        for (standing, count) in &self.counts {
            counts.push(format!("{count} {}", standing.word()));
        }
        write!(
            f,
            "{}: {}",
            counted(self.results(), "result"),
            counts.join(", ")
        )
    }
}

/// One line for a whole run.
pub fn summary(results: &[Checked]) -> String {
    let mut summary = Summary::default();
    for checked in results {
        summary.add(checked);
    }
    summary.to_string()
}
