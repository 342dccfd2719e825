//! Colours for the terminal.

use anstyle::{AnsiColor, Style};
use ledscope_check::{Severity, Verdict};

pub(crate) const PLAIN: Style = Style::new();
pub(crate) const BOLD: Style = Style::new().bold();
pub(crate) const GUTTER: Style = AnsiColor::Blue.on_default().bold();
pub(crate) const BAD: Style = AnsiColor::Red.on_default().bold();
pub(crate) const GOOD: Style = AnsiColor::Green.on_default().bold();
const WARY: Style = AnsiColor::Yellow.on_default().bold();
const UNDECIDED: Style = AnsiColor::Cyan.on_default().bold();

pub(crate) fn severity_style(severity: Severity) -> Style {
    match severity {
        Severity::Error => BAD,
        Severity::Warning => WARY,
        Severity::Inconclusive | _ => UNDECIDED,
    }
}

pub(crate) fn verdict_style(verdict: Verdict) -> Style {
    match verdict {
        Verdict::Pass => GOOD,
        Verdict::Fail => BAD,
        Verdict::Inconclusive | _ => UNDECIDED,
    }
}

/// Text without its colours, for files and logs.
pub fn unstyled(text: &str) -> String {
    strip_ansi_escapes::strip_str(text)
}
