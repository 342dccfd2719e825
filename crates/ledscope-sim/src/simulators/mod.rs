//! A file for each simulator. Each compiles a design, and gives the command that simulates it.

mod build;
mod cache;
mod ghdl;
mod icarus;
mod undriven;
mod verilator;
mod verilog;

use std::path::Path;

use ledscope_check::Error;
use ledscope_wave::printable;

use self::build::Build;
pub(crate) use self::build::{Built, wave_pipe};
use crate::design::{Design, Simulator};
use crate::sources::Language;

/// Builds a design in `folder`, for chips of `channels` outputs.
pub(crate) fn build(design: &Design, folder: &Path, channels: usize) -> Result<Built, Error> {
    validate(design)?;
    let build = Build::new(design, folder, channels)?;
    let mut built = match design.simulator {
        Simulator::Icarus => icarus::build(&build)?,
        Simulator::Verilator => verilator::build(&build)?,
        Simulator::Ghdl => ghdl::build(&build)?,
    };
    built.simulation.args(&design.plusargs);
    Ok(built)
}

fn validate(design: &Design) -> Result<(), Error> {
    let is_in_names = |c: char| c.is_ascii_alphanumeric() || c == '_' || c == '$';
    if design.top.is_empty() || !design.top.chars().all(is_in_names) {
        return Err(Error::new(format!(
            "--top {}: this is not a module's name",
            printable(&design.top)
        )));
    }
    let simulator = design.simulator;
    let own = simulator.language();
    for source in &design.sources {
        let Some(language) = Language::of_file(source).filter(|&language| language != own) else {
            continue;
        };
        let fitting = match language {
            Language::Verilog => "icarus or verilator",
            Language::Vhdl => "ghdl",
        };
        return Err(Error::new(format!(
            "{}: {simulator} does not simulate {language}; use --simulator {fitting}",
            printable(&source.to_string_lossy())
        )));
    }
    match design.standard.map(|standard| standard.language()) {
        Some(language) if language != own => Err(Error::new(format!(
            "--std names an edition of {language}, but the sources are {own}"
        ))),
        _ => Ok(()),
    }
}
