//! `ledscope sim`, `attach` and `sim-files`.

use std::ffi::OsString;
use std::io::{self, Write};
use std::path::{Path, PathBuf};
use std::process::Command;
use std::time::Duration;

use clap::ValueEnum;
use ledscope_check::{Error, Options, Outcome};
use ledscope_report::Checked;
use ledscope_sim::{Design, Ending, LedFault, Run, Session, Simulator};

use super::results::{Format, Output};
use crate::cli::files::{self, Draft};
use crate::cli::status::PASSED;
use crate::cli::{console, flags};
use crate::settings::values::Span;
use crate::settings::{Config, Key, Settings};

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

#[derive(clap::Args)]
pub struct AttachArgs {
    /// The command that runs the simulation, such as: make sim
    #[arg(last = true, required = true, value_name = "COMMAND")]
    command: Vec<OsString>,
    #[command(flatten)]
    live: Live,
}

#[derive(clap::Args)]
#[command(mut_args = |arg| flags::hide_if(arg, Key::is_for_files))]
struct Live {
    /// Break an LED; repeatable. INSTANCE/ in front picks one chain
    #[arg(long, value_name = "CHIP:CHANNEL=open|short|short-gnd", help_heading = None::<&str>)]
    fault: Vec<LedFault>,
    /// Give up after this much real time
    #[arg(long, value_name = "DURATION", default_value = "120s", value_parser = seconds_or_span, help_heading = None::<&str>)]
    timeout: Span,
    #[command(flatten)]
    output: Output,
    #[command(flatten)]
    settings: Settings,
}

fn seconds_or_span(text: &str) -> Result<Span, String> {
    text.parse()
        .or_else(|error| format!("{text}s").parse().map_err(|_: String| error))
}

