//! The fast path: steps sorted by pin, the last edges, and clocks packed into words.
//!
//! This is the one place in the crate for branch-free and bit-level code.

pub mod burst;
pub mod by_pin;
pub mod clocked_steps;
pub mod clocking;
pub mod grey_pulses;
pub mod last_edges;
pub mod packed_clocks;
pub mod pin_change;
pub mod pulses;
