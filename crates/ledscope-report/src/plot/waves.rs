//! Waveforms: a finding's timing diagram, and any range of a trace.

use ledscope_check::{Finding, Measurement, Outcome, Role};
use ledscope_wave::{Level, Time};
use plotters::style::RGBColor;

use super::axis::TimeAxis;
use super::canvas::{
    Align, BLUE, Canvas, GRID, INK, MUTED, PALE, PALE_BLUE, PALE_RED, Picture, RED, WIDTH, fitted,
    text_width,
};
use super::recorder::{Moment, Recorder};
use crate::sketch::{self, PinRow};
use crate::text;

const ROW: i32 = 34;
const LEFT: i32 = 76;
const RIGHT: i32 = WIDTH - 24;
/// Edges closer than this many pixels are drawn as a block.
const RESOLVED: i32 = 2;

fn draw_pin(
    canvas: &dyn Canvas,
    axis: TimeAxis,
    moments: &[Moment],
    pin: usize,
    top: i32,
    colour: RGBColor,
) {
    let (high, low) = (top + 7, top + ROW - 7);
    // Stretches of pixels; `None` is too busy to resolve.
    let mut stretches: Vec<(i32, Option<Level>)> = vec![(axis.left, Some(Level::Unknown))];
    for moment in moments.iter().take_while(|moment| moment.time <= axis.to) {
        let (x, level, busy) = (
            axis.x(moment.time),
            Some(moment.levels.get(pin)),
            moment.busy >> pin & 1 == 1 && moment.time >= axis.from,
        );
        let last = stretches.len() - 1;
        if moment.time <= axis.from && !busy {
            stretches[last].1 = level;
        } else if busy || stretches[last].1 != level {
            if x - stretches[last].0 < RESOLVED && last > 0 {
                stretches[last].1 = None;
                stretches.dedup_by_key(|stretch| stretch.1);
            } else if busy {
                stretches.push((x, None));
            }
            stretches.push((x, level));
        }
    }
    let mut line = Vec::new();
    for (&(from, level), to) in stretches
        .iter()
        .zip(stretches[1..].iter().map(|next| next.0).chain([axis.right]))
    {
        match level {
            Some(Level::High) => {
                // A flat line alone would not show which level it is.
                canvas.fill((from, high), (to, high + 5), PALE_BLUE);
                line.extend([(from, high), (to, high)]);
            }
            Some(Level::Low) => line.extend([(from, low), (to, low)]),
            _ => {
                canvas.path(&std::mem::take(&mut line), colour, 1);
                canvas.fill(
                    (from, high),
                    (to, low + 1),
                    if level.is_none() { colour } else { GRID },
                );
                if level.is_some() && to - from > 14 {
                    canvas.text(
                        "x",
                        ((from + to) / 2, (high + low) / 2),
                        Align::Centre,
                        MUTED,
                    );
                }
            }
        }
    }
    canvas.path(&line, colour, 1);
}

fn draw_pins(
    canvas: &dyn Canvas,
    axis: TimeAxis,
    moments: &[Moment],
    rows: &[PinRow],
    top: i32,
    emphasised: impl Fn(Role) -> bool,
) {
    for (top, PinRow { pin, role, label }) in (0..).map(|row| top + ROW * row).zip(rows) {
        let colour = if emphasised(*role) {
            INK
        } else {
            RGBColor(0x88, 0x88, 0x88)
        };
        canvas.text(label, (LEFT - 10, top + ROW / 2), Align::Right, INK);
        draw_pin(canvas, axis, moments, *pin, top, colour);
    }
}

