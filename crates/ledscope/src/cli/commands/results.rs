//! How `check`, `sim` and `attach` give their results.

use std::collections::BTreeSet;
use std::fs::File;
use std::io::Write;
use std::path::{Path, PathBuf};

use clap::ValueEnum;
use ledscope_check::{Error, Options, Outcome};
use ledscope_report::{
    Board, Checked, GithubWriter, HtmlWriter, JsonWriter, JunitWriter, Leds, ResultWriter, Summary,
};

use crate::cli::console;
use crate::cli::files::{self, Draft};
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
    /// Print only findings, verdicts and the rules that did not run
    #[arg(long, short)]
    quiet: bool,
}

impl Output {
    /// Starts the report now, so that a wrong path is known before the work.
    pub fn start_report(&self, inputs: &[PathBuf]) -> Result<Option<Draft>, Error> {
        super::start_report(self.report.as_deref(), inputs)
    }

    fn shows_leds(&self, board: &Board) -> bool {
        self.leds || board.rext_ohm.is_some()
    }

    /// Asks for the detail that the output needs.
    pub fn prepare(&self, mut options: Options) -> Result<Options, Error> {
        options.board.validate(&options.part)?;
        options.detail = self.report.is_some() || self.shows_leds(&options.board);
        Ok(options)
    }

    pub fn checked(&self, outcome: Outcome) -> Checked {
        let board = &outcome.bus.options.board;
        let leds = self
            .shows_leds(board)
            .then(|| Leds::new(&outcome, board))
            .flatten();
        Checked::Done(Box::new(outcome), leds)
    }

    /// Starts the output of a run. `is_alone` says that it has a single trace.
    pub fn start<'a>(
        &'a self,
        report: Option<Draft>,
        config: &'a Config,
        is_alone: bool,
    ) -> Delivery<'a> {
        let printer = match self.format {
            Format::Text => Printer::Text,
            Format::Json => Printer::Document(Box::new(JsonWriter::default())),
            Format::Junit => Printer::Document(Box::new(JunitWriter::default())),
            Format::Github => Printer::Github(Box::default()),
        };
        Delivery {
            output: self,
            config,
            is_alone,
            printer,
            idle_rules_told: BTreeSet::new(),
            report: report.map(|draft| (draft, HtmlWriter::default())),
            summary: Summary::default(),
        }
    }

    /// Prints results that are all known, and returns the exit status.
    pub fn deliver(
        &self,
        results: &[Checked],
        report: Option<Draft>,
        config: &Config,
    ) -> Result<u8, Error> {
        let mut delivery = self.start(report, config, results.len() == 1);
        for checked in results {
            delivery.add(checked)?;
        }
        delivery.finish()
    }
}

enum Printer {
    Text,
    Document(Box<dyn ResultWriter>),
    Github(Box<GithubWriter>),
}

/// Prints results as they come, and keeps none of them.
pub struct Delivery<'a> {
    output: &'a Output,
    config: &'a Config,
    is_alone: bool,
    printer: Printer,
    /// Most traces of a run share these lines, so `--quiet` says each once.
    idle_rules_told: BTreeSet<String>,
    report: Option<(Draft, HtmlWriter)>,
    summary: Summary,
}

impl Delivery<'_> {
    pub fn add(&mut self, checked: &Checked) -> Result<(), Error> {
        match checked {
            Checked::Done(outcome, _) => {
                console::notes(&outcome.bus.title(), &outcome.notes);
                self.config.note_outcome(outcome);
            }
            Checked::Unreadable { message, .. } => console::error(message),
            Checked::Testbench { .. } => {}
        }
        match &mut self.printer {
            Printer::Text => self.print_text(checked)?,
            Printer::Document(writer) => console::print_with(|stdout| writer.add(checked, stdout))?,
            Printer::Github(writer) => console::print_with(|stdout| writer.add(checked, stdout))?,
        }
        // The XML goes to a file, so the log gets the text.
        if self.output.format == Format::Junit {
            console::aside(&ledscope_report::text(checked, true));
        }
        if let Some((draft, html)) = &mut self.report {
            draft.write(|file| html.add(checked, file))?;
        }
        self.summary.add(checked);
        Ok(())
    }

    fn print_text(&mut self, checked: &Checked) -> Result<(), Error> {
        // The error has said all that there is to say of a lone trace.
        if self.is_alone && matches!(checked, Checked::Unreadable { .. }) {
            return Ok(());
        }
        let quiet = self.output.quiet;
        if quiet && let Checked::Done(outcome, _) = checked {
            let line = ledscope_report::idle_rules(outcome).join("; ");
            if !line.is_empty() && self.idle_rules_told.insert(line.clone()) {
                console::note(&outcome.bus.title(), &line);
            }
        }
        let gap = if self.summary.results() > 0 && !quiet {
            "\n"
        } else {
            ""
        };
        console::print(&format!("{gap}{}", ledscope_report::text(checked, quiet)))
    }

    /// Returns the exit status.
    pub fn finish(self) -> Result<u8, Error> {
        match self.printer {
            Printer::Text if self.summary.results() > 1 => {
                console::print(&format!("\n{}\n", self.summary))?;
            }
            Printer::Text => {}
            Printer::Document(mut writer) => console::print_with(|stdout| writer.finish(stdout))?,
            Printer::Github(mut writer) => {
                console::print_with(|stdout| writer.finish(stdout))?;
                append_step_summary(&writer.step_summary())?;
            }
        }
        if let Some((draft, mut html)) = self.report {
            draft.finish(|file| html.finish(file))?;
        }
        Ok(self.summary.status())
    }
}

/// Outside GitHub Actions there is no such file, and the log has all.
pub fn append_step_summary(markdown: &str) -> Result<(), Error> {
    let Some(path) = std::env::var_os("GITHUB_STEP_SUMMARY").filter(|path| !path.is_empty()) else {
        return Ok(());
    };
    File::options()
        .create(true)
        .append(true)
        .open(&path)
        .and_then(|mut file| file.write_all(markdown.as_bytes()))
        .map_err(|error| files::failure(Path::new(&path), "write the step summary", &error))
}
