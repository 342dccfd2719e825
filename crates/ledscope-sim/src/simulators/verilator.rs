//! Verilator: it writes C++, which make builds into a program with our glue and our `main`.

use std::ffi::OsString;
use std::path::Path;
use std::process::Command;
use std::{env, fs, thread};

use ledscope_check::Error;

use super::build::{Build, Built, wave_pipe};
use super::cache::Cache;
use super::undriven;
use super::verilog::{self, DEFAULT_TIMESCALE};
use crate::hdl;
use crate::sources::Standard;

/// verilator_main.cpp has the function that `$finish` calls.
const OWN_FINISH: &str = "-DVL_USER_FINISH";

pub(super) fn build(build: &Build<'_>) -> Result<Built, Error> {
    let objects = build.folder.join("objects");
    // Tracing slows the build and the run. It is needed for a waveform, and to watch a design that has no chain.
    let may_have_chain =
        build.sources_mention("ledscope_chain") || build.sources_mention("ledscope_panel");
    let traces =
        !may_have_chain || build.design.wave.is_some() || build.sources_mention("$dumpvars");
    let mut printed = verilate(build, &objects, traces, None)?;
    if !traces && !has_chain(&objects) {
        printed = verilate(build, &objects, true, None)?;
    } else if let Some(text) = undriven::pull_ups(build, &printed) {
        let pull_ups = build.write(("ledscope_pull_ups.sv", &text))?;
        printed = verilate(build, &objects, traces, Some(&pull_ups))?;
    }
    make(build, &objects)?;

    let mut simulation = Command::new(objects.join("Vtop"));
    if build.design.wave.is_some() {
        simulation.env("LEDSCOPE_WAVE", wave_pipe(build.folder));
    }
    if let Some(time) = build.design.stop_after {
        simulation.env("LEDSCOPE_STOP_AFTER_PS", time.ps().to_string());
    }
    Ok(Built {
        simulation,
        warnings: without_statistics(&undriven::without_lint(&printed)),
        last_words: &[],
    })
}

/// Writes the C++ into `objects`, and returns what Verilator printed.
fn verilate(
    build: &Build<'_>,
    objects: &Path,
    traces: bool,
    extra_source: Option<&Path>,
) -> Result<String, Error> {
    verilog::compile(build, "compiling with Verilator", |shared| {
        let mut verilator = verilator(build, shared)?;
        verilator.arg("--Mdir").arg(objects).args(extra_source);
        if traces {
            verilator.arg("--trace");
        }
        Ok(verilator)
    })
}

fn verilator(build: &Build<'_>, shared: Vec<OsString>) -> Result<Command, Error> {
    let design = build.design;
    let mut verilator = Command::new("verilator");
    verilator.args(["--cc", "--exe", "--timing", "--assert", "--no-MMD"]);
    verilator.args(["-Wno-fatal", "-Wno-lint", "-Wno-style", "-Wwarn-UNDRIVEN"]);
    verilator.args(["--prefix", "Vtop"]);
    verilator.args(["-CFLAGS", OWN_FINISH]);
    verilator.args(["--timescale", DEFAULT_TIMESCALE]);
    verilator.args(["--top-module", &design.top]);
    if design.standard == Some(Standard::Verilog2005) {
        verilator.args(["--default-language", "1364-2005"]);
    }
    // For ledscope's modules, whatever the language of the design.
    verilator.arg("+1800-2017ext+sv");
    for parameter in &design.parameters {
        verilator.arg(format!("-G{parameter}"));
    }
    verilator.args(shared);
    build.write(hdl::LINK)?;
    verilator.arg(build.write(hdl::VERILATOR_GLUE)?);
    verilator.arg(build.write(hdl::VERILATOR_MAIN)?);
    Ok(verilator)
}

/// Whether the glue is called by the design as it was elaborated.
fn has_chain(objects: &Path) -> bool {
    let imports = fs::read_to_string(objects.join("Vtop__Dpi.h"));
    imports.is_ok_and(|imports| imports.contains("ledscope_open"))
}

/// Newer releases end each run with three lines about themselves.
fn without_statistics(printed: &str) -> String {
    let is_statistics =
        |line: &str| line.starts_with("- V e r") || line.starts_with("- Verilator:");
    let lines = printed.split_inclusive('\n');
    lines.filter(|line| !is_statistics(line)).collect()
}

fn make(build: &Build<'_>, objects: &Path) -> Result<(), Error> {
    let cache = run_time_cache(build, objects)?;
    let was_cached = cache.restore(objects);
    let jobs = thread::available_parallelism().map_or(1, usize::from);
    let mut make = Command::new("make");
    make.args(["-s", &format!("-j{jobs}"), "-f"]);
    make.arg(build.write(hdl::VERILATOR_MAKEFILE)?);
    make.current_dir(objects).env_remove("MAKEFLAGS");
    build.step(&mut make, "building Verilator's C++ with make and g++")?;
    if !was_cached {
        cache.store(objects, |name| {
            name.starts_with("verilated") && name.ends_with(".o")
        });
    }
    Ok(())
}

/// The cache of Verilator's run-time library, which is the same for all designs that use the same features.
fn run_time_cache(build: &Build<'_>, objects: &Path) -> Result<Cache, Error> {
    let makefile = fs::read_to_string(objects.join("Vtop_classes.mk")).unwrap_or_default();
    let is_switch = |line: &str| line.starts_with("VM_") && !line.contains("PARALLEL");
    let features: Vec<&str> = makefile
        .lines()
        .filter(|line| is_switch(line) || line.contains("verilated"))
        .collect();
    let version = build.step(
        Command::new("verilator").arg("--version"),
        "asking Verilator for its version",
    )?;
    Ok(Cache::new((
        version,
        features,
        OWN_FINISH,
        hdl::VERILATOR_MAKEFILE,
        &build.design.compiler_arguments,
        ["CXX", "CXXFLAGS", "CPPFLAGS"].map(env::var_os),
    )))
}
