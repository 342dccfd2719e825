//! Verilator: it writes C++, which make builds into a program with our glue and our `main`.

use std::path::Path;
use std::process::Command;
use std::{env, fs, thread};

use ledscope_check::Error;

use super::build::{Build, Built};
use super::cache::Cache;
use super::verilog::{self, DEFAULT_TIMESCALE};
use crate::hdl;

/// verilator_main.cpp has the function that `$finish` calls.
const OWN_FINISH: &str = "-DVL_USER_FINISH";

pub(super) fn build(build: &Build<'_>) -> Result<Built, Error> {
    let objects = build.folder.join("objects");
    let warnings = verilate(build, &objects)?;
    make(build, &objects)?;

    let mut simulation = Command::new(objects.join("Vtop"));
    if let Some(wave) = &build.design.wave {
        simulation.env("LEDSCOPE_WAVE", wave);
    }
    if let Some(time) = build.design.stop_after {
        simulation.env("LEDSCOPE_STOP_AFTER_PS", time.ps().to_string());
    }
    Ok(Built {
        simulation,
        warnings,
    })
}

/// Writes the C++ into `objects`, and returns Verilator's warnings.
fn verilate(build: &Build<'_>, objects: &Path) -> Result<String, Error> {
    let design = build.design;
    let mut verilator = Command::new("verilator");
    verilator.args(["--cc", "--exe", "--timing", "--assert", "--no-MMD"]);
    verilator.args(["-Wno-fatal", "-Wno-lint", "-Wno-style"]);
    verilator.args(["--prefix", "Vtop"]);
    verilator.args(["-CFLAGS", OWN_FINISH]);
    verilator.args(["--timescale", DEFAULT_TIMESCALE]);
    verilator.args(["--top-module", &design.top]);
    if design.wave.is_some() || build.sources_mention("$dumpvars") {
        verilator.arg("--trace");
    }
    for parameter in &design.parameters {
        verilator.arg(format!("-G{parameter}"));
    }
    verilator.arg("--Mdir").arg(objects);
    verilator.args(verilog::arguments(build)?);
    build.write(hdl::LINK)?;
    verilator.arg(build.write(hdl::VERILATOR_GLUE)?);
    verilator.arg(build.write(hdl::VERILATOR_MAIN)?);
    build.step(&mut verilator, "compiling with Verilator")
}

fn make(build: &Build<'_>, objects: &Path) -> Result<(), Error> {
    let cache = run_time_cache(build, objects)?;
    let was_cached = cache.restore(objects);
    let jobs = thread::available_parallelism().map_or(1, usize::from);
    let mut make = Command::new("make");
    make.args(["-s", "-f", "Vtop.mk", &format!("-j{jobs}")]);
    make.current_dir(objects).env_remove("MAKEFLAGS");
    build.step(&mut make, "building Verilator's C++, which needs g++,")?;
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
        &build.design.compiler_arguments,
        ["CXX", "CXXFLAGS", "CPPFLAGS"].map(env::var_os),
    )))
}
