//! `ledscope sim`.

use std::path::PathBuf;
use std::time::Duration;

use ledscope_check::Error;
use ledscope_sim::sources::{Language, Sources, TopKind};
use ledscope_sim::{Design, Run, Simulator};

use super::live::{Live, real_time};
use super::sources::{BUILD, SourceArgs};
use crate::cli::files::{self, Draft};
use crate::cli::{console, flags};
use crate::settings::values::Span;
use crate::settings::{Config, Key, Scope};

#[derive(clap::Args)]
#[command(mut_args = |arg| flags::hide_if(arg, is_for_captures))]
pub struct Args {
    #[command(flatten)]
    sources: SourceArgs,
    /// What runs it [default: icarus, or ghdl for VHDL]
    #[arg(long, value_name = "icarus|verilator|ghdl")]
    simulator: Option<Simulator>,
    /// Keep the waveform
    #[arg(long, value_name = "FILE.vcd")]
    wave: Option<PathBuf>,
    /// End the run after this much simulated time, such as 2ms
    #[arg(long, value_name = "TIME")]
    stop_after: Option<Span>,
    /// Pass +ARG to the simulation
    #[arg(long, value_name = "ARG", help_heading = BUILD)]
    plusarg: Vec<String>,
    /// Pass an argument to iverilog, verilator or ghdl
    #[arg(long, value_name = "ARG", help_heading = BUILD, allow_hyphen_values = true)]
    compiler_arg: Vec<String>,
    /// Pass an argument to the running simulation, such as GHDL's --ieee-asserts=disable
    #[arg(long, value_name = "ARG", help_heading = BUILD, allow_hyphen_values = true)]
    simulator_arg: Vec<String>,
    /// Give up on the build after this much real time [default: 30min]
    #[arg(long, value_name = "DURATION", value_parser = real_time, help_heading = BUILD)]
    build_timeout: Option<Duration>,
    #[command(flatten)]
    live: Live,
}

/// A simulation's signals can be cut to a range of time, but need no other help to be read.
fn is_for_captures(key: &Key) -> bool {
    key.scope == Scope::File && !["from", "to"].contains(&key.name)
}

pub fn run(mut args: Args, config: &Config) -> Result<u8, Error> {
    args.live.refuse(is_for_captures)?;
    args.complete_from(config)?;
    let mut design = args.design(args.sources.read(config)?)?;
    let wave = args.start_wave(&design)?;
    design.wave = wave.as_ref().map(|draft| draft.path().into());
    args.live
        .run(&design.top, &design.sources, config, |session| {
            let run = session
                .simulate(&design)
                .map_err(|error| args.naming_the_wave(error, &design))?;
            if let Some(draft) = wave {
                args.finish_wave(draft, &run)?;
            }
            Ok(run)
        })
}

impl Args {
    /// Takes from the `[sim]` table what the options have not said. Arguments for the tools add up.
    fn complete_from(&mut self, config: &Config) -> Result<(), Error> {
        self.simulator = self
            .simulator
            .or(config.sim_value("simulator", str::parse)?);
        self.stop_after = self
            .stop_after
            .or(config.sim_value("stop-after", str::parse)?);
        self.build_timeout = self
            .build_timeout
            .or(config.sim_value("build-timeout", real_time)?);
        // Of two plusargs with one name a testbench sees the first, and of two options a tool takes the last.
        self.plusarg
            .extend(config.sim_values("plusarg", str::parse::<String>)?);
        for (key, arguments) in [
            ("compiler-arg", &mut self.compiler_arg),
            ("simulator-arg", &mut self.simulator_arg),
        ] {
            arguments.splice(..0, config.sim_values(key, str::parse::<String>)?);
        }
        self.live.complete_from(config)
    }

    fn design(&self, sources: Sources) -> Result<Design, Error> {
        let mut design = Design::default();
        design.simulator = self.simulator.unwrap_or(match sources.language()? {
            Language::Verilog => Simulator::Icarus,
            Language::Vhdl => Simulator::Ghdl,
        });
        design.top = sources.infer_top(TopKind::Testbench)?;
        design.sources = sources.files;
        design.libraries = sources.libraries;
        design.standard = sources.standard;
        design.defines = sources.defines;
        design.includes = sources.includes;
        design.parameters = sources.parameters;
        design.compiler_arguments =
            [sources.compiler_arguments, self.compiler_arg.clone()].concat();
        design.plusargs.clone_from(&self.simulator_arg);
        for plusarg in &self.plusarg {
            let plusarg = plusarg.trim_start_matches('+');
            design.plusargs.push(format!("+{plusarg}"));
        }
        design.stop_after = self.stop_after.map(|span| span.0);
        design.build_timeout = self.build_timeout;
        Ok(design)
    }

    fn start_wave(&self, design: &Design) -> Result<Option<Draft>, Error> {
        let Some(path) = &self.wave else {
            return Ok(None);
        };
        if let Some(report) = &self.live.output.report
            && files::is_same_output(report, path)
        {
            let name = files::name(path);
            return Err(Error::new(format!(
                "{name}: --wave and --report need a file each"
            )));
        }
        files::draft(path, files::VCD, &design.sources).map(Some)
    }

    /// The library knows the waveform only by the name of its draft.
    fn naming_the_wave(&self, error: Error, design: &Design) -> Error {
        let (Some(draft), Some(wave)) = (&design.wave, &self.wave) else {
            return error;
        };
        let message = error.to_string();
        Error::new(message.replace(&files::name(draft), &files::name(wave)))
    }

    fn finish_wave(&self, draft: Draft, run: &Run) -> Result<(), Error> {
        let is_empty = !draft.path().metadata().is_ok_and(|file| file.len() > 0);
        let replaces = self.wave.as_ref().is_some_and(|path| path.is_file());
        if run.was_killed() && (is_empty || replaces) {
            console::warning(
                "the waveform was cut off with the simulator, and is not kept; --stop-after ends a run and keeps it",
            );
        } else if is_empty {
            console::warning("--wave wrote nothing; a testbench's own $dumpfile takes its place");
        } else {
            draft.finish(|_| Ok(()))?;
        }
        Ok(())
    }
}
