//! A result as GitHub's workflow commands.

use ledscope_check::{Finding, Leds, Outcome, Severity};

use crate::checked::Checked;
use crate::style::unstyled;
use crate::{coverage, text, wording};

#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Level {
    Error,
    Warning,
    Notice,
}

impl Level {
    pub fn name(self) -> &'static str {
        match self {
            Self::Error => "error",
            Self::Warning => "warning",
            Self::Notice => "notice",
        }
    }
}

#[derive(Debug, Clone)]
pub(crate) struct Annotation {
    pub level: Level,
    /// `None` for what concerns the whole run.
    pub file: Option<String>,
    pub title: String,
    /// Its first line stands for all of it where there is no room.
    pub message: String,
    /// Annotations of one kind say much the same, so the first of each is the most useful.
    pub kind: String,
}

impl Annotation {
    pub fn new(level: Level, file: &str, title: &str, message: &str) -> Self {
        Self {
            level,
            file: Some(file.into()),
            title: title.into(),
            message: message.trim_end().into(),
            kind: title.into(),
        }
    }

    pub fn command(&self) -> String {
        let file = match &self.file {
            Some(file) => format!("file={},", escape_property(file)),
            None => String::new(),
        };
        format!(
            "::{} {file}title={}::{}\n",
            self.level.name(),
            escape_property(&self.title),
            escape_message(&self.message)
        )
    }

    /// A line of the log that is no command, whatever a trace's names are.
    pub fn log_line(&self) -> String {
        let first_line = self.message.lines().next().unwrap_or_default();
        let file = self.file.as_deref().unwrap_or_default();
        // The runner also takes commands in an older form, anywhere in a line.
        format!("in {file}: {first_line}\n").replace("##[", "## [")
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

/// One for each finding and warning, the most useful first.
pub(super) fn annotations(checked: &Checked) -> Vec<Annotation> {
    match checked {
        Checked::Done(outcome, leds) => outcome_annotations(outcome, leds.as_ref()),
        Checked::Unreadable {
            path: name,
            message,
        }
        | Checked::Testbench { name, message } => {
            vec![Annotation::new(Level::Error, name, "ledscope", message)]
        }
    }
}

fn outcome_annotations(outcome: &Outcome, leds: Option<&Leds>) -> Vec<Annotation> {
    let file = &outcome.bus.trace;
    let mut annotations = Vec::new();
    for warning in coverage::denied_in_vain(outcome) {
        annotations.push(Annotation::new(
            Level::Warning,
            file,
            "not checked",
            &warning,
        ));
    }
    // What names its cause helps most, and what comes early often causes the rest.
    let mut findings: Vec<&Finding> = outcome.findings.iter().collect();
    findings.sort_by_key(|found| {
        (
            found.severity,
            found.cause.is_none(),
            found.instances[0].time,
        )
    });
    for finding in findings {
        let level = if outcome.fails_on(finding) {
            Level::Error
        } else if finding.severity == Severity::Warning {
            Level::Warning
        } else {
            Level::Notice
        };
        let message = unstyled(&text::finding(outcome, finding));
        annotations.push(Annotation::new(level, file, finding.rule.name(), &message));
    }
    for warning in leds.map(Leds::warnings).unwrap_or_default() {
        annotations.push(Annotation::new(Level::Warning, file, "LEDs", &warning));
    }
    annotations
}

/// The verdict of a trace, with what was checked and what was not.
pub(super) fn verdict(outcome: &Outcome) -> Annotation {
    let gaps = coverage::gaps(outcome);
    let mut headline = vec![format!(
        "{}: {}",
        outcome.verdict(),
        wording::totals(outcome)
    )];
    headline.extend_from_slice(&gaps);
    let mut details = vec![wording::exercised(outcome), coverage::ran(outcome)];
    details.extend(coverage::idle_rules(outcome));
    let message = format!(
        "{}\n{}{}",
        headline.join("; "),
        unstyled(&wording::describe_bus(&outcome.bus)),
        wording::indented(details)
    );
    Annotation {
        kind: format!("{} {gaps:?}", outcome.verdict()),
        ..Annotation::new(Level::Notice, &outcome.bus.trace, "ledscope", &message)
    }
}
