//! A horizontal axis of time whose labels never overlap.

use ledscope_wave::Time;
use plotters::coord::ranged1d::Ranged;
use plotters::coord::types::RangedCoordi64;

use super::canvas::{Align, Canvas, GRID, MUTED, text_width};

#[derive(Clone, Copy)]
pub(super) struct TimeAxis {
    pub from: Time,
    pub to: Time,
    pub left: i32,
    pub right: i32,
}

impl TimeAxis {
    pub fn new(from: Time, to: Time, left: i32, right: i32) -> Self {
        Self {
            from,
            to: to.max(from + Time::from_ps(1)),
            left,
            right,
        }
    }

    pub fn x(&self, time: Time) -> i32 {
        let share = (time.clamp(self.from, self.to) - self.from).seconds()
            / (self.to - self.from).seconds();
        self.left + (share * f64::from(self.right - self.left)).round() as i32
    }

    /// Draws grid lines from `top` to `bottom`, and under them the times since `zero`.
    pub fn draw(&self, canvas: &dyn Canvas, top: i32, bottom: i32, zero: Time) {
        let range = RangedCoordi64::from((self.from - zero).ps()..(self.to - zero).ps());
        let fits = |ticks: &Vec<i64>| {
            let widest = ticks
                .iter()
                .map(|&tick| text_width(&Time::from_ps(tick).to_string()))
                .max()
                .unwrap_or(0);
            ticks.windows(2).all(|pair| {
                self.x(zero + Time::from_ps(pair[1])) - self.x(zero + Time::from_ps(pair[0]))
                    > widest + 12
            })
        };
        for tick in (2..=10usize)
            .rev()
            .map(|most| range.key_points(most))
            .find(fits)
            .unwrap_or_default()
            .into_iter()
            .map(Time::from_ps)
        {
            let (x, label) = (self.x(zero + tick), tick.to_string());
            canvas.path(&[(x, top), (x, bottom + 4)], GRID, 1);
            canvas.text(
                &label,
                (x.min(self.right + 16 - text_width(&label) / 2), bottom + 15),
                Align::Centre,
                MUTED,
            );
        }
        canvas.path(&[(self.left, bottom), (self.right, bottom)], MUTED, 1);
    }
}
