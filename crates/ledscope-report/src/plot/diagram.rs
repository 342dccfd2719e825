//! A finding's timing diagram.

use ledscope_check::{Finding, Instance, Measurement, Outcome, Role};
use ledscope_wave::{Step, Time};

use super::axis::{AXIS_HEIGHT, TimeAxis};
use super::canvas::{Align, Canvas, MARGIN, Picture, WIDTH, text_width};
use super::colours::{BLUE, MUTED, PALE_RED, RED, RGBColor};
use super::pins::{LEFT, Moment, ROW, draw_pins};
use crate::{sketch, text};

const TOP: i32 = 52;

#[derive(Clone, Copy)]
struct Span {
    from: Time,
    to: Time,
}

/// What was measured. For a rule that measures nothing, the moment of its finding.
fn measured_span(instance: &Instance) -> Span {
    let measurement = instance.measurement.as_ref();
    let length = measurement.map_or(Time::ZERO, |measurement| measurement.measured);
    Span {
        from: instance.time - length,
        to: instance.time,
    }
}

/// The interval that the limit asks for. It grows from the clock's edge where one of the two is that.
fn required_span(measurement: &Measurement, end: Time) -> Span {
    let (first_pin, second_pin) = measurement.limit.pins();
    let is_setup = second_pin == Role::Clk && !matches!(first_pin, Role::Clk | Role::Oe);
    let from = if is_setup {
        end - measurement.required
    } else {
        end - measurement.measured
    };
    Span {
        from,
        to: from + measurement.required,
    }
}

/// The measured and the required interval, with room around them.
fn around_measurement(outcome: &Outcome, measured: Span, required: Span) -> Span {
    let from = measured.from.min(required.from);
    let to = measured.to.max(required.to);
    let sampling = outcome.bus.sampling;
    let period = sampling.map_or(Time::ZERO, |sampling| sampling.period.duration());
    let length = (to - from).max(period).max(Time::from_ns(1));
    let room = Time::from_ps(length.ps().saturating_mul(3).min(Time::MAX.ps()) / 2);
    Span {
        from: from - room,
        to: to + room,
    }
}

/// Some twenty steps of the usual length around a moment.
fn around_moment(steps: &[Step], time: Time) -> Span {
    let at = steps.partition_point(|step| step.time() < time);
    let near = &steps[at.saturating_sub(12)..steps.len().min(at + 8)];
    let mut gaps: Vec<Time> = near
        .array_windows()
        .map(|[a, b]| b.time() - a.time())
        .collect();
    gaps.sort();
    let median = gaps.get(gaps.len() / 2);
    let usual_ps = median.map_or(1000, |gap| gap.ps().min(Time::MAX.ps() / 16));
    Span {
        from: time - Time::from_ps(usual_ps * 14),
        to: time + Time::from_ps(usual_ps * 8),
    }
}

fn axis_for(outcome: &Outcome, instance: &Instance, steps: &[Step]) -> Option<TimeAxis> {
    let measured = measured_span(instance);
    let (wanted, needed_to) = match &instance.measurement {
        Some(measurement) => {
            let required = required_span(measurement, instance.time);
            (around_measurement(outcome, measured, required), required.to)
        }
        None => (around_moment(steps, instance.time), instance.time),
    };
    // An excerpt says nothing of the time before its first step. Its last levels hold until the
    // next step, which is unseen unless the trace has ended.
    let later_steps = steps.iter().filter(|step| step.time() > instance.time);
    let known_to = if later_steps.count() > 16 {
        steps.last()?.time()
    } else {
        outcome.end
    };
    let known_from = steps.first()?.time();
    Some(TimeAxis::new(
        wanted.from.max(known_from.min(measured.from)),
        wanted.to.min(known_to.max(needed_to)),
        LEFT,
    ))
}

/// A line with an arrowhead at each end, labelled on whichever side has room.
fn draw_dimension(
    canvas: &dyn Canvas,
    axis: TimeAxis,
    span: Span,
    y: i32,
    label: &str,
    colour: RGBColor,
) {
    let from = axis.x(span.from);
    let to = axis.x(span.to);
    // The arrows of a short interval point at it from outside.
    let head = if to - from >= 16 { 6 } else { -6 };
    canvas.line(
        (from.min(from + 2 * head), y),
        (to.max(to - 2 * head), y),
        colour,
    );
    for (tip, back) in [(from, from + head), (to, to - head)] {
        canvas.path(&[(back, y - 3), (tip, y), (back, y + 3)], colour, 1);
        canvas.line((tip, y - 7), (tip, y + 7), colour);
    }
    if to + 18 + text_width(label) <= WIDTH {
        canvas.text(label, (to + 18, y), Align::Left, colour);
    } else {
        canvas.text(label, (from - 18, y), Align::Right, colour);
    }
}

/// `None` if the waveform around this instance was not kept.
pub(crate) fn diagram<'a>(
    outcome: &'a Outcome,
    finding: &'a Finding,
    instance: &'a Instance,
) -> Option<Picture<'a>> {
    let steps = &instance.excerpt.as_ref()?.steps;
    let moments: Vec<Moment> = steps.iter().map(Moment::from).collect();
    let axis = axis_for(outcome, instance, steps)?;
    let with_row_lines = text::shows_row_lines(finding.rule);
    let rows = sketch::rows_for(&outcome.bus.wiring, instance, with_row_lines);
    let measurement = instance.measurement.as_ref();
    let waves_end = TOP + ROW * rows.len() as i32;
    let bottom = waves_end + if measurement.is_some() { 52 } else { 4 };

    Some(Picture::new((WIDTH, bottom + AXIS_HEIGHT), move |canvas| {
        canvas.title(&format!(
            "{}[{}]: {}",
            finding.severity, finding.rule, instance.message
        ));
        let zero = format!("0 on the axis is {}", instance.time);
        canvas.text(&zero, (MARGIN, 33), Align::Left, MUTED);

        let measured = measured_span(instance);
        let [left, right] = [measured.from, measured.to].map(|time| axis.x(time));
        canvas.fill((left, TOP), (right, waves_end), PALE_RED);
        axis.draw(canvas, TOP, waves_end, instance.time);
        for x in [left, right] {
            canvas.line((x, TOP - 4), (x, waves_end), RED);
        }
        let takes_part = |role| {
            measurement.is_none_or(|measurement| {
                let (first, second) = measurement.limit.pins();
                role == first || role == second
            })
        };
        draw_pins(canvas, axis, &moments, &rows, TOP, takes_part);

        let Some(measurement) = measurement else {
            return;
        };
        let mut label = format!("measured {}", measurement.measured);
        if let Some(sampling) = outcome.bus.sampling {
            label += &format!(" ± {}", sampling.period.duration().rounded());
        }
        draw_dimension(canvas, axis, measured, waves_end + 40, &label, RED);
        let bound = if measurement.limit.is_maximum() {
            "at most"
        } else {
            "at least"
        };
        let label = format!("required {bound} {}", measurement.required);
        let required = required_span(measurement, instance.time);
        draw_dimension(canvas, axis, required, waves_end + 62, &label, BLUE);
    }))
}
