//! Compiles a design, and gives the command that simulates it.

use std::ffi::OsString;
use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

use ledscope_check::Error;
use ledscope_wave::{Time, printable};

use crate::cache::Cache;
use crate::files::{DPI, ICARUS_CONTROL, LINK, MODULE, VERILATOR_MAIN, VPI};
use crate::process::build_step;

/// For sources that set no timescale. Icarus's own default, a second, would let any timing pass.
const DEFAULT_TIMESCALE: &str = "1ns/1ps";
/// verilator_main.cpp has the function that `$finish` calls.
const OWN_FINISH: &str = "-DVL_USER_FINISH";

/// The simulators that ledscope drives.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Simulator {
    /// Icarus Verilog 11 or later.
    #[default]
    Icarus,
    /// Verilator 5.
    Verilator,
}

/// A testbench and how to build it.
#[derive(Debug, Clone, Default)]
#[non_exhaustive]
pub struct Design {
    /// What runs it.
    pub simulator: Simulator,
    /// Verilog and SystemVerilog files.
    pub sources: Vec<PathBuf>,
    /// The top module.
    pub top: String,
    /// `NAME` or `NAME=VALUE`.
    pub defines: Vec<String>,
    /// Where `include` looks, besides the sources' folders.
    pub includes: Vec<PathBuf>,
    /// `NAME=VALUE` for the top module.
    pub parameters: Vec<String>,
    /// Passed to the compiler as they are.
    pub compiler_arguments: Vec<String>,
    /// Passed to the simulation, each with its `+`.
    pub plusargs: Vec<String>,
    /// Where to write a VCD.
    pub wave: Option<PathBuf>,
    /// The simulated time after which the run ends.
    pub stop_after: Option<Time>,
}

fn joined(prefix: &str, path: &Path) -> OsString {
    [prefix.as_ref(), path.as_os_str()].into_iter().collect()
}

impl Design {
    /// Builds in `folder` for chips of `channels` outputs. Returns the simulation's command and the compiler's warnings.
    pub(crate) fn build(&self, folder: &Path, channels: usize) -> Result<(Command, String), Error> {
        if self.top.is_empty()
            || !self
                .top
                .chars()
                .all(|c| c.is_ascii_alphanumeric() || c == '_' || c == '$')
        {
            return Err(Error::new(format!(
                "--top {}: this is not a module's name",
                printable(&self.top)
            )));
        }
        let failed = |path: &Path, error| {
            Error::new(format!("{}: {error}", printable(&path.to_string_lossy())))
        };
        let mut dumps = false;
        for source in &self.sources {
            dumps |=
                String::from_utf8_lossy(&fs::read(source).map_err(|error| failed(source, error))?)
                    .contains("$dumpvars");
        }
        let command_file = format!("+timescale+{DEFAULT_TIMESCALE}\n");
        for (name, text) in [
            MODULE,
            LINK,
            VPI,
            DPI,
            VERILATOR_MAIN,
            ICARUS_CONTROL,
            ("commands", &command_file),
        ] {
            fs::write(folder.join(name), text).map_err(|error| failed(folder, error))?;
        }
        // A name that starts like an option must not be taken for one.
        let sources = self.sources.iter().map(|source| {
            if source.to_string_lossy().starts_with(['-', '+']) {
                Path::new(".").join(source)
            } else {
                source.clone()
            }
        });
        let beside_sources = self
            .sources
            .iter()
            .filter_map(|source| source.parent())
            .filter(|parent| *parent != Path::new(""));
        let mut shared: Vec<OsString> = vec![format!("-DLEDSCOPE_WIDTH={channels}").into()];
        shared.extend(
            self.defines
                .iter()
                .map(|define| format!("-D{define}").into()),
        );
        shared.extend(
            self.includes
                .iter()
                .map(PathBuf::as_path)
                .chain(beside_sources)
                .map(|include| joined("-I", include)),
        );
        shared.extend(self.compiler_arguments.iter().map(Into::into));
        shared.extend(sources.chain([folder.join(MODULE.0)]).map(Into::into));
        let (mut simulation, warnings) = match self.simulator {
            Simulator::Icarus => self.icarus(folder, &shared)?,
            Simulator::Verilator => {
                self.verilator(folder, &shared, dumps || self.wave.is_some())?
            }
        };
        simulation.args(&self.plusargs);
        Ok((simulation, warnings))
    }

