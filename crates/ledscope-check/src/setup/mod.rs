//! What is settled before a pass: the options, the bus, and what is checked on it.

pub mod board;
pub mod bound;
pub mod bus;
pub mod obstacle;
pub mod options;
pub mod plan;
pub mod same_step;
pub mod wiring;
