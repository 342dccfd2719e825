//! A key: its waveform, and under each of its clocks the levels that the chips took.

use std::rc::Rc;

use ledscope_check::{Bus, Role, Rule};
use ledscope_model::Mode;
use ledscope_wave::Level;

use super::canvas::{Align, MARGIN, Picture, WIDTH};
use super::colours::{INK, MUTED, PALE, RED, WHITE};
use super::diagram::Geometry;
use super::pins::LEFT;
use super::scene::{Key, Scene};
use super::view::View;
use crate::sketch;

const ROW: i32 = 24;
const CELL: i32 = 28;
/// The clock at which LE tells the two keys apart, counted from 0.
const DECIDING_CLOCK: usize = 3;

pub(super) fn key(bus: &Bus, scene: Rc<Scene>, key: &Key, rule: Rule) -> Picture<'static> {
    let mut rows = sketch::all_rows(&bus.wiring);
    rows.retain(|row| matches!(row.role, Role::Clk | Role::Le | Role::Oe));
    let view = View {
        span: key.span().padded(0.25),
        zero: key.span().to,
        rows,
        emphasised: vec![Role::Le, Role::Oe],
        mark: None,
        dimensions: Vec::new(),
        cursors: key.span(),
    };
    let geometry = Geometry::new(&scene, &view);
    let layout = bus.wiring.layout();
    let clocks = key.clocks.clone();
    let caption = if key.mode == Mode::Normal {
        "OE low for one clock, and LE low at clock 4, spell the resume key; LE high there enters detection mode"
    } else {
        "OE low for one clock, and LE high at clock 4, spell the entry key; LE low there resumes normal mode"
    };
    // In a wrong sequence LE is at fault, and in an accident the OE pulse.
    let culprit = if rule == Rule::ModeSequence {
        Some((Role::Le, DECIDING_CLOCK))
    } else if rule == Rule::StrayResume {
        Some((Role::Oe, 1))
    } else {
        None
    };
    let middle = move |row: i32| geometry.bottom + ROW * row + ROW / 2;

    Picture::new((WIDTH, middle(4)), move |canvas| {
        geometry.draw(canvas, &scene, &view);
        canvas.text("clock", (LEFT - 10, middle(0)), Align::Right, MUTED);
        for (number, clock) in clocks.iter().enumerate() {
            let x = geometry.axis.x(clock.time);
            canvas.text(
                &(number + 1).to_string(),
                (x, middle(0)),
                Align::Centre,
                MUTED,
            );
        }
        for (y, role) in [(middle(1), Role::Le), (middle(2), Role::Oe)] {
            canvas.text(&role.to_string(), (LEFT - 10, y), Align::Right, INK);
            for (number, clock) in clocks.iter().enumerate() {
                let x = geometry.axis.x(clock.time);
                let digit = match clock.inputs.get(layout.pins(role).start) {
                    Level::Low => "0",
                    Level::High => "1",
                    Level::Unknown => "x",
                };
                let is_culprit = culprit == Some((role, number));
                let (background, colour) = if is_culprit {
                    (RED, WHITE)
                } else {
                    (PALE, INK)
                };
                canvas.fill(
                    (x - CELL / 2, y - ROW / 2 + 1),
                    (x + CELL / 2, y + ROW / 2 - 1),
                    background,
                );
                canvas.text(digit, (x, y), Align::Centre, colour);
            }
        }
        canvas.text(caption, (MARGIN, middle(3) + 4), Align::Left, MUTED);
    })
}
