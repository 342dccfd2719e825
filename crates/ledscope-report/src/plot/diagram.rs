//! A view of a scene as a timing diagram.

use std::rc::Rc;

use ledscope_wave::Time;

use super::axis::{AXIS_HEIGHT, TimeAxis};
use super::canvas::{Align, Canvas, MARGIN, Picture, WIDTH, fitted, text_width};
use super::colours::{INK, MUTED, PALE_RED, RED, tone_colours};
use super::pins::{LEFT, Moment, ROW, draw_pins};
use super::scene::{Band, Scene, Tone, Track};
use super::view::View;

const TOP: i32 = 30;
const TRACK_ROW: i32 = 26;
const DIMENSION_ROW: i32 = 22;

/// Where the parts of a diagram are.
#[derive(Clone, Copy)]
pub(super) struct Geometry {
    pub axis: TimeAxis,
    pub waves_top: i32,
    pub waves_bottom: i32,
    /// Under the axis and the dimensions.
    pub bottom: i32,
}

impl Geometry {
    pub fn new(scene: &Scene, view: &View) -> Self {
        let waves_top = TOP + TRACK_ROW * scene.tracks_in(view.span).len() as i32;
        let waves_bottom = waves_top + ROW * view.rows.len() as i32;
        Self {
            axis: TimeAxis::new(view.span.from, view.span.to, LEFT),
            waves_top,
            waves_bottom,
            bottom: waves_bottom + AXIS_HEIGHT + DIMENSION_ROW * view.dimensions.len() as i32,
        }
    }

    pub fn draw(self, canvas: &dyn Canvas, scene: &Scene, view: &View) {
        let Self {
            axis,
            waves_top,
            waves_bottom,
            ..
        } = self;
        if view.zero != Time::ZERO || view.mark.is_some() {
            canvas.text(
                &format!("0 on the axis is {}", view.zero),
                (MARGIN, 14),
                Align::Left,
                MUTED,
            );
        }
        for (row, track) in scene.tracks_in(view.span).iter().enumerate() {
            draw_track(canvas, axis, track, TOP + TRACK_ROW * row as i32);
        }
        for Band { span, tone, .. } in &view.dimensions {
            if *tone == Tone::Fault {
                canvas.fill(
                    (axis.x(span.from), waves_top),
                    (axis.x(span.to), waves_bottom),
                    PALE_RED,
                );
            }
        }
        axis.draw(canvas, waves_top, waves_bottom, view.zero);
        if let Some(x) = view.mark.map(|time| axis.x(time)) {
            canvas.line((x, waves_top), (x, waves_bottom), RED);
            canvas.fill((x - 3, waves_bottom - 4), (x + 4, waves_bottom + 4), RED);
        }
        let moments: Vec<Moment> = scene.steps.iter().map(Moment::from).collect();
        draw_pins(
            canvas,
            axis,
            &moments,
            &view.rows,
            waves_top,
            &view.emphasised,
        );
        for (row, band) in view.dimensions.iter().enumerate() {
            let y = waves_bottom + AXIS_HEIGHT + DIMENSION_ROW * row as i32 + 8;
            draw_dimension(canvas, axis, band, y);
        }
    }
}

pub(crate) fn diagram(scene: Rc<Scene>, view: View) -> Picture<'static> {
    let geometry = Geometry::new(&scene, &view);
    Picture::new((WIDTH, geometry.bottom), move |canvas| {
        geometry.draw(canvas, &scene, &view)
    })
}

fn draw_track(canvas: &dyn Canvas, axis: TimeAxis, track: &Track, top: i32) {
    let middle = top + TRACK_ROW / 2;
    let bottom = top + TRACK_ROW - 2;
    canvas.text(track.name, (LEFT - 10, middle), Align::Right, MUTED);
    let mut free_from = 0;
    for Band { span, label, tone } in &track.bands {
        let (left, right) = (axis.x(span.from), axis.x(span.to));
        if span.to <= axis.from || span.from >= axis.to || right < free_from {
            continue;
        }
        free_from = right + 1;
        let colours = tone_colours(*tone);
        canvas.fill((left, top + 2), (right, bottom), colours.fill);
        for time in [span.from, span.to] {
            if (axis.from..=axis.to).contains(&time) {
                canvas.line(
                    (axis.x(time), top + 2),
                    (axis.x(time), bottom),
                    colours.line,
                );
            }
        }
        if right - left > 30 {
            canvas.text(
                &fitted(label, right - left - 8),
                (left + 5, middle),
                Align::Left,
                INK,
            );
        }
    }
}

/// A line with an arrowhead at each end, labelled on whichever side has room.
fn draw_dimension(canvas: &dyn Canvas, axis: TimeAxis, band: &Band, y: i32) {
    let from = axis.x(band.span.from);
    let to = axis.x(band.span.to);
    let colour = tone_colours(band.tone).line;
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
    let width = text_width(&band.label);
    if to + 18 + width <= WIDTH {
        canvas.text(&band.label, (to + 18, y), Align::Left, colour);
    } else {
        canvas.text(
            &band.label,
            ((from - 18).max(width), y),
            Align::Right,
            colour,
        );
    }
}
