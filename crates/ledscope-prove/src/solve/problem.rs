//! The question that the solvers get, and their answer.

use crate::circuit::graph::{Circuit, Wire};
use crate::circuit::stimulus::Stimulus;

pub struct Problem<'a> {
    pub circuit: &'a Circuit,
    /// A goal can be high only if this wire has been so in every step.
    pub assumed: Wire,
    /// The nodes of each of the design's registers.
    pub registers: Vec<&'a [usize]>,
}

/// Whether a wire can ever be high.
#[derive(Debug, Clone)]
pub enum Reach {
    /// It is in the last step of this run.
    Reached(Stimulus),
    /// Not in a run of any length.
    Never,
    Open,
}
