//! A file for each simulator. Each compiles a design, and gives the command that simulates it.

mod build;
mod cache;
mod icarus;
mod verilator;
mod verilog;

use std::path::Path;

use ledscope_check::Error;
use ledscope_wave::printable;

use self::build::{Build, Built};
use crate::design::{Design, Simulator};

/// Builds a design in `folder`, for chips of `channels` outputs.
pub(crate) fn build(design: &Design, folder: &Path, channels: usize) -> Result<Built, Error> {
    let is_in_names = |c: char| c.is_ascii_alphanumeric() || c == '_' || c == '$';
    if design.top.is_empty() || !design.top.chars().all(is_in_names) {
        return Err(Error::new(format!(
            "--top {}: this is not a module's name",
            printable(&design.top)
        )));
    }
    let build = Build::new(design, folder, channels)?;
    let mut built = match design.simulator {
        Simulator::Icarus => icarus::build(&build)?,
        Simulator::Verilator => verilator::build(&build)?,
    };
    built.simulation.args(&design.plusargs);
    Ok(built)
}
