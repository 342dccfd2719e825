//! GHDL: it analyses and simulates VHDL, and calls our glue in a shared library.

use std::env;
use std::ffi::OsString;
use std::process::Command;

use ledscope_check::Error;

use super::build::{Attempt, Build, Built, as_argument, failure, wave_pipe, with_path};
use crate::hdl;
use crate::sources::{Language, ghdl_flags, tokens};

const COMPILING: &str = "compiling with GHDL";
/// ledscope_chain.vhd has this name too.
const GLUE_LIBRARY: &str = "libledscope.so";
/// What GHDL prints after `std.env.finish`, `std.env.stop` and `--stop-time`.
const LAST_WORDS: &[&str] = &["simulation finished", "simulation stopped"];

pub(super) fn build(build: &Build<'_>) -> Result<Built, Error> {
    let design = build.design;
    if !design.defines.is_empty() || design.plusargs.iter().any(|arg| arg.starts_with('+')) {
        return Err(Error::new(
            "VHDL has no macros or plusargs; set a generic with -P NAME=VALUE",
        ));
    }
    let warnings = analyse(build)?;
    build_glue(build)?;
    // A mistake that only elaboration finds, such as a wrong generic, must not look like a failed test.
    build.step(run_command(build).arg("--no-run"), COMPILING)?;

    let mut simulation = run_command(build);
    simulation.arg(with_path("--vpi=", &build.folder.join(GLUE_LIBRARY)));
    // Before the first values have settled, every numeric_std call would warn of metavalues.
    simulation.arg("--ieee-asserts=disable-at-0");
    if design.wave.is_some() {
        simulation.arg(with_path("--vcd=", &wave_pipe(build.folder)));
    }
    if let Some(time) = design.stop_after {
        simulation.arg(format!("--stop-time={}ps", time.ps()));
        simulation.env("LEDSCOPE_STOP_AFTER_PS", time.ps().to_string());
    }
    Ok(Built {
        simulation,
        warnings,
        last_words: if calls_finish(build) { LAST_WORDS } else { &[] },
    })
}

/// Analyses the sources in the order that they need, and returns the warnings.
fn analyse(build: &Build<'_>) -> Result<String, Error> {
    let design = build.design;
    let mut import = ghdl(build, "-i");
    import.args(design.sources.iter().map(|source| as_argument(source)));
    let (name, text) = hdl::VHDL_ENTITIES;
    if !design.sources.iter().any(|source| source.ends_with(name)) {
        let default_width = |width: usize| format!("DEFAULT_WIDTH : integer := {width};");
        let text = text.replace(&default_width(16), &default_width(build.channels));
        import.arg(build.write((name, &text))?);
    }
    let mut make = ghdl(build, "-m");
    make.arg(&design.top);

    let mut warnings = String::new();
    for mut command in [import, make] {
        match build.attempt(&mut command, COMPILING)? {
            Attempt::Succeeded(printed) => warnings += &printed,
            // A word that VHDL-2008 reserves shows as a syntax error.
            Attempt::Failed(printed)
                if design.standard.is_some() || !printed.contains("expected") =>
            {
                return Err(failure(COMPILING, &printed));
            }
            Attempt::Failed(printed) => {
                let hint = "the sources were read as VHDL-2008; --std 93 reads them as VHDL-93";
                return Err(failure(COMPILING, &format!("{printed}{hint}")));
            }
        }
    }
    Ok(warnings)
}

/// GHDL with one of its commands, and the options that all of them must share.
fn ghdl(build: &Build<'_>, command: &str) -> Command {
    let mut ghdl = Command::new("ghdl");
    ghdl.arg(command);
    ghdl.args(ghdl_flags(build.design.standard));
    ghdl.arg(with_path("--workdir=", build.folder));
    ghdl.args(&build.design.compiler_arguments);

    let mut library_path = OsString::from(build.folder);
    if let Some(others) = env::var_os("LD_LIBRARY_PATH").filter(|others| !others.is_empty()) {
        library_path.push(":");
        library_path.push(others);
    }
    ghdl.env("LD_LIBRARY_PATH", library_path);
    ghdl
}

fn run_command(build: &Build<'_>) -> Command {
    let mut run = ghdl(build, "-r");
    run.arg(&build.design.top);
    for parameter in &build.design.parameters {
        // GHDL takes a string without its quotes.
        run.arg(format!("-g{}", parameter.replace('"', "")));
    }
    // A long chain's outputs are a large variable.
    run.arg("--max-stack-alloc=0");
    run
}

fn build_glue(build: &Build<'_>) -> Result<(), Error> {
    let glue = [hdl::LINK, hdl::GHDL_GLUE, hdl::VPI_WATCH];
    build.glue_library(GLUE_LIBRARY, &glue, || {
        let mut ask = Command::new("ghdl");
        let headers = build.step(ask.arg("--vpi-include-dir"), "asking GHDL for its headers")?;
        let mut compiler = Command::new("cc");
        compiler.args(["-O2", "-shared", "-fPIC", "-DLEDSCOPE_GHDL"]);
        compiler.args(["-I", headers.trim(), "-o", GLUE_LIBRARY]);
        compiler.args([hdl::GHDL_GLUE.0, hdl::VPI_WATCH.0]);
        Ok(compiler)
    })
}

/// A VHDL testbench may well end by running out of events, but not one that has a `finish` or a `stop`.
fn calls_finish(build: &Build<'_>) -> bool {
    let has_call = |text: &String| {
        let text = text.to_lowercase();
        let tokens = tokens(&text, Language::Vhdl);
        let is_call = |three: &[&str]| {
            matches!(three, [before, "finish" | "stop", ";" | "("]
                if [";", ".", "then", "else", "begin"].contains(before))
        };
        // `use std.env.finish;` looks like a call, but stands only where there is one.
        tokens.contains(&"env") && tokens.windows(3).any(is_call)
    };
    build.texts.iter().any(has_call)
}
