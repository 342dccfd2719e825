//! A file for each family of rules, with the text that `explain` and the manual print.

pub mod clock;
pub mod data;
pub mod detection;
pub mod enable;
pub mod expected;
pub mod frames;
pub mod key_timing;
pub mod latch;
pub mod levels;
pub mod panel;
pub mod power;
pub mod readout;
pub mod sdo;

pub struct Text {
    pub checks: &'static str,
    pub why: &'static str,
    pub fix: &'static str,
}
