//! Tells Verilog from VHDL by a file's name.

use std::path::{Path, PathBuf};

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
