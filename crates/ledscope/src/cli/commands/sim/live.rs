//! What `sim` and `attach` share: their options, the session, and its results.

use std::io::{self, Write};
use std::path::{Path, PathBuf};
use std::time::Duration;

use ledscope_check::Error;
use ledscope_report::Checked;
use ledscope_sim::{Ending, LedFault, Run, Session};
use ledscope_wave::printable;
use signal_hook::consts::SIGPIPE;

use crate::cli::commands::results::{Format, Output};
use crate::cli::{console, interrupts};
use crate::settings::values::Span;
use crate::settings::{Config, Key, Scope, Settings, Setup};

const DEFAULT_TIMEOUT: Duration = Duration::from_secs(120);

#[derive(clap::Args)]
pub struct Live {
    /// Break an LED; repeatable. LANE: in front picks a lane, and INSTANCE/ a chain
    #[arg(long, value_name = "CHIP:CHANNEL=open|short|short-gnd", help_heading = None::<&str>)]
    fault: Vec<LedFault>,
    /// Give up after this much real time [default: 120s]
    #[arg(long, value_name = "DURATION", value_parser = real_time, help_heading = None::<&str>)]
    timeout: Option<Duration>,
    #[command(flatten)]
    pub output: Output,
    #[command(flatten)]
    settings: Settings,
}

/// A duration, or a bare number of seconds.
pub fn real_time(text: &str) -> Result<Duration, String> {
    let in_seconds = |error| format!("{text}s").parse::<Span>().map_err(|_| error);
    let Span(time) = text.parse().or_else(in_seconds)?;
    Ok(Duration::from_secs_f64(time.seconds()))
}

impl Live {
    /// Takes from the `[sim]` table what the options have not said.
    pub fn complete_from(&mut self, config: &Config) -> Result<(), Error> {
        self.timeout = self.timeout.or(config.sim_value("timeout", real_time)?);
        if self.fault.is_empty() {
            self.fault = config.sim_values("fault", str::parse)?;
        }
        Ok(())
    }

    /// Fails if an option was given that `is_useless` for the command.
    pub fn refuse(&self, is_useless: fn(&Key) -> bool) -> Result<(), Error> {
        match self.settings.keys().find(|key| is_useless(key)) {
            Some(key) => Err(Error::new(format!(
                "--{} is for a recorded trace; keep one with --wave, and give it to `check`",
                key.name
            ))),
            None => Ok(()),
        }
    }

    /// Lets `start` run a simulation, prints the results, and returns the exit status.
    pub fn run(
        &self,
        name: &str,
        inputs: &[PathBuf],
        config: &Config,
        start: impl FnOnce(&Session<'_>) -> Result<Run, Error>,
    ) -> Result<u8, Error> {
        interrupts::prepare_for_tools();
        let plain = config.plain(&self.settings)?;
        let buses = config.named_buses(&self.settings)?;
        let report = self.output.start_report(inputs)?;

        let prepared = |setup: &Setup| self.output.prepare(setup.options.clone());
        let timeout = self.timeout.unwrap_or(DEFAULT_TIMEOUT);
        let show = |line: &[u8], is_error: bool| self.show(line, is_error);
        let mut session = Session::new(prepared(&plain)?, timeout, &show);
        session.buses = buses.iter().map(prepared).collect::<Result<_, _>>()?;
        session.only_buses = self.settings.only_bus().is_some();
        session.required_length = self.settings.chain_length();
        session.watch_option = self.settings.first_for_files().map(String::from);
        // What ledscope.toml says about reading files is meant for captures.
        session.open = Config::default()
            .plan(Path::new(""), &self.settings.only(Scope::File))?
            .open;
        session.faults.clone_from(&self.fault);

        let run = start(&session)?;
        for warning in &run.warnings {
            console::warning(warning);
        }
        let trouble = trouble(name, &run);
        let mut results = Vec::new();
        for outcome in run.into_settled_outcomes() {
            results.push(self.output.checked(outcome));
        }
        results.extend(trouble);
        self.output.deliver(&results, report, config)
    }

    /// Passes on a line that a tool has printed.
    fn show(&self, line: &[u8], is_error: bool) {
        // The testbench must not print into JSON or XML.
        let written = if is_error || self.output.format != Format::Text {
            io::stderr().write_all(line)
        } else {
            io::stdout().write_all(line)
        };
        // The reader has seen enough, as `head` does, and a testbench may print for ever.
        if written.is_err_and(|error| error.kind() == io::ErrorKind::BrokenPipe) {
            interrupts::end_by(SIGPIPE);
        }
    }
}

/// A result for the simulation itself, unless it finished.
fn trouble(name: &str, run: &Run) -> Option<Checked> {
    let name = printable(name).into_owned();
    if let Ending::Failed(message) = &run.ending {
        let message = message.clone();
        return Some(Checked::Testbench { name, message });
    }
    let message = format!("{name}: {}", run.hang_message()?);
    Some(Checked::Unreadable {
        path: name,
        message,
    })
}
