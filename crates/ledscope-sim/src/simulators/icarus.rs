//! Icarus Verilog: `iverilog` compiles, and `vvp` simulates with our glue as a VPI module.

use std::path::Path;
use std::process::Command;

use ledscope_check::Error;

use super::build::{Build, Built, with_path};
use super::cache::Cache;
use super::verilog::{self, DEFAULT_TIMESCALE};
use crate::hdl;

pub(super) fn build(build: &Build<'_>) -> Result<Built, Error> {
    let program = build.folder.join("simulation");
    let warnings = compile(build, &program)?;
    build_glue(build)?;

    let mut simulation = Command::new("vvp");
    simulation.arg("-N"); // $stop fails the run, rather than wait for a command
    simulation.arg("-M").arg(build.folder);
    simulation.args(["-m", "ledscope"]);
    simulation.arg(program);
    if let Some(wave) = &build.design.wave {
        simulation.arg(with_path("+ledscope_wave=", wave));
    }
    if let Some(time) = build.design.stop_after {
        simulation.arg(format!("+ledscope_stop_after={}", time.ps()));
    }
    Ok(Built {
        simulation,
        warnings,
    })
}

/// Returns the compiler's warnings.
fn compile(build: &Build<'_>, program: &Path) -> Result<String, Error> {
    let top = &build.design.top;
    let timescale = build.write(("commands", &format!("+timescale+{DEFAULT_TIMESCALE}\n")))?;
    let mut iverilog = Command::new("iverilog");
    iverilog.args(["-g2012", "-s", "ledscope_control", "-s", top]);
    iverilog.arg(format!("-DLEDSCOPE_TOP={top}"));
    for parameter in &build.design.parameters {
        iverilog.arg(format!("-P{top}.{parameter}"));
    }
    iverilog.arg("-c").arg(timescale);
    iverilog.arg("-o").arg(program);
    iverilog.args(verilog::arguments(build)?);
    iverilog.arg(build.write(hdl::ICARUS_CONTROL)?);

    let printed = build.step(&mut iverilog, "compiling with Icarus")?;
    if let Some(line) = printed.lines().find(|line| rejects_an_option(line)) {
        return Err(Error::new(format!("compiling with Icarus failed:\n{line}")));
    }
    Ok(without_timescale_remark(&printed))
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

/// Puts `ledscope.vpi` into the folder.
fn build_glue(build: &Build<'_>) -> Result<(), Error> {
    let cache = Cache::new((hdl::ICARUS_GLUE, hdl::LINK));
    if cache.restore(build.folder) {
        return Ok(());
    }
    build.write(hdl::LINK)?;
    let source = build.write(hdl::ICARUS_GLUE)?;
    build.step(
        Command::new("iverilog-vpi")
            .arg(source)
            .current_dir(build.folder),
        "building the VPI module, which needs a C compiler,",
    )?;
    cache.store(build.folder, |name| name.ends_with(".vpi"));
    Ok(())
}
