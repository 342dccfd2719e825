//! What is settled before a pass: the options, the bus, and what is checked on it.

pub mod board;
pub mod bound;
pub mod bus;
pub mod obstacle;
pub mod options;
pub mod panel;
pub mod pixel_map;
pub mod plan;
pub mod pulses;
pub mod row_driver;
pub mod same_step;
pub mod wiring;