impl Live {
    fn run(
        &self,
        name: &str,
        inputs: &[PathBuf],
        config: &Config,
        start: impl FnOnce(&Session<'_>) -> Result<Run, Error>,
    ) -> Result<u8, Error> {
        files::clean_up_on_interrupt();
        if let Some(option) = self.settings.first_for_files() {
            return Err(Error::new(format!(
                "--{option} is for a recorded trace; keep one with --wave, and give it to `check`"
            )));
        }
        let (plain, buses) = (
            config.plain(&self.settings)?,
            config.named_buses(&self.settings)?,
        );
        let report = self.output.start_report(inputs)?;
        // The testbench must not print into JSON or XML.
        let show = |line: &[u8], is_error: bool| {
            // Icarus would name the draft of the waveform, which is gone when the run ends.
            if line.starts_with(b"VCD info: dumpfile")
                && String::from_utf8_lossy(line).contains(files::DRAFT_PREFIX)
            {
                return;
            }
            _ = if is_error || self.output.format != Format::Text {
                io::stderr().write_all(line)
            } else {
                io::stdout().write_all(line)
            }
        };
        let timeout = Duration::from_secs_f64(self.timeout.0.seconds());
        let mut session = Session::new(
            self.output.prepare(plain.options.clone(), &plain.board)?,
            timeout,
            &show,
        );
        for bus in &buses {
            session
                .buses
                .push(self.output.prepare(bus.options.clone(), &bus.board)?);
        }
        session.faults.clone_from(&self.fault);
        let Run {
            mut outcomes,
            ending,
            ..
        } = start(&session)?;
        if ending == Ending::Finished {
            self.verify(&outcomes, &session.buses)?;
        }
        outcomes.retain(|outcome| {
            self.settings.only_bus().is_none() || outcome.bus.options.name.is_some()
        });
        let checked = |outcome: Outcome| {
            let own = buses
                .iter()
                .find(|bus| bus.options.name == outcome.bus.options.name);
            self.output.checked(outcome, &own.unwrap_or(&plain).board)
        };
        let mut results: Vec<Checked> = outcomes.into_iter().map(checked).collect();
        let name = ledscope_wave::printable(name).into_owned();
        match ending {
            Ending::Finished => {}
            Ending::Failed(message) => results.push(Checked::Testbench { name, message }),
            _ => {
                let message = format!(
                    "{name}: the simulation did not end within {} and was stopped; it needs $finish, --stop-after, or a longer --timeout",
                    self.timeout.0
                );
                // What failed before the hang has failed, but nothing has passed.
                results.retain(|checked| checked.status() != PASSED);
                results.push(Checked::Unreadable {
                    path: name,
                    message,
                });
            }
        }
        self.output.deliver(&results, report, config)
    }

    /// A setting must not go without effect unnoticed.
    fn verify(&self, outcomes: &[Outcome], buses: &[Options]) -> Result<(), Error> {
        for bus in buses.iter().filter(|bus| {
            outcomes
                .iter()
                .all(|outcome| outcome.bus.options.name != bus.name)
        }) {
            let name = ledscope_wave::printable(bus.name.as_deref().unwrap_or_default());
            let message = format!(
                "no ledscope_chain is called {name}, so the settings of that bus apply to none"
            );
            if self.settings.only_bus().is_some() {
                return Err(Error::new(message));
            }
            console::warning(&message);
        }
        let bits = |outcome: &Outcome| {
            Some(
                self.settings
                    .chain_length()?
                    .bits(outcome.bus.options.part.channels()),
            )
        };
        match outcomes
            .iter()
            .find(|outcome| bits(outcome).is_some_and(|bits| bits != outcome.bus.bits))
        {
            Some(Outcome { bus, .. }) => Err(Error::new(format!(
                "{}: the instance has CHIPS = {}, which is not what --chain or --bits says",
                bus.trace,
                bus.chips()
            ))),
            None => Ok(()),
        }
    }
}

pub fn run(args: Args, config: &Config) -> Result<u8, Error> {
    if let Some(path) = args
        .wave
        .as_ref()
        .filter(|&wave| Some(wave) == args.live.output.report.as_ref())
    {
        return Err(Error::new(format!(
            "{}: --wave and --report need a file each",
            files::name(path)
        )));
    }
    let wave = args
        .wave
        .as_ref()
        .map(|path| files::draft(path, files::VCD, &args.sources))
        .transpose()?;
    let mut design = Design::default();
    design.simulator = match args.simulator {
        Tool::Icarus => Simulator::Icarus,
        Tool::Verilator => Simulator::Verilator,
    };
    (design.sources, design.top, design.defines, design.includes) =
        (args.sources, args.top, args.define, args.include);
    (design.parameters, design.compiler_arguments) = (args.parameter, args.compiler_arg);
    design.plusargs = args
        .plusarg
        .iter()
        .map(|argument| format!("+{}", argument.trim_start_matches('+')))
        .collect();
    (design.wave, design.stop_after) = (
        wave.as_ref().map(|draft| draft.path().into()),
        args.stop_after.map(|span| span.0),
    );
    args.live.run(&design.top, &design.sources, config, |session| {
        let run = session.simulate(&design)?;
        match wave {
            Some(draft) if draft.path().metadata().is_ok_and(|file| file.len() > 0) => draft.finish(|_| Ok(()))?,
            Some(_) if run.ending == Ending::Hung => {
                console::warning("the waveform was lost with the simulator; --stop-after ends a run and keeps it")
            }
            Some(_) => console::warning("--wave wrote nothing; a testbench's own $dumpfile takes its place"),
            None => {}
        }
        Ok(run)
    })
}

pub fn attach(args: &AttachArgs, config: &Config) -> Result<u8, Error> {
    let (program, arguments) = args.command.split_first().expect("clap requires a command");
    args.live
        .run(&program.to_string_lossy(), &[], config, |session| {
            session.attach(Command::new(program).args(arguments))
        })
}

pub fn write_files(folder: &Path) -> Result<u8, Error> {
    std::fs::create_dir_all(folder).map_err(|error| files::failure(folder, "create", &error))?;
    ledscope_sim::module_files()
        .into_iter()
        .try_for_each(|(name, text)| {
            Draft::new(&folder.join(name))?.finish_with(text.as_bytes())
        })?;
    Ok(PASSED)
}
