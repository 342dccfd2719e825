//! Verilog and VHDL, and their editions.

use std::fmt;
use std::path::{Path, PathBuf};
use std::str::FromStr;

use ledscope_check::Error;
use ledscope_wave::printable;

/// What a design is written in.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Language {
    /// Verilog or SystemVerilog.
    Verilog,
    /// VHDL.
    Vhdl,
}

impl Language {
    /// `None` for any other kind of file.
    pub fn of_file(path: &Path) -> Option<Self> {
        match path.extension()?.to_str()?.to_lowercase().as_str() {
            "v" | "vh" | "sv" | "svh" | "vl" | "vo" | "vg" => Some(Self::Verilog),
            "vhd" | "vhdl" | "vho" | "vht" => Some(Self::Vhdl),
            _ => None,
        }
    }

    /// The one language of all these files; Verilog if their names do not tell.
    pub fn of_files(files: &[PathBuf]) -> Result<Self, Error> {
        let first_in = |language| {
            let mut files = files.iter();
            let file = files.find(|file| Self::of_file(file) == Some(language))?;
            Some(printable(&file.to_string_lossy()).into_owned())
        };
        match (first_in(Self::Verilog), first_in(Self::Vhdl)) {
            (Some(verilog), Some(vhdl)) => Err(Error::new(format!(
                "{verilog} is Verilog and {vhdl} is VHDL; none of the tools takes both in one design"
            ))),
            (None, Some(_)) => Ok(Self::Vhdl),
            (_, None) => Ok(Self::Verilog),
        }
    }
}

impl fmt::Display for Language {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(match self {
            Self::Verilog => "Verilog",
            Self::Vhdl => "VHDL",
        })
    }
}

/// An edition of a language.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum Standard {
    /// IEEE 1364-2005.
    Verilog2005,
    /// IEEE 1800, as far as the simulator has it.
    SystemVerilog,
    /// IEEE 1076-1993.
    Vhdl93,
    /// IEEE 1076-2002.
    Vhdl2002,
    /// IEEE 1076-2008.
    Vhdl2008,
}

impl Standard {
    #[doc(hidden)]
    pub fn language(self) -> Language {
        match self {
            Self::Verilog2005 | Self::SystemVerilog => Language::Verilog,
            Self::Vhdl93 | Self::Vhdl2002 | Self::Vhdl2008 => Language::Vhdl,
        }
    }
}

impl FromStr for Standard {
    type Err = String;
    fn from_str(year: &str) -> Result<Self, String> {
        match year.to_lowercase().as_str() {
            "2005" | "2001" => Ok(Self::Verilog2005),
            "2012" | "2017" | "sv" => Ok(Self::SystemVerilog),
            "93" | "1993" | "93c" => Ok(Self::Vhdl93),
            "02" | "2002" => Ok(Self::Vhdl2002),
            "08" | "2008" => Ok(Self::Vhdl2008),
            _ => Err("give 2005 or 2012 for Verilog, and 93, 2002 or 2008 for VHDL".into()),
        }
    }
}

/// How GHDL is to read VHDL, for a simulation and for a proof alike.
pub fn ghdl_flags(standard: Option<Standard>) -> Vec<&'static str> {
    let mut flags = vec![match standard {
        Some(Standard::Vhdl93) => "--std=93c",
        Some(Standard::Vhdl2002) => "--std=02",
        _ => "--std=08",
    }];
    // What vendors' tools take, and so what projects use: std_logic_unsigned, plain shared variables, UTF-8 comments.
    flags.extend(["-fsynopsys", "-fexplicit", "-frelaxed", "--mb-comments"]);
    flags.extend(["-Wno-hide", "-Wno-shared"]);
    flags
}
