//! A horizontal axis of time whose labels never overlap.

use ledscope_wave::Time;
use plotters::coord::ranged1d::Ranged;
use plotters::coord::types::RangedCoordi64;

use super::canvas::{Align, Canvas, MARGIN, WIDTH, text_width};
use super::colours::{GRID, MUTED};

/// The height that the labels need under an axis.
pub(super) const AXIS_HEIGHT: i32 = 32;
const MOST_TICKS: usize = 10;
const LABEL_GAP: i32 = 12;

#[derive(Clone, Copy)]
pub(super) struct TimeAxis {
    pub from: Time,
    pub to: Time,
    pub left: i32,
    pub right: i32,
}

impl TimeAxis {
    /// An axis from `left` to the picture's right edge.
    pub fn new(from: Time, to: Time, left: i32) -> Self {
        Self {
            from,
            to: to.max(from + Time::from_ps(1)),
            left,
            right: WIDTH - 24,
        }
    }

    pub fn x(&self, time: Time) -> i32 {
        let offset = time.clamp(self.from, self.to) - self.from;
        let share = offset.seconds() / (self.to - self.from).seconds();
        self.left + (share * f64::from(self.right - self.left)).round() as i32
    }

    /// Draws grid lines from `top` to `bottom`, and under them the times since `zero`.
    pub fn draw(&self, canvas: &dyn Canvas, top: i32, bottom: i32, zero: Time) {
        for tick in self.ticks(zero) {
            let x = self.x(zero + tick);
            let label = tick.to_string();
            let label_x = x.min(self.right + MARGIN - text_width(&label) / 2);
            canvas.line((x, top), (x, bottom + 4), GRID);
            canvas.text(&label, (label_x, bottom + 15), Align::Centre, MUTED);
        }
        canvas.line((self.left, bottom), (self.right, bottom), MUTED);
    }

    /// As many round times since `zero` as have room for their labels.
    fn ticks(&self, zero: Time) -> Vec<Time> {
        let range = RangedCoordi64::from((self.from - zero).ps()..(self.to - zero).ps());
        for most in (2..=MOST_TICKS).rev() {
            let ticks: Vec<Time> = range
                .key_points(most)
                .into_iter()
                .map(Time::from_ps)
                .collect();
            let widths = ticks.iter().map(|tick| text_width(&tick.to_string()));
            let needed = widths.max().unwrap_or(0) + LABEL_GAP;
            let has_room = |pair: &[Time]| self.x(zero + pair[1]) - self.x(zero + pair[0]) > needed;
            if ticks.windows(2).all(has_room) {
                return ticks;
            }
        }
        Vec::new()
    }
}
