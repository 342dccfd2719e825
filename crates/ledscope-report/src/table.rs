//! Aligned columns and styles for the terminal.

use anstyle::{AnsiColor, Style};
use ledscope_check::{Severity, Verdict};

pub(crate) const PLAIN: Style = Style::new();
pub(crate) const BOLD: Style = Style::new().bold();
pub(crate) const GUTTER: Style = AnsiColor::Blue.on_default().bold();
pub(crate) const BAD: Style = AnsiColor::Red.on_default().bold();
pub(crate) const GOOD: Style = AnsiColor::Green.on_default().bold();

pub(crate) fn severity_style(severity: Severity) -> Style {
    match severity {
        Severity::Error => BAD,
        Severity::Warning => AnsiColor::Yellow.on_default().bold(),
        _ => AnsiColor::Cyan.on_default().bold(),
    }
}

pub(crate) fn verdict_style(verdict: Verdict) -> Style {
    match verdict {
        Verdict::Pass => GOOD,
        Verdict::Fail => BAD,
        _ => severity_style(Severity::Inconclusive),
    }
}

/// Removes the styles that this crate writes. Text from a trace has no escape character left.
pub(crate) fn unstyled(text: &str) -> String {
    let mut pieces = text.split('\x1b');
    pieces
        .next()
        .into_iter()
        .chain(pieces.map(|piece| piece.split_once('m').map_or(piece, |split| split.1)))
        .collect()
}

pub(crate) struct Table {
    /// `<` or `>` for each column.
    alignment: &'static str,
    rows: Vec<(Vec<String>, Style)>,
}

impl Table {
    pub fn new<const N: usize>(alignment: &'static str, titles: [&str; N]) -> Self {
        Self {
            alignment,
            rows: vec![(titles.map(String::from).into(), BOLD)],
        }
    }

    pub fn row(&mut self, cells: impl Into<Vec<String>>) {
        self.styled_row(cells, PLAIN);
    }

    pub fn styled_row(&mut self, cells: impl Into<Vec<String>>, style: Style) {
        self.rows.push((cells.into(), style));
    }

    pub fn render(&self, indent: &str) -> String {
        let width = |column: usize| {
            self.rows
                .iter()
                .filter_map(|row| row.0.get(column))
                .map(|cell| cell.chars().count())
                .max()
                .unwrap_or(0)
                .min(200)
        };
        let widths: Vec<usize> = (0..self.alignment.len()).map(width).collect();
        let line = |(cells, style): &(Vec<String>, Style)| {
            let padded = cells.iter().zip(&widths).zip(self.alignment.chars()).map(
                |((cell, &width), side)| {
                    if side == '>' {
                        format!("{cell:>width$}")
                    } else {
                        format!("{cell:<width$}")
                    }
                },
            );
            format!(
                "{indent}{style}{}{style:#}\n",
                padded.collect::<Vec<_>>().join("  ").trim_end()
            )
        };
        self.rows.iter().map(line).collect()
    }
}
