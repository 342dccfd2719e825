//! Finds out whether wires of a circuit can ever be high, and with which inputs.

mod abc;
mod abstraction;
pub mod problem;
pub mod random;
pub mod schedule;
pub mod shrink;