/// A line with an arrowhead at each end, labelled on whichever side has room.
fn dimension(canvas: &dyn Canvas, (from, to): (i32, i32), y: i32, label: &str, colour: RGBColor) {
    let inward = if to - from >= 16 { 6 } else { -6 };
    canvas.path(
        &[
            (from.min(from + 2 * inward), y),
            (to.max(to - 2 * inward), y),
        ],
        colour,
        1,
    );
    for (tip, back) in [(from, from + inward), (to, to - inward)] {
        canvas.path(&[(back, y - 3), (tip, y), (back, y + 3)], colour, 1);
        canvas.path(&[(tip, y - 7), (tip, y + 7)], colour, 1);
    }
    if to + 18 + text_width(label) <= WIDTH {
        canvas.text(label, (to + 18, y), Align::Left, colour)
    } else {
        canvas.text(label, (from - 18, y), Align::Right, colour)
    }
}

/// The interval that the limit asks for. It grows from the clock's edge where one of the two is that.
fn required_span(measurement: &Measurement, end: Time) -> (Time, Time) {
    let start = end - measurement.measured;
    match measurement.limit.pins() {
        (from, Role::Clk) if from != Role::Clk && from != Role::Oe => {
            (end - measurement.required, end)
        }
        _ => (start, start + measurement.required),
    }
}

pub(crate) fn diagram<'a>(
    outcome: &'a Outcome,
    finding: &'a Finding,
    instance: usize,
) -> Option<Picture<'a>> {
    let instance = &finding.instances[instance];
    let (steps, end, measurement) = (
        &instance.excerpt.as_ref()?.steps,
        instance.time,
        instance.measurement.as_ref(),
    );
    let moments: Vec<Moment> = steps
        .iter()
        .map(|step| Moment {
            time: step.time(),
            levels: step.levels(),
            busy: 0,
        })
        .collect();
    let (from, to) = match measurement {
        Some(measurement) => {
            let (from, to) = required_span(measurement, end);
            let (from, to) = (from.min(end - measurement.measured), to.max(end));
            let period = outcome
                .bus
                .sampling
                .map_or(Time::ZERO, |sampling| sampling.period.duration());
            let room = Time::from_ps(
                (to - from)
                    .max(period)
                    .max(Time::from_ns(1))
                    .ps()
                    .saturating_mul(3)
                    .min(Time::MAX.ps())
                    / 2,
            );
            (from - room, to + room)
        }
        None => {
            let at = steps.partition_point(|step| step.time() < end);
            let mut gaps: Vec<Time> = steps[at.saturating_sub(12)..steps.len().min(at + 8)]
                .windows(2)
                .map(|pair| pair[1].time() - pair[0].time())
                .collect();
            gaps.sort();
            let usual = gaps
                .get(gaps.len() / 2)
                .map_or(1000, |gap| gap.ps().min(Time::MAX.ps() / 16));
            (
                end - Time::from_ps(usual * 14),
                end + Time::from_ps(usual * 8),
            )
        }
    };
    // An excerpt says nothing of the time before its first step; its last levels hold until the next, unseen one.
    let known_to = if steps.iter().filter(|step| step.time() > end).count() > 16 {
        steps.last()?.time()
    } else {
        outcome.end
    };
    let axis = TimeAxis::new(
        from.max(
            steps[0]
                .time()
                .min(end - measurement.map_or(Time::ZERO, |measurement| measurement.measured)),
        ),
        to.min(
            known_to.max(measurement.map_or(end, |measurement| required_span(measurement, end).1)),
        ),
        LEFT,
        RIGHT,
    );
    let rows = sketch::rows_for(
        &outcome.bus.wiring,
        instance,
        text::shows_row_lines(finding.rule),
    );
    let top = 52;
    let waves_end = top + ROW * rows.len() as i32;
    let bottom = waves_end + if measurement.is_some() { 52 } else { 4 };
    Some(Picture::new((WIDTH, bottom + 32), move |canvas| {
        canvas.text(
            &fitted(
                &format!(
                    "{}[{}]: {}",
                    finding.severity, finding.rule, instance.message
                ),
                WIDTH - 32,
            ),
            (16, 14),
            Align::Left,
            INK,
        );
        canvas.text(
            &format!("0 on the axis is {end}"),
            (16, 33),
            Align::Left,
            MUTED,
        );
        let measured = (
            axis.x(end - measurement.map_or(Time::ZERO, |measurement| measurement.measured)),
            axis.x(end),
        );
        canvas.fill((measured.0, top), (measured.1, waves_end), PALE_RED);
        axis.draw(canvas, top, waves_end, end);
        [measured.0, measured.1]
            .into_iter()
            .for_each(|x| canvas.path(&[(x, top - 4), (x, waves_end)], RED, 1));
        draw_pins(canvas, axis, &moments, &rows, top, |role| {
            measurement.is_none_or(|measurement| {
                <[Role; 2]>::from(measurement.limit.pins()).contains(&role)
            })
        });
        let Some(measurement) = measurement else {
            return;
        };
        let ((from, to), side) = (
            required_span(measurement, end),
            if measurement.limit.is_maximum() {
                "at most"
            } else {
                "at least"
            },
        );
        let doubt = outcome
            .bus
            .sampling
            .map(|sampling| format!(" ± {}", sampling.period.duration().rounded()))
            .unwrap_or_default();
        dimension(
            canvas,
            measured,
            waves_end + 40,
            &format!("measured {}{doubt}", measurement.measured),
            RED,
        );
        dimension(
            canvas,
            (axis.x(from), axis.x(to)),
            waves_end + 62,
            &format!("required {side} {}", measurement.required),
            BLUE,
        );
    }))
}

