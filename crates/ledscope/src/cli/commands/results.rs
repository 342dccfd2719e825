//! How `check`, `sim` and `attach` give their results.

use std::path::PathBuf;

use clap::ValueEnum;
use ledscope_check::{Error, Options, Outcome};
use ledscope_report::{Board, Checked, Leds};

use crate::cli::console;
use crate::cli::files::{self, Draft};
use crate::cli::status::PASSED;
use crate::settings::Config;

#[derive(Clone, Copy, PartialEq, ValueEnum)]
pub enum Format {
    Text,
    Json,
    Junit,
    Github,
}

#[derive(clap::Args)]
pub struct Output {
    /// How to print the result
    #[arg(long, default_value = "text")]
    pub format: Format,
    /// Also write a report with plots, as one file
    #[arg(long, value_name = "FILE.html")]
    pub report: Option<PathBuf>,
    /// Also give each LED's on-time and duty, and the refresh rate; --rext implies it
    #[arg(long)]
    leds: bool,
    /// Print only findings and verdicts
    #[arg(long, short)]
    quiet: bool,
}

impl Output {
    /// Starts the report now, so that a wrong path is known before the work.
    pub fn start_report(&self, inputs: &[PathBuf]) -> Result<Option<Draft>, Error> {
        self.report
            .as_ref()
            .map(|path| files::draft(path, files::HTML, inputs))
            .transpose()
    }

    fn shows_leds(&self, board: &Board) -> bool {
        self.leds || board.rext_ohm.is_some()
    }

    /// Asks for the detail that the output needs.
    pub fn prepare(&self, mut options: Options, board: &Board) -> Result<Options, Error> {
        board.validate(&options.part)?;
        options.detail = self.report.is_some() || self.shows_leds(board);
        Ok(options)
    }

    pub fn checked(&self, outcome: Outcome, board: &Board) -> Checked {
        let leds = self
            .shows_leds(board)
            .then(|| Leds::new(&outcome, board))
            .flatten();
        Checked::Done(Box::new(outcome), leds)
    }

    /// Prints everything, and returns the exit status.
    pub fn deliver(
        &self,
        results: &[Checked],
        report: Option<Draft>,
        config: &Config,
    ) -> Result<u8, Error> {
        for (index, checked) in results.iter().enumerate() {
            match checked {
                Checked::Done(outcome, _) => console::notes(&outcome.bus.title(), &outcome.notes),
                Checked::Unreadable { message, .. } => console::error(message),
                Checked::Testbench { .. } => {}
            }
            // The error has said all that there is to say of a lone trace.
            let is_lone_error = results.len() == 1 && matches!(checked, Checked::Unreadable { .. });
            if self.format == Format::Text && !is_lone_error {
                let gap = if index > 0 && !self.quiet { "\n" } else { "" };
                let text = ledscope_report::text(checked, self.quiet);
                console::print(&format!("{gap}{text}"))?;
            }
            if self.format == Format::Github {
                console::print(&ledscope_report::github(checked))?;
            }
        }
        match self.format {
            Format::Text if results.len() > 1 => {
                console::print(&format!("\n{}\n", ledscope_report::summary(results)))?;
            }
            Format::Json => console::print(&ledscope_report::json(results))?,
            Format::Junit => {
                // The XML goes to a file, so the log gets the text.
                for checked in results {
                    console::aside(&ledscope_report::text(checked, true));
                }
                console::print(&ledscope_report::junit(results))?;
            }
            Format::Text | Format::Github => {}
        }
        let mut outcomes = Vec::new();
        for checked in results {
            if let Checked::Done(outcome, _) = checked {
                outcomes.push(&**outcome);
            }
        }
        for warning in config.unused_waivers(&outcomes) {
            console::warning(&warning);
        }
        if let Some(draft) = report {
            draft.finish_with(ledscope_report::html(results).as_bytes())?;
        }
        Ok(results.iter().map(Checked::status).max().unwrap_or(PASSED))
    }
}
