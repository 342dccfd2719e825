//! The fast path: steps sorted by pin, the last edges, and clocks packed into words.

pub mod clocking;
pub mod digest;
pub mod edges;
pub mod moves;
