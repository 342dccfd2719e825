//! Draws the levels of pins over time.

use ledscope_check::Role;
use ledscope_wave::{Level, Levels, Step, Time};

use super::axis::TimeAxis;
use super::canvas::{Align, Canvas};
use super::colours::{GRID, INK, MUTED, PALE_BLUE};
use crate::sketch::PinRow;

/// The height of one pin.
pub(super) const ROW: i32 = 34;
/// Where the waves start, right of their labels.
pub(super) const LEFT: i32 = 76;
/// Edges closer than this many pixels are drawn as a block.
const RESOLVED: i32 = 2;

/// The steps of one slice of time.
#[derive(Debug, Clone, Copy)]
pub(super) struct Moment {
    pub time: Time,
    /// After the last of them.
    pub levels: Levels,
    /// The pins that changed after the first of them.
    pub busy: u64,
}

impl From<&Step> for Moment {
    fn from(step: &Step) -> Self {
        Self {
            time: step.time(),
            levels: step.levels(),
            busy: 0,
        }
    }
}

#[derive(Clone, Copy, PartialEq)]
enum Look {
    Steady(Level),
    /// Too many edges to resolve.
    Busy,
}

/// A pin looks alike from `x` up to the next stretch.
struct Stretch {
    x: i32,
    look: Look,
}

fn stretches(axis: TimeAxis, moments: &[Moment], pin: usize) -> Vec<Stretch> {
    let mut stretches = vec![Stretch {
        x: axis.left,
        look: Look::Steady(Level::Unknown),
    }];
    for moment in moments.iter().take_while(|moment| moment.time <= axis.to) {
        let x = axis.x(moment.time);
        let look = Look::Steady(moment.levels.get(pin));
        let is_busy = moment.busy >> pin & 1 == 1 && moment.time >= axis.from;
        let last = stretches.len() - 1;
        if moment.time <= axis.from && !is_busy {
            stretches[last].look = look;
            continue;
        }
        if look == stretches[last].look && !is_busy {
            continue;
        }
        if x - stretches[last].x < RESOLVED && last > 0 {
            stretches[last].look = Look::Busy;
            stretches.dedup_by_key(|stretch| stretch.look);
        } else if is_busy {
            stretches.push(Stretch {
                x,
                look: Look::Busy,
            });
        }
        stretches.push(Stretch { x, look });
    }
    stretches
}

fn draw_pin(canvas: &dyn Canvas, axis: TimeAxis, stretches: &[Stretch], top: i32, weight: u32) {
    let high = top + 7;
    let low = top + ROW - 7;
    let mut line = Vec::new();
    for (number, stretch) in stretches.iter().enumerate() {
        let from = stretch.x;
        let to = stretches.get(number + 1).map_or(axis.right, |next| next.x);
        match stretch.look {
            Look::Steady(Level::High) => {
                // A flat line alone would not show which level it is.
                canvas.fill((from, high), (to, high + 5), PALE_BLUE);
                line.extend([(from, high), (to, high)]);
            }
            Look::Steady(Level::Low) => line.extend([(from, low), (to, low)]),
            Look::Steady(Level::Unknown) => {
                canvas.path(&std::mem::take(&mut line), INK, weight);
                canvas.fill((from, high), (to, low + 1), GRID);
                if to - from > 14 {
                    canvas.text(
                        "x",
                        ((from + to) / 2, (high + low) / 2),
                        Align::Centre,
                        MUTED,
                    );
                }
            }
            Look::Busy => {
                canvas.path(&std::mem::take(&mut line), INK, weight);
                canvas.fill((from, high), (to, low + 1), INK);
            }
        }
    }
    canvas.path(&line, INK, weight);
}

/// Draws a row for each pin, from `top` down.
pub(super) fn draw_pins(
    canvas: &dyn Canvas,
    axis: TimeAxis,
    moments: &[Moment],
    rows: &[PinRow],
    mut top: i32,
    emphasised: &[Role],
) {
    for row in rows {
        let weight = if emphasised.contains(&row.role) { 2 } else { 1 };
        canvas.text(&row.label, (LEFT - 10, top + ROW / 2), Align::Right, INK);
        draw_pin(
            canvas,
            axis,
            &stretches(axis, moments, row.pin),
            top,
            weight,
        );
        top += ROW;
    }
}
