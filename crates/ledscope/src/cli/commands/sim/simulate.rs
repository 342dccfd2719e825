//! `ledscope sim`.

use std::path::PathBuf;

use clap::ValueEnum;
use ledscope_check::Error;
use ledscope_sim::{Design, Ending, Simulator};

use super::live::Live;
use crate::cli::console;
use crate::cli::files::{self, Draft};
use crate::settings::Config;
use crate::settings::values::Span;

const BUILD: &str = "Build";

#[derive(Clone, Copy, ValueEnum)]
enum Tool {
    Icarus,
    Verilator,
}

#[derive(clap::Args)]
pub struct Args {
    /// Verilog or SystemVerilog files; ledscope adds the module ledscope_chain
    #[arg(required = true, value_name = "SOURCE")]
    sources: Vec<PathBuf>,
    /// The testbench's module
    #[arg(long, value_name = "NAME")]
    top: String,
    /// What runs it
    #[arg(long, default_value = "icarus")]
    simulator: Tool,
    /// Keep the waveform
    #[arg(long, value_name = "FILE.vcd")]
    wave: Option<PathBuf>,
    /// End the run after this much simulated time, such as 2ms
    #[arg(long, value_name = "TIME")]
    stop_after: Option<Span>,
    /// Define a macro
    #[arg(long, short = 'D', value_name = "NAME[=VALUE]", help_heading = BUILD)]
    define: Vec<String>,
    /// Search this folder for included files
    #[arg(long, short = 'I', value_name = "FOLDER", help_heading = BUILD)]
    include: Vec<PathBuf>,
    /// Set a parameter of the top module
    #[arg(long, short = 'P', alias = "param", value_name = "NAME=VALUE", help_heading = BUILD, value_parser = assignment)]
    parameter: Vec<String>,
    /// Pass +ARG to the simulation
    #[arg(long, value_name = "ARG", help_heading = BUILD)]
    plusarg: Vec<String>,
    /// Pass an argument to iverilog or verilator
    #[arg(long, value_name = "ARG", help_heading = BUILD, allow_hyphen_values = true)]
    compiler_arg: Vec<String>,
    #[command(flatten)]
    live: Live,
}

fn assignment(text: &str) -> Result<String, &'static str> {
    if text.contains('=') {
        Ok(text.into())
    } else {
        Err("write NAME=VALUE")
    }
}

pub fn run(args: Args, config: &Config) -> Result<u8, Error> {
    let wave = args.start_wave()?;
    let mut design = args.design();
    design.wave = wave.as_ref().map(|draft| draft.path().into());
    args.live.run(&args.top, &args.sources, config, |session| {
        let run = session.simulate(&design)?;
        if let Some(draft) = wave {
            finish_wave(draft, &run.ending)?;
        }
        Ok(run)
    })
}

impl Args {
    fn design(&self) -> Design {
        let mut design = Design::default();
        design.simulator = match self.simulator {
            Tool::Icarus => Simulator::Icarus,
            Tool::Verilator => Simulator::Verilator,
        };
        design.sources.clone_from(&self.sources);
        design.top.clone_from(&self.top);
        design.defines.clone_from(&self.define);
        design.includes.clone_from(&self.include);
        design.parameters.clone_from(&self.parameter);
        design.compiler_arguments.clone_from(&self.compiler_arg);
        for plusarg in &self.plusarg {
            let plusarg = plusarg.trim_start_matches('+');
            design.plusargs.push(format!("+{plusarg}"));
        }
        design.stop_after = self.stop_after.map(|span| span.0);
        design
    }

    fn start_wave(&self) -> Result<Option<Draft>, Error> {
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
        files::draft(path, files::VCD, &self.sources).map(Some)
    }
}

fn finish_wave(draft: Draft, ending: &Ending) -> Result<(), Error> {
    if draft.path().metadata().is_ok_and(|file| file.len() > 0) {
        return draft.finish(|_| Ok(()));
    }
    console::warning(match ending {
        Ending::Hung => {
            "the waveform was lost with the simulator; --stop-after ends a run and keeps it"
        }
        _ => "--wave wrote nothing; a testbench's own $dumpfile takes its place",
    });
    Ok(())
}
