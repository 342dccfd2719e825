//! The fast path: steps sorted by pin, the last edges, and clocks packed into words.

pub mod by_pin;
pub mod clocking;
pub mod last_edges;
pub mod packed_clocks;
