//! What was latched over time: a row for each output, a column for each frame.

use ledscope_check::{Bus, Frame, Outcome};
use ledscope_model::Bit;
use ledscope_wave::Time;

use super::axis::{AXIS_HEIGHT, TimeAxis};
use super::canvas::{Align, Canvas, Picture, WIDTH};
use super::colours::{AMBER, INK, MUTED, PALE, RGBColor, WHITE, blend};
use crate::wording::chip_name;

const TOP: i32 = 34;
const LEFT: i32 = 130;
const MOST_ROWS: usize = 384;

/// How the outputs of all lanes, one lane after the other, are spread over rows.
#[derive(Clone, Copy)]
struct Rows {
    lane_bits: usize,
    outputs: usize,
    outputs_a_row: usize,
    count: usize,
    height: i32,
}

impl Rows {
    fn new(bus: &Bus) -> Self {
        let outputs = bus.bits * bus.wiring.layout().lanes;
        let outputs_a_row = outputs.div_ceil(MOST_ROWS);
        let count = outputs.div_ceil(outputs_a_row);
        Self {
            lane_bits: bus.bits,
            outputs,
            outputs_a_row,
            count,
            height: (256 / count).clamp(1, 10) as i32,
        }
    }

    fn top(self, row: usize) -> i32 {
        TOP + self.height * row as i32
    }

    fn bottom(self) -> i32 {
        self.top(self.count)
    }

    /// The more of a row's outputs are on, the darker.
    fn colour(self, frame: &Frame, row: usize) -> RGBColor {
        let outputs = row * self.outputs_a_row..self.outputs.min((row + 1) * self.outputs_a_row);
        let mut lit = 0;
        for output in outputs.clone() {
            match frame.data[output / self.lane_bits].get(output % self.lane_bits) {
                Bit::Zero => {}
                Bit::One => lit += 1,
                Bit::Unknown => return AMBER,
            }
        }
        blend(WHITE, INK, f64::from(lit) / outputs.len() as f64)
    }

    fn draw_frame(self, canvas: &dyn Canvas, frame: &Frame, left: i32, right: i32) {
        let colours: Vec<RGBColor> = (0..self.count).map(|row| self.colour(frame, row)).collect();
        let mut row = 0;
        for alike in colours.chunk_by(|a, b| a == b) {
            canvas.fill(
                (left, self.top(row)),
                (right, self.top(row + alike.len())),
                alike[0],
            );
            row += alike.len();
        }
    }

    /// Names as many chips as there is room for.
    fn draw_names(self, canvas: &dyn Canvas, bus: &Bus) {
        let channels = bus.options.part.channels();
        let mut free_from = 0;
        for lane in 0..bus.wiring.layout().lanes {
            for chip in 0..bus.chips() {
                let y = self.top((lane * self.lane_bits + chip * channels) / self.outputs_a_row);
                if y >= free_from && y + 10 <= self.bottom() {
                    canvas.line((LEFT - 6, y), (LEFT, y), MUTED);
                    canvas.text(
                        &chip_name(bus, lane, chip),
                        (LEFT - 10, y + 6),
                        Align::Right,
                        INK,
                    );
                    free_from = y + 16;
                }
            }
        }
    }
}

/// `None` if the trace has no frame.
pub(crate) fn frames(outcome: &Outcome) -> Option<Picture<'_>> {
    let frames = outcome.history.frames();
    // The last frame stays visible even if the trace ends with it.
    let sliver = Time::from_ps((outcome.end - outcome.start).ps() / 100);
    let end = outcome.end.max(frames.last()?.time + sliver);
    let axis = TimeAxis::new(outcome.start, end, LEFT);
    let rows = Rows::new(&outcome.bus);
    let mut title = "Latched channels, OUT0 on top: dark is on, amber is unknown".to_owned();
    if (frames.len() as u64) < outcome.frames {
        title += &format!("; {} of {} frames are shown", frames.len(), outcome.frames);
    }

    Some(Picture::new(
        (WIDTH, rows.bottom() + AXIS_HEIGHT),
        move |canvas| {
            canvas.title(&title);
            axis.draw(canvas, rows.bottom(), rows.bottom(), Time::ZERO);
            canvas.fill((axis.left, TOP), (axis.right, rows.bottom()), PALE);
            for (number, frame) in frames.iter().enumerate() {
                let until = frames.get(number + 1).map_or(end, |next| next.time);
                rows.draw_frame(canvas, frame, axis.x(frame.time), axis.x(until));
            }
            rows.draw_names(canvas, &outcome.bus);
        },
    ))
}
