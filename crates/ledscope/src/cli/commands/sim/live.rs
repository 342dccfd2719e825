//! What `sim` and `attach` share: their options, the session, and its results.

use std::io::{self, Write};
use std::path::PathBuf;
use std::time::Duration;

use ledscope_check::Error;
use ledscope_report::Checked;
use ledscope_sim::{Ending, LedFault, Run, Session};
use ledscope_wave::printable;

use crate::cli::commands::results::{Format, Output};
use crate::cli::{console, files, flags};
use crate::settings::values::Span;
use crate::settings::{Config, Key, Settings, Setup};

#[derive(clap::Args)]
#[command(mut_args = |arg| flags::hide_if(arg, Key::is_for_files))]
pub struct Live {
    /// Break an LED; repeatable. INSTANCE/ in front picks one chain
    #[arg(long, value_name = "CHIP:CHANNEL=open|short|short-gnd", help_heading = None::<&str>)]
    fault: Vec<LedFault>,
    /// Give up after this much real time
    #[arg(long, value_name = "DURATION", default_value = "120s", value_parser = seconds_or_span, help_heading = None::<&str>)]
    timeout: Span,
    #[command(flatten)]
    pub output: Output,
    #[command(flatten)]
    settings: Settings,
}

fn seconds_or_span(text: &str) -> Result<Span, String> {
    text.parse()
        .or_else(|error| format!("{text}s").parse().map_err(|_: String| error))
}

impl Live {
    /// Lets `start` run a simulation, prints the results, and returns the exit status.
    pub fn run(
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
        let plain = config.plain(&self.settings)?;
        let buses = config.named_buses(&self.settings)?;
        let report = self.output.start_report(inputs)?;

        let prepared = |setup: &Setup| self.output.prepare(setup.options.clone());
        let timeout = Duration::from_secs_f64(self.timeout.0.seconds());
        let show = |line: &[u8], is_error: bool| self.show(line, is_error);
        let mut session = Session::new(prepared(&plain)?, timeout, &show);
        session.buses = buses.iter().map(prepared).collect::<Result<_, _>>()?;
        session.only_buses = self.settings.only_bus().is_some();
        session.required_length = self.settings.chain_length();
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
        // Icarus would name the draft of the waveform, which is gone when the run ends.
        if line.starts_with(b"VCD info: dumpfile")
            && String::from_utf8_lossy(line).contains(files::DRAFT_PREFIX)
        {
            return;
        }
        // The testbench must not print into JSON or XML.
        if is_error || self.output.format != Format::Text {
            let _ = io::stderr().write_all(line);
        } else {
            let _ = io::stdout().write_all(line);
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
