//! What to simulate, as plain data.

use std::fmt;
use std::path::PathBuf;
use std::str::FromStr;
use std::time::Duration;

use ledscope_wave::Time;

use crate::sources::{Language, Standard};

/// The simulators that ledscope drives.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Simulator {
    /// Icarus Verilog 11 or later.
    #[default]
    Icarus,
    /// Verilator 5.
    Verilator,
    /// GHDL 2 or later, with its mcode back end.
    Ghdl,
}

impl Simulator {
    pub(crate) fn language(self) -> Language {
        match self {
            Self::Icarus | Self::Verilator => Language::Verilog,
            Self::Ghdl => Language::Vhdl,
        }
    }
}

impl FromStr for Simulator {
    type Err = String;
    fn from_str(name: &str) -> Result<Self, String> {
        match name.to_lowercase().as_str() {
            "icarus" | "iverilog" => Ok(Self::Icarus),
            "verilator" => Ok(Self::Verilator),
            "ghdl" => Ok(Self::Ghdl),
            _ => Err("the simulators are icarus, verilator and ghdl".into()),
        }
    }
}

impl fmt::Display for Simulator {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(match self {
            Self::Icarus => "Icarus",
            Self::Verilator => "Verilator",
            Self::Ghdl => "GHDL",
        })
    }
}

/// A testbench and how to build it.
#[derive(Debug, Clone, Default)]
#[non_exhaustive]
pub struct Design {
    /// What runs it. VHDL needs [`Simulator::Ghdl`].
    pub simulator: Simulator,
    /// Verilog and SystemVerilog files, or VHDL files in any order.
    pub sources: Vec<PathBuf>,
    /// Verilog files, and folders with a file for each module, to take modules from as they are needed.
    pub libraries: Vec<PathBuf>,
    /// `None` is VHDL-2008, or SystemVerilog with Verilog 2005 for a `.v` file that needs it.
    pub standard: Option<Standard>,
    /// The top module.
    pub top: String,
    /// `NAME` or `NAME=VALUE`.
    pub defines: Vec<String>,
    /// Where `include` looks, besides the sources' folders.
    pub includes: Vec<PathBuf>,
    /// `NAME=VALUE` for the top module's parameters or generics.
    pub parameters: Vec<String>,
    /// Passed to the compiler as they are.
    pub compiler_arguments: Vec<String>,
    /// Passed to the simulation as they are, a plusarg with its `+`.
    pub plusargs: Vec<String>,
    /// Where to write a VCD, as the simulation runs.
    pub wave: Option<PathBuf>,
    /// The simulated time after which the run ends.
    pub stop_after: Option<Time>,
    /// The real time that the whole build may take. `None` is 30 minutes.
    pub build_timeout: Option<Duration>,
}
