//! Icarus Verilog: `iverilog` compiles, and `vvp` simulates with our glue as a VPI module.

use std::ffi::OsString;
use std::path::Path;
use std::process::Command;

use ledscope_check::Error;

use super::build::{Build, Built, failure, wave_pipe};
use super::verilog::{self, DEFAULT_TIMESCALE};
use crate::design::Design;
use crate::hdl;
use crate::sources::Standard;

const COMPILING: &str = "compiling with Icarus";

pub(super) fn build(build: &Build<'_>) -> Result<Built, Error> {
    let program = build.folder.join("simulation");
    let printed = verilog::compile(build, COMPILING, |shared| iverilog(build, shared, &program))?;
    if let Some(line) = printed.lines().find(|line| rejects_an_option(line)) {
        return Err(failure(COMPILING, line));
    }
    let glue = [hdl::LINK, hdl::ICARUS_GLUE, hdl::VPI_WATCH];
    build.glue_library("ledscope.vpi", &glue, || {
        let mut compiler = Command::new("iverilog-vpi");
        compiler.args(["--name=ledscope", "-DLEDSCOPE_WATCH"]);
        compiler.args([hdl::ICARUS_GLUE.0, hdl::VPI_WATCH.0]);
        Ok(compiler)
    })?;

    let mut simulation = Command::new("vvp");
    simulation.arg("-N"); // $stop fails the run, rather than wait for a command
    simulation.arg("-M").arg(build.folder);
    simulation.args(["-m", "ledscope"]);
    simulation.arg(program);
    Ok(Built {
        simulation,
        warnings: without_timescale_remark(&printed),
        last_words: &[],
    })
}

fn iverilog(build: &Build<'_>, shared: Vec<OsString>, program: &Path) -> Result<Command, Error> {
    let design = build.design;
    let top = &design.top;
    let mut iverilog = Command::new("iverilog");
    if is_plain_verilog(design) {
        iverilog.args(["-g2005", "-DLEDSCOPE_VERILOG_2005"]);
    } else {
        iverilog.arg("-g2012");
    }
    iverilog.args(["-Y", ".sv"]);
    iverilog.args(["-s", "ledscope_control", "-s", top]);
    for parameter in &design.parameters {
        iverilog.arg(format!("-P{top}.{parameter}"));
    }
    if design.wave.is_some() {
        let pipe = wave_pipe(build.folder);
        iverilog.arg(format!("-DLEDSCOPE_WAVE=\"{}\"", pipe.display()));
        iverilog.arg(format!("-DLEDSCOPE_TOP={top}"));
    }
    if let Some(time) = design.stop_after {
        iverilog.arg(format!("-DLEDSCOPE_STOP_AFTER_PS=64'd{}", time.ps()));
    }
    let timescale = format!("+timescale+{DEFAULT_TIMESCALE}\n");
    iverilog
        .arg("-c")
        .arg(build.write(("commands", &timescale))?);
    iverilog.arg("-o").arg(program);
    iverilog.args(shared);
    iverilog.arg(build.write(hdl::ICARUS_CONTROL)?);
    Ok(iverilog)
}

/// Whether the user has turned SystemVerilog off, so that ledscope's modules must do without it.
fn is_plain_verilog(design: &Design) -> bool {
    let is_old = |argument: &String| ["-g2001", "-g2001-noconfig", "-g2005"].contains(&&**argument);
    design.standard == Some(Standard::Verilog2005) || design.compiler_arguments.iter().any(is_old)
}

/// Icarus only warns of a wrong parameter, and would simulate another design than the one asked for.
fn rejects_an_option(line: &str) -> bool {
    let is_about_an_option = line.starts_with(":0:") || line.contains("<command line>");
    is_about_an_option && (line.contains("not found") || line.contains("error"))
}

/// The default timescale is ledscope's own doing, so Icarus's remark on it is no news.
fn without_timescale_remark(printed: &str) -> String {
    let mut kept = String::new();
    let mut in_remark = false;
    for line in printed.lines() {
        let continues = line.trim_start().starts_with(": ");
        in_remark = line.contains("Found both default and") || (in_remark && continues);
        if !in_remark {
            kept += line;
            kept.push('\n');
        }
    }
    kept
}
