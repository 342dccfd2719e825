//! What to simulate, as plain data.

use std::path::PathBuf;

use ledscope_wave::Time;

/// The simulators that ledscope drives.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Simulator {
    /// Icarus Verilog 11 or later.
    #[default]
    Icarus,
    /// Verilator 5.
    Verilator,
}

/// A testbench and how to build it.
#[derive(Debug, Clone, Default)]
#[non_exhaustive]
pub struct Design {
    /// What runs it.
    pub simulator: Simulator,
    /// Verilog and SystemVerilog files.
    pub sources: Vec<PathBuf>,
    /// The top module.
    pub top: String,
    /// `NAME` or `NAME=VALUE`.
    pub defines: Vec<String>,
    /// Where `include` looks, besides the sources' folders.
    pub includes: Vec<PathBuf>,
    /// `NAME=VALUE` for the top module.
    pub parameters: Vec<String>,
    /// Passed to the compiler as they are.
    pub compiler_arguments: Vec<String>,
    /// Passed to the simulation, each with its `+`.
    pub plusargs: Vec<String>,
    /// Where to write a VCD.
    pub wave: Option<PathBuf>,
    /// The simulated time after which the run ends.
    pub stop_after: Option<Time>,
}
