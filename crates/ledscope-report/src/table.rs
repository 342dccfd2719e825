//! Aligned columns for the terminal.

use anstyle::Style;
use unicode_width::UnicodeWidthStr;

use crate::style::{BOLD, PLAIN};

/// One very long cell does not widen its column beyond this.
const WIDEST_COLUMN: usize = 200;

#[derive(Clone, Copy)]
pub(crate) enum Align {
    Left,
    Right,
}

struct Row<const COLUMNS: usize> {
    cells: [String; COLUMNS],
    style: Style,
}

pub(crate) struct Table<const COLUMNS: usize> {
    alignments: [Align; COLUMNS],
    rows: Vec<Row<COLUMNS>>,
}

impl<const COLUMNS: usize> Table<COLUMNS> {
    /// A table with each column's title and alignment.
    pub fn new(columns: [(&str, Align); COLUMNS]) -> Self {
        let mut table = Self {
            alignments: columns.map(|(_, alignment)| alignment),
            rows: Vec::new(),
        };
        table.styled_row(columns.map(|(title, _)| title.into()), BOLD);
        table
    }

    pub fn row(&mut self, cells: [String; COLUMNS]) {
        self.styled_row(cells, PLAIN);
    }

    pub fn styled_row(&mut self, cells: [String; COLUMNS], style: Style) {
        self.rows.push(Row { cells, style });
    }

    pub fn render(&self, indent: &str) -> String {
        let widths: [usize; COLUMNS] = std::array::from_fn(|column| {
            let widths = self.rows.iter().map(|row| row.cells[column].width());
            widths.max().unwrap_or(0).min(WIDEST_COLUMN)
        });
        let mut text = String::new();
        for Row { cells, style } in &self.rows {
            let padded: [String; COLUMNS] = std::array::from_fn(|column| {
                let cell = &cells[column];
                let padding = " ".repeat(widths[column].saturating_sub(cell.width()));
                match self.alignments[column] {
                    Align::Left => format!("{cell}{padding}"),
                    Align::Right => format!("{padding}{cell}"),
                }
            });
            text += &format!("{indent}{style}{}{style:#}\n", padded.join("  ").trim_end());
        }
        text
    }
}
