//! Any range of a trace: the pins, with the frames above them and the findings below.

use ledscope_check::Outcome;
use ledscope_wave::Time;

use super::axis::{AXIS_HEIGHT, TimeAxis};
use super::canvas::{Align, Canvas, Picture, WIDTH, fitted};
use super::colours::{BLUE, INK, PALE, PALE_AMBER, RED};
use super::pins::{LEFT, ROW, draw_pins};
use super::recorder::{Label, Recorder};
use crate::sketch;

const TOP: i32 = 32;
const FINDINGS_ROW: i32 = 22;

/// `None` if the range is empty.
pub(super) fn waveform<'a>(outcome: &'a Outcome, recorder: &'a Recorder) -> Option<Picture<'a>> {
    let from = recorder.from.unwrap_or(outcome.start).max(outcome.start);
    if recorder.moments.is_empty() || from >= outcome.end {
        return None;
    }
    let axis = TimeAxis::new(from, outcome.end, LEFT);
    let rows = sketch::all_rows(&outcome.bus.wiring);
    let waves_end = TOP + ROW * (1 + rows.len() as i32);
    let has_findings = !recorder.findings.is_empty();
    let bottom = waves_end + if has_findings { FINDINGS_ROW } else { 0 };

    Some(Picture::new((WIDTH, bottom + AXIS_HEIGHT), move |canvas| {
        canvas.title(&format!(
            "{}: {from} to {}",
            outcome.bus.title(),
            outcome.end
        ));
        axis.draw(canvas, TOP + ROW, bottom, Time::ZERO);
        let too_many = [Label {
            time: from,
            text: "too many to label; choose a range with --from and --to".into(),
            is_marked: false,
        }];
        draw_labels(
            canvas,
            axis,
            recorder.labels.as_deref().unwrap_or(&too_many),
        );
        draw_pins(canvas, axis, &recorder.moments, &rows, TOP + ROW, &[]);
        if has_findings {
            draw_findings(canvas, axis, &recorder.findings, waves_end);
        }
    }))
}

fn draw_labels(canvas: &dyn Canvas, axis: TimeAxis, labels: &[Label]) {
    let middle = TOP + ROW / 2;
    canvas.text("frames", (LEFT - 10, middle), Align::Right, INK);
    for (number, label) in labels.iter().enumerate() {
        let left = axis.x(label.time);
        let next = labels.get(number + 1);
        let right = next.map_or(WIDTH - 2, |next| axis.x(next.time));
        let background = if label.is_marked { PALE_AMBER } else { PALE };
        canvas.fill((left, TOP + 5), (right, TOP + ROW - 5), background);
        canvas.line((left, TOP + 5), (left, TOP + ROW - 5), BLUE);
        if right - left > 30 {
            let text = fitted(&label.text, right - left - 6);
            canvas.text(&text, (left + 4, middle), Align::Left, INK);
        }
    }
}

fn draw_findings(canvas: &dyn Canvas, axis: TimeAxis, findings: &[Time], top: i32) {
    let mut marks: Vec<i32> = findings.iter().map(|&time| axis.x(time)).collect();
    marks.dedup();
    for x in marks {
        canvas.fill((x - 1, top + 4), (x + 2, top + FINDINGS_ROW - 4), RED);
    }
    canvas.text(
        "findings",
        (LEFT - 10, top + FINDINGS_ROW / 2),
        Align::Right,
        RED,
    );
}