    fn icarus(&self, folder: &Path, shared: &[OsString]) -> Result<(Command, String), Error> {
        let program = folder.join("simulation");
        let mut compile = Command::new("iverilog");
        compile.args([
            "-g2012",
            "-s",
            "ledscope_control",
            "-s",
            &self.top,
            &format!("-DLEDSCOPE_TOP={}", self.top),
        ]);
        compile.args(
            self.parameters
                .iter()
                .map(|parameter| format!("-P{}.{parameter}", self.top)),
        );
        compile
            .arg("-c")
            .arg(folder.join("commands"))
            .arg("-o")
            .arg(&program)
            .args(shared)
            .arg(folder.join(ICARUS_CONTROL.0));
        let warnings = build_step(&mut compile, "compiling with Icarus")?;
        // Icarus only warns of these, and would simulate another design than the one asked for.
        let mut of_options = warnings
            .lines()
            .filter(|line| line.starts_with(":0:") || line.contains("<command line>"));
        if let Some(line) =
            of_options.find(|line| line.contains("not found") || line.contains("error"))
        {
            return Err(Error::new(format!("compiling with Icarus failed:\n{line}")));
        }

        // The default timescale is ledscope's own doing, so Icarus's remark on it is no news.
        let mut in_remark = false;
        let is_news = |line: &&str| {
            in_remark = line.contains("Found both default and")
                || in_remark && line.trim_start().starts_with(": ");
            !in_remark
        };
        let warnings = warnings
            .lines()
            .filter(is_news)
            .map(|line| format!("{line}\n"))
            .collect();

        let cache = Cache::new((VPI, LINK));
        if !cache.restore(folder) {
            build_step(
                Command::new("iverilog-vpi").arg(VPI.0).current_dir(folder),
                "building the VPI module, which needs a C compiler,",
            )?;
            cache.store(folder, |name| name.ends_with(".vpi"));
        }
        let mut simulation = Command::new("vvp");
        simulation
            .arg("-N")
            .arg("-M")
            .arg(folder)
            .args(["-m", "ledscope"])
            .arg(program);
        simulation.args(
            self.wave
                .as_ref()
                .map(|wave| joined("+ledscope_wave=", wave)),
        );
        simulation.args(
            self.stop_after
                .map(|time| format!("+ledscope_stop_after={}", time.ps())),
        );
        Ok((simulation, warnings))
    }

    fn verilator(
        &self,
        folder: &Path,
        shared: &[OsString],
        traces: bool,
    ) -> Result<(Command, String), Error> {
        let objects = folder.join("objects");
        let mut compile = Command::new("verilator");
        compile.args([
            "--cc",
            "--exe",
            "--timing",
            "--assert",
            "--no-MMD",
            "-Wno-fatal",
            "-Wno-lint",
            "-Wno-style",
            "--prefix",
            "Vtop",
        ]);
        compile.args(["-CFLAGS", OWN_FINISH]);
        compile
            .args(["--timescale", DEFAULT_TIMESCALE, "--top-module", &self.top])
            .args(traces.then_some("--trace"));
        compile.args(
            self.parameters
                .iter()
                .map(|parameter| format!("-G{parameter}")),
        );
        compile
            .arg("--Mdir")
            .arg(&objects)
            .args(shared)
            .args([DPI.0, VERILATOR_MAIN.0].map(|name| folder.join(name)));
        let warnings = build_step(&mut compile, "compiling with Verilator")?;

        let makefile = fs::read_to_string(objects.join("Vtop_classes.mk")).unwrap_or_default();
        let switches: Vec<_> = makefile
            .lines()
            .filter(|line| {
                line.starts_with("VM_") && !line.contains("PARALLEL") || line.contains("verilated")
            })
            .collect();
        let version = build_step(
            Command::new("verilator").arg("--version"),
            "asking Verilator for its version",
        )?;
        let cache = Cache::new((
            version,
            switches,
            OWN_FINISH,
            &self.compiler_arguments,
            ["CXX", "CXXFLAGS", "CPPFLAGS"].map(std::env::var_os),
        ));
        let cached = cache.restore(&objects);
        let jobs = std::thread::available_parallelism().map_or(1, usize::from);
        let mut make = Command::new("make");
        make.args(["-s", "-f", "Vtop.mk", &format!("-j{jobs}")])
            .current_dir(&objects)
            .env_remove("MAKEFLAGS");
        build_step(&mut make, "building Verilator's C++, which needs g++,")?;
        if !cached {
            cache.store(&objects, |name| {
                name.starts_with("verilated") && name.ends_with(".o")
            });
        }
        let mut simulation = Command::new(objects.join("Vtop"));
        simulation.envs(self.wave.as_ref().map(|wave| ("LEDSCOPE_WAVE", wave)));
        simulation.envs(
            self.stop_after
                .map(|time| ("LEDSCOPE_STOP_AFTER_PS", time.ps().to_string())),
        );
        Ok((simulation, warnings))
    }
}
