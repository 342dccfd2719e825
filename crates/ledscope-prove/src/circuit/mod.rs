//! A sequential circuit of AND gates, inverters and registers: the form that model checkers take.
//!
//! The design, the monitor and the assumptions all go into one such circuit. It moves in steps, and
//! every register takes its next value at each step.

pub mod aiger;
pub mod graph;
pub mod simulation;
pub mod stimulus;
pub mod unknowns;
