//! The user's module: its clock, reset and inputs, its pins, and its waveforms.

pub mod assumptions;
pub mod harness;
pub mod pins;
pub mod steps;
pub mod survey;
pub mod waveform;