pub(super) fn waveform<'a>(outcome: &'a Outcome, recorder: &'a Recorder) -> Option<Picture<'a>> {
    let from = recorder
        .from
        .map_or(outcome.start, |from| from.max(outcome.start));
    if recorder.moments.is_empty() || from >= outcome.end {
        return None;
    }
    let (axis, rows, top) = (
        TimeAxis::new(from, outcome.end, LEFT, RIGHT),
        sketch::all_rows(&outcome.bus.wiring),
        32,
    );
    let waves_end = top + ROW * (1 + rows.len() as i32);
    let bottom = waves_end + if recorder.findings.is_empty() { 0 } else { 22 };
    Some(Picture::new((WIDTH, bottom + 32), move |canvas| {
        canvas.text(
            &fitted(
                &format!("{}: {from} to {}", outcome.bus.title(), outcome.end),
                WIDTH - 32,
            ),
            (16, 14),
            Align::Left,
            INK,
        );
        axis.draw(canvas, top + ROW, bottom, Time::ZERO);
        canvas.text("frames", (LEFT - 10, top + ROW / 2), Align::Right, INK);
        let too_many = [(
            from,
            "too many to label; choose a range with --from and --to".to_owned(),
        )];
        let labels = recorder.labels.as_deref().unwrap_or(&too_many);
        for ((time, label), until) in labels.iter().zip(
            labels
                .iter()
                .skip(1)
                .map(|next| axis.x(next.0))
                .chain([WIDTH - 2]),
        ) {
            let x = axis.x(*time);
            canvas.fill((x, top + 5), (until, top + ROW - 5), PALE);
            canvas.path(&[(x, top + 5), (x, top + ROW - 5)], BLUE, 1);
            if until - x > 30 {
                canvas.text(
                    &fitted(label, until - x - 6),
                    (x + 4, top + ROW / 2),
                    Align::Left,
                    INK,
                );
            }
        }
        draw_pins(canvas, axis, &recorder.moments, &rows, top + ROW, |_| true);
        let mut marks: Vec<i32> = recorder.findings.iter().map(|&time| axis.x(time)).collect();
        marks.dedup();
        marks
            .iter()
            .for_each(|&x| canvas.fill((x - 1, waves_end + 4), (x + 2, bottom - 4), RED));
        if !marks.is_empty() {
            canvas.text("findings", (LEFT - 10, waves_end + 11), Align::Right, RED);
        }
    }))
}
