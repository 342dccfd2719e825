//! Findings, modes and power states over the whole trace.

use ledscope_check::Outcome;
use ledscope_model::Mode;
use ledscope_wave::Time;

use super::axis::TimeAxis;
use super::canvas::{Align, BLUE, Canvas, INK, MUTED, PALE, Picture, RED, WIDTH, severity_colour};

const ROW: i32 = 32;
const TOP: i32 = 34;

/// A title, labelled rows and an axis. `draw` gets each row's number, top and bottom.
fn strips<'a>(
    outcome: &Outcome,
    title: String,
    labels: Vec<String>,
    draw: impl Fn(&dyn Canvas, TimeAxis, usize, i32, i32) + 'a,
) -> Picture<'a> {
    let left = labels
        .iter()
        .map(|label| super::canvas::text_width(label))
        .max()
        .unwrap_or(0)
        + 28;
    let (axis, bottom) = (
        TimeAxis::new(outcome.start, outcome.end, left, WIDTH - 24),
        TOP + ROW * labels.len() as i32,
    );
    Picture::new((WIDTH, bottom + 32), move |canvas| {
        canvas.text(&title, (16, 14), Align::Left, INK);
        let top = |row: usize| TOP + ROW * row as i32;
        (0..labels.len()).for_each(|row| {
            canvas.fill(
                (axis.left, top(row) + 3),
                (axis.right, top(row + 1) - 3),
                PALE,
            )
        });
        axis.draw(canvas, TOP, bottom, Time::ZERO);
        for (row, label) in labels.iter().enumerate() {
            canvas.text(label, (left - 10, top(row) + ROW / 2), Align::Right, INK);
            draw(canvas, axis, row, top(row) + 3, top(row + 1) - 3);
        }
    })
}

pub(crate) fn findings(outcome: &Outcome) -> Picture<'_> {
    let mut labels: Vec<String> = outcome
        .findings
        .iter()
        .map(|finding| format!("{} ({}, {})", finding.rule, finding.severity, finding.count))
        .collect();
    labels.extend(labels.is_empty().then(|| "no findings".into()));
    strips(
        outcome,
        "Findings over time; taller is more".into(),
        labels,
        |canvas, axis, row, top, bottom| {
            let Some(finding) = outcome.findings.get(row) else {
                return;
            };
            let mut bars: Vec<(i32, u64)> = finding
                .timeline
                .buckets()
                .map(|(time, count)| (axis.x(time).min(axis.right - 3), count))
                .collect();
            bars.dedup_by(|bar, before| {
                (bar.0 - before.0 < 3).then(|| before.1 += bar.1).is_some()
            });
            let tallest = bars.iter().map(|bar| bar.1).max().unwrap_or(1) as f64;
            for (x, count) in bars {
                let height = 6 + (count as f64 / tallest * f64::from(bottom - top - 6)) as i32;
                canvas.fill(
                    (x, bottom - height),
                    (x + 3, bottom),
                    severity_colour(finding.severity),
                );
            }
        },
    )
}

pub(crate) fn modes(outcome: &Outcome) -> Picture<'_> {
    let (history, asleep) = (&outcome.history, outcome.history.chips_shut_down());
    let chips = outcome.bus.chips() * outcome.bus.wiring.layout().lanes;
    let mut labels = vec!["normal mode".into(), "detection mode".into()];
    labels.extend((!asleep.is_empty()).then(|| format!("shut down, of {chips}")));
    let known_to = history.modes_known_to().unwrap_or(outcome.end);
    let cut = if known_to < outcome.end {
        format!(" (modes up to {})", known_to.rounded())
    } else {
        String::new()
    };
    strips(
        outcome,
        format!(
            "Modes{}{cut}",
            if asleep.is_empty() {
                ""
            } else {
                " and power states"
            }
        ),
        labels,
        move |canvas, axis, row, top, bottom| {
            let shares: Vec<(Time, f64)> = match row {
                2 => asleep
                    .iter()
                    .map(|&(time, count)| (time, count as f64 / chips as f64))
                    .chain([(outcome.end, 0.0)])
                    .collect(),
                _ => {
                    let modes = [(outcome.start, Mode::Normal)]
                        .into_iter()
                        .chain(history.modes.iter().copied());
                    modes
                        .map(|(time, mode)| {
                            (
                                time,
                                f64::from(u8::from((mode == Mode::Detection) == (row == 1))),
                            )
                        })
                        .chain([(known_to, 0.0)])
                        .collect()
                }
            };
            let mut drawn = None;
            for pair in shares.windows(2).filter(|pair| pair[0].1 > 0.0) {
                let corners = (
                    (
                        axis.x(pair[0].0),
                        bottom - (pair[0].1 * f64::from(bottom - top)).ceil() as i32,
                    ),
                    (axis.x(pair[1].0), bottom),
                );
                if drawn.replace(corners) != Some(corners) {
                    canvas.fill(corners.0, corners.1, [BLUE, RED, MUTED][row]);
                }
            }
        },
    )
}
