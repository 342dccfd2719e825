//! The Verilog module that watches the pins, with one output for each rule.
//!
//! Its logic is in `hdl/`. Its figures are those that the checker uses for the same bus, so they
//! stand once, in the part file.

pub mod figures;
pub mod properties;
pub mod text;
