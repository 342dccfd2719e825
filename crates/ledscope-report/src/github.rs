//! GitHub's workflow commands, which annotate a run.

use std::io::{self, Write};

use ledscope_check::{Finding, Outcome, Severity};

use crate::checked::Checked;
use crate::style::unstyled;
use crate::writer::ResultWriter;
use crate::{text, wording};

#[derive(Clone, Copy)]
enum Level {
    Error,
    Warning,
    Notice,
}

impl Level {
    fn of(outcome: &Outcome, finding: &Finding) -> Self {
        if outcome.fails_on(finding) {
            Self::Error
        } else if finding.severity == Severity::Warning {
            Self::Warning
        } else {
            Self::Notice
        }
    }

    fn name(self) -> &'static str {
        match self {
            Self::Error => "error",
            Self::Warning => "warning",
            Self::Notice => "notice",
        }
    }
}

fn escape_message(text: &str) -> String {
    text.replace('%', "%25")
        .replace('\r', "%0D")
        .replace('\n', "%0A")
}

fn escape_property(text: &str) -> String {
    escape_message(text).replace(':', "%3A").replace(',', "%2C")
}

fn annotation(level: Level, file: &str, title: &str, message: &str) -> String {
    format!(
        "::{} file={},title={}::{}\n",
        level.name(),
        escape_property(file),
        escape_property(title),
        escape_message(message.trim_end())
    )
}

/// Writes the annotations of a whole run.
#[derive(Debug, Default)]
#[non_exhaustive]
pub struct GithubWriter {}

impl ResultWriter for GithubWriter {
    fn add(&mut self, checked: &Checked, output: &mut dyn Write) -> io::Result<()> {
        output.write_all(github(checked).as_bytes())
    }

    fn finish(&mut self, _: &mut dyn Write) -> io::Result<()> {
        Ok(())
    }
}

/// An annotation for each finding, with its whole text, and a notice of the verdict.
pub fn github(checked: &Checked) -> String {
    let (outcome, leds) = match checked {
        Checked::Done(outcome, leds) => (outcome, leds),
        Checked::Unreadable {
            path: name,
            message,
        }
        | Checked::Testbench { name, message } => {
            return annotation(Level::Error, name, "ledscope", message);
        }
    };
    let file = &outcome.bus.trace;
    let mut commands = String::new();
    for finding in &outcome.findings {
        let message = unstyled(&text::finding(outcome, finding));
        let level = Level::of(outcome, finding);
        commands += &annotation(level, file, finding.rule.name(), &message);
    }
    if let Some(leds) = leds {
        for warning in leds.warnings() {
            commands += &annotation(Level::Warning, file, "LEDs", &warning);
        }
    }
    let verdict = format!(
        "{}: {}\n{}",
        outcome.verdict(),
        wording::totals(outcome),
        unstyled(&wording::describe_bus(&outcome.bus))
    );
    commands + &annotation(Level::Notice, file, "ledscope", &verdict)
}
