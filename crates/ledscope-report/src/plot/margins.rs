//! The table of limits as a picture.

use ledscope_check::Outcome;

use super::canvas::{Align, Picture, WIDTH, fitted};
use super::colours::{GRID, INK, MUTED, verdict_colour};
use crate::wording::{self, MarginCells};

const ROW: i32 = 24;
const TOP: i32 = 48;
const COLUMNS: [(i32, Align); 5] = [
    (16, Align::Left),
    (320, Align::Right),
    (440, Align::Right),
    (565, Align::Right),
    (585, Align::Left),
];
/// Where a bar starts, and where it would meet its limit exactly.
const BARS: (i32, i32) = (695, 765);

pub(super) fn margins(outcome: &Outcome) -> Picture<'_> {
    let bottom = TOP + ROW * outcome.margins.len() as i32;
    Picture::new((WIDTH, bottom + 28), move |canvas| {
        canvas.text(
            &fitted(
                &format!(
                    "Timing margins, {}: {}",
                    wording::part(&outcome.bus),
                    outcome.bus.title()
                ),
                WIDTH - 32,
            ),
            (16, 16),
            Align::Left,
            INK,
        );
        for (title, (x, align)) in ["limit", "required", "worst", "slack", "result"]
            .into_iter()
            .zip(COLUMNS)
            .chain([("limit", (BARS.1, Align::Centre))])
        {
            canvas.text(title, (x, TOP - 4), align, MUTED);
        }
        for (y, margin) in (1..).map(|row| TOP + row * ROW).zip(&outcome.margins) {
            let colour = margin.verdict.map_or(MUTED, verdict_colour);
            canvas.path(&[(16, y - ROW / 2), (WIDTH - 16, y - ROW / 2)], GRID, 1);
            for (column, (cell, (x, align))) in MarginCells::new(margin)
                .in_order()
                .iter()
                .zip(COLUMNS)
                .enumerate()
            {
                canvas.text(cell, (x, y), align, if column == 4 { colour } else { INK });
            }
            if let Some((worst, _)) = margin.worst.filter(|_| margin.has_limit) {
                let length = worst.seconds() / margin.required.seconds().max(1e-12)
                    * f64::from(BARS.1 - BARS.0);
                canvas.fill(
                    (BARS.0, y - 5),
                    (
                        BARS.0 + length.min(f64::from(WIDTH - 16 - BARS.0)) as i32,
                        y + 6,
                    ),
                    colour,
                );
            }
        }
        canvas.path(&[(BARS.1, TOP + 8), (BARS.1, bottom + ROW / 2)], INK, 1);
    })
}
