//! One chart of all margins: how far each worst interval is from its limit, the tightest first.

use ledscope_check::{Margin, Outcome, Verdict};

use super::canvas::{Align, Canvas, MARGIN, Picture, WIDTH, fitted};
use super::colours::{GRID, INK, MUTED, PALE_RED, verdict_colour};
use crate::wording::MarginCells;

const ROW: i32 = 23;
const TOP: i32 = 26;
const BARS_LEFT: i32 = 205;
/// Where an interval meets its limit exactly.
const LIMIT_X: i32 = 295;
const BARS_RIGHT: i32 = 475;
/// A factor of ten is this many pixels.
const DECADE: f64 = 90.0;
const RESULT_X: i32 = 488;
const WORST_X: i32 = 680;
const REQUIRED_X: i32 = 790;
const SLACK_X: i32 = WIDTH - MARGIN;

/// The worst interval as a multiple of what the limit allows: under 1 breaks it.
fn safety_factor(margin: &Margin) -> Option<f64> {
    let (worst, _) = margin.worst?;
    let [worst, required] = [worst, margin.required].map(|time| (time.ps() as f64).max(0.001));
    Some(if margin.limit.is_maximum() {
        required / worst
    } else {
        worst / required
    })
}

fn x_of(factor: f64) -> i32 {
    (LIMIT_X + (factor.log10() * DECADE).round() as i32).clamp(BARS_LEFT, BARS_RIGHT)
}

pub(crate) fn margins(outcome: &Outcome) -> Picture<'_> {
    let mut measured = Vec::new();
    let mut not_seen = Vec::new();
    for margin in &outcome.margins {
        match safety_factor(margin) {
            Some(factor) => measured.push((margin, factor)),
            None => not_seen.push(margin.limit.name()),
        }
    }
    measured.sort_by(|(a, a_factor), (b, b_factor)| {
        b.verdict.cmp(&a.verdict).then(a_factor.total_cmp(b_factor))
    });
    let bottom = TOP + ROW * measured.len() as i32;
    let footer = if not_seen.is_empty() { 6 } else { 28 };

    Picture::new((WIDTH, bottom + footer), move |canvas| {
        draw_scale(canvas, bottom);
        for (row, &(margin, factor)) in measured.iter().enumerate() {
            draw_row(canvas, margin, factor, TOP + ROW * row as i32);
        }
        canvas.line((LIMIT_X, TOP - 3), (LIMIT_X, bottom), INK);
        if !not_seen.is_empty() {
            let text = fitted(
                &format!("not seen in this trace: {}", not_seen.join(", ")),
                WIDTH - 2 * MARGIN,
            );
            canvas.text(&text, (MARGIN, bottom + 15), Align::Left, MUTED);
        }
    })
}

fn draw_scale(canvas: &dyn Canvas, bottom: i32) {
    let y = TOP - 14;
    canvas.fill((BARS_LEFT, TOP), (LIMIT_X, bottom), PALE_RED);
    canvas.text(
        "broken",
        ((BARS_LEFT + LIMIT_X) / 2 - 10, y),
        Align::Centre,
        MUTED,
    );
    canvas.text("limit", (LIMIT_X, y), Align::Centre, INK);
    for (factor, label) in [(3.0, "×3"), (10.0, "×10"), (100.0, "×100")] {
        canvas.line((x_of(factor), TOP - 3), (x_of(factor), bottom), GRID);
        canvas.text(label, (x_of(factor), y), Align::Centre, MUTED);
    }
    for (title, x) in [
        ("worst", WORST_X),
        ("required", REQUIRED_X),
        ("slack", SLACK_X),
    ] {
        canvas.text(title, (x, y), Align::Right, MUTED);
    }
}

fn draw_row(canvas: &dyn Canvas, margin: &Margin, factor: f64, top: i32) {
    let cells = MarginCells::new(margin);
    let colour = margin.verdict.map_or(MUTED, verdict_colour);
    let y = top + ROW / 2;
    canvas.line((MARGIN, top), (WIDTH - MARGIN, top), GRID);
    canvas.text(
        &fitted(&cells.limit, BARS_LEFT - MARGIN),
        (MARGIN, y),
        Align::Left,
        INK,
    );
    if margin.has_limit {
        let x = x_of(factor);
        canvas.fill((x.min(LIMIT_X), y - 5), (x.max(LIMIT_X + 2), y + 6), colour);
    }
    canvas.text(&cells.result, (RESULT_X, y), Align::Left, colour);
    let slack_colour = if margin.verdict <= Some(Verdict::Pass) {
        INK
    } else {
        colour
    };
    for (cell, x, colour) in [
        (cells.worst, WORST_X, INK),
        (cells.required, REQUIRED_X, INK),
        (cells.slack, SLACK_X, slack_colour),
    ] {
        canvas.text(&fitted(&cell, 106), (x, y), Align::Right, colour);
    }
}
