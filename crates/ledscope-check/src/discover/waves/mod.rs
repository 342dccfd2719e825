//! What the start of a trace says about its signals.

pub mod chain;
pub mod look;
pub mod rhythm;
pub mod wave;
