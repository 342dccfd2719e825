//! Pictures made of cells: frames over time, chips by channels, and a panel's image.

use std::ops::Range;

use ledscope_check::{Detection, Leds, Outcome, counted};
use ledscope_model::Bit;
use ledscope_wave::Time;
use plotters::style::{RGBColor, WHITE};

use super::axis::TimeAxis;
use super::canvas::{AMBER, Align, BLUE, GRID, INK, MUTED, PALE, Picture, RED, WIDTH};
use crate::wording::chip_name;

const TOP: i32 = 34;
const MOST_FRAME_ROWS: usize = 384;
const MOST_CHIP_ROWS: usize = 48;

fn shade(from: RGBColor, to: RGBColor, share: f64) -> RGBColor {
    let mix = |from: u8, to: u8| {
        (f64::from(from) + (f64::from(to) - f64::from(from)) * share).round() as u8
    };
    RGBColor(mix(from.0, to.0), mix(from.1, to.1), mix(from.2, to.2))
}

pub(crate) fn frames(outcome: &Outcome) -> Option<Picture<'_>> {
    let (frames, bits, channels) = (
        outcome.history.frames(),
        outcome.bus.bits,
        outcome.bus.options.part.channels(),
    );
    let all = bits * frames.first()?.data.len();
    let per_row = all.div_ceil(MOST_FRAME_ROWS);
    let rows = all.div_ceil(per_row);
    let height = (256 / rows).clamp(1, 10) as i32;
    // The last frame stays visible even if the trace ends with it.
    let end = outcome
        .end
        .max(frames.last()?.time + Time::from_ps((outcome.end - outcome.start).ps() / 100));
    let (axis, bottom) = (
        TimeAxis::new(outcome.start, end, 130, WIDTH - 24),
        TOP + height * rows as i32,
    );
    let thinned = if (frames.len() as u64) < outcome.frames {
        format!("; {} of {} frames are shown", frames.len(), outcome.frames)
    } else {
        String::new()
    };
    Some(Picture::new((WIDTH, bottom + 32), move |canvas| {
        canvas.text(
            &format!("Latched channels, OUT0 on top: dark is on, amber is unknown{thinned}"),
            (16, 14),
            Align::Left,
            INK,
        );
        axis.draw(canvas, bottom, bottom, Time::ZERO);
        canvas.fill((axis.left, TOP), (axis.right, bottom), PALE);
        for (frame, until) in frames
            .iter()
            .zip(frames[1..].iter().map(|next| next.time).chain([end]))
        {
            let colour = |row: usize| {
                let cells = (row * per_row..all.min((row + 1) * per_row))
                    .map(|at| frame.data[at / bits].get(at % bits));
                let (count, lit) = (
                    cells.len() as f64,
                    cells.clone().filter(|&bit| bit == Bit::One).count() as f64,
                );
                if cells.clone().any(|bit| bit == Bit::Unknown) {
                    AMBER
                } else {
                    shade(WHITE, INK, lit / count)
                }
            };
            let mut top = TOP;
            for run in (0..rows)
                .map(colour)
                .collect::<Vec<_>>()
                .chunk_by(|a, b| a == b)
            {
                canvas.fill(
                    (axis.x(frame.time), top),
                    (axis.x(until), top + height * run.len() as i32),
                    run[0],
                );
                top += height * run.len() as i32;
            }
        }
        let mut free_from = 0;
        for first in (0..all).filter(|at| at % bits % channels == 0) {
            let y = TOP + height * (first / per_row) as i32;
            if y >= free_from && y + 10 <= bottom {
                canvas.path(&[(axis.left - 6, y), (axis.left, y)], MUTED, 1);
                canvas.text(
                    &chip_name(&outcome.bus, first / bits, first % bits / channels),
                    (axis.left - 10, y + 6),
                    Align::Right,
                    INK,
                );
                free_from = y + 16;
            }
        }
    }))
}

/// A cell's text, background and text colour.
type Cell = (String, RGBColor, RGBColor);

