//! From HDL sources, through Yosys, into the circuit.

pub mod cone;
pub mod gates;
pub mod import;
mod json;
mod vhdl;
pub mod yosys;