/// A row for each of `chips`, given as lane and number, and a column for each channel.
fn chip_map<'a>(
    outcome: &'a Outcome,
    title: String,
    legend: &str,
    mut chips: Vec<(usize, usize)>,
    cell: impl Fn(usize, usize) -> Cell,
) -> Picture<'a> {
    const ROW: i32 = 24;
    const LEFT: i32 = 130;
    let (channels, total) = (outcome.bus.options.part.channels(), chips.len());
    chips.truncate(MOST_CHIP_ROWS);
    chips.sort_unstable();
    let legend = format!(
        "{legend}{}",
        if total > chips.len() {
            format!("; {} of {total} chips are shown", chips.len())
        } else {
            String::new()
        }
    );
    let bits = |chip: usize| -> Range<usize> {
        chip * channels..outcome.bus.bits.min((chip + 1) * channels)
    };
    let rows: Vec<(String, Vec<Cell>)> = chips
        .iter()
        .map(|&(lane, chip)| {
            (
                chip_name(&outcome.bus, lane, chip),
                bits(chip).map(|bit| cell(lane, bit)).collect(),
            )
        })
        .collect();
    let (column, bottom) = (48, TOP + ROW * (1 + rows.len() as i32));
    Picture::new(
        (WIDTH.max(LEFT + column * channels as i32 + 16), bottom + 32),
        move |canvas| {
            canvas.text(&title, (16, 14), Align::Left, INK);
            canvas.text("OUT", (LEFT - 10, TOP + ROW / 2), Align::Right, MUTED);
            (0..channels as i32).for_each(|channel| {
                canvas.text(
                    &channel.to_string(),
                    (LEFT + column * channel + column / 2, TOP + ROW / 2),
                    Align::Centre,
                    MUTED,
                )
            });
            for (top, (name, cells)) in (1..).map(|row| TOP + ROW * row).zip(&rows) {
                canvas.text(name, (LEFT - 10, top + ROW / 2), Align::Right, INK);
                for (left, (text, background, colour)) in
                    (0..).map(|channel| LEFT + column * channel).zip(cells)
                {
                    canvas.fill(
                        (left + 1, top + 1),
                        (left + column - 1, top + ROW - 1),
                        *background,
                    );
                    canvas.text(
                        text,
                        (left + column / 2, top + ROW / 2),
                        Align::Centre,
                        *colour,
                    );
                }
            }
            canvas.text(&legend, (LEFT, bottom + 14), Align::Left, MUTED);
        },
    )
}

fn all_chips(outcome: &Outcome) -> Vec<(usize, usize)> {
    (0..outcome.bus.wiring.layout().lanes)
        .flat_map(|lane| (0..outcome.bus.chips()).map(move |chip| (lane, chip)))
        .collect()
}

pub(crate) fn detection<'a>(outcome: &'a Outcome, detection: &Detection) -> Picture<'a> {
    let mut chips = all_chips(outcome);
    chips.sort_by_cached_key(|&chip| {
        detection
            .faults
            .binary_search_by_key(&chip, |fault| (fault.lane, fault.chip))
            .is_err()
    });
    let title = format!(
        "Detection at {}: {}",
        detection.time,
        counted(detection.faults.len() as u64, "fault")
    );
    chip_map(
        outcome,
        title,
        "X is a fault, off was not tested, ? is not known",
        chips,
        |lane, bit| match (
            detection.tested[lane].get(bit),
            detection.result[lane].get(bit),
        ) {
            (Bit::Zero, _) => ("off".into(), GRID, MUTED),
            (_, Bit::One) => ("ok".into(), PALE, BLUE),
            (Bit::One, Bit::Zero) => ("X".into(), RED, WHITE),
            _ => ("?".into(), GRID, INK),
        },
    )
}

pub(crate) fn duty<'a>(outcome: &'a Outcome, leds: &Leds) -> Picture<'a> {
    chip_map(
        outcome,
        "Duty of each output, in percent of the trace".into(),
        "darker is on for longer",
        all_chips(outcome),
        |lane, bit| {
            let duty = leds.duty(lane, bit);
            (
                format!("{:.1}", 100.0 * duty),
                shade(PALE, BLUE, duty),
                if duty > 0.6 { WHITE } else { INK },
            )
        },
    )
}
