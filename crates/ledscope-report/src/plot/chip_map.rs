//! Maps with a row for each chip and a column for each output.

use ledscope_check::{Bus, Detection, Leds, counted};
use ledscope_model::Bit;

use super::canvas::{Align, MARGIN, Picture, WIDTH};
use super::colours::{BLUE, GRID, INK, MUTED, PALE, RED, RGBColor, WHITE, blend};
use crate::wording::chip_name;

const MOST_CHIPS: usize = 48;
const TOP: i32 = 34;
const LEFT: i32 = 130;
const ROW: i32 = 24;
const COLUMN: i32 = 48;

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Chip {
    lane: usize,
    number: usize,
}

fn all_chips(bus: &Bus) -> Vec<Chip> {
    (0..bus.wiring.layout().lanes)
        .flat_map(|lane| (0..bus.chips()).map(move |number| Chip { lane, number }))
        .collect()
}

struct Cell {
    text: String,
    background: RGBColor,
    colour: RGBColor,
}

impl Cell {
    fn new(text: impl Into<String>, background: RGBColor, colour: RGBColor) -> Self {
        Self {
            text: text.into(),
            background,
            colour,
        }
    }
}

/// Shows the first of `chips` if there are too many. `cell` takes a lane and a bit.
fn chip_map(
    bus: &Bus,
    title: String,
    legend: &str,
    mut chips: Vec<Chip>,
    cell: impl Fn(usize, usize) -> Cell,
) -> Picture<'static> {
    let mut legend = legend.to_owned();
    if chips.len() > MOST_CHIPS {
        legend += &format!("; {MOST_CHIPS} of {} chips are shown", chips.len());
        chips.truncate(MOST_CHIPS);
    }
    chips.sort_unstable();

    let channels = bus.options.part.channels();
    let mut rows = Vec::new();
    for Chip { lane, number } in chips {
        let bits = number * channels..bus.outputs().min((number + 1) * channels);
        let cells: Vec<Cell> = bits.map(|bit| cell(lane, bit)).collect();
        rows.push((chip_name(bus, lane, number), cells));
    }
    let left_of = |channel: usize| LEFT + COLUMN * channel as i32;
    let top_of = |row: usize| TOP + ROW * (1 + row as i32);
    let bottom = top_of(rows.len());
    let width = WIDTH.max(left_of(channels) + MARGIN);

    Picture::new((width, bottom + 32), move |canvas| {
        canvas.title(&title);
        canvas.text("OUT", (LEFT - 10, TOP + ROW / 2), Align::Right, MUTED);
        for channel in 0..channels {
            let middle = (left_of(channel) + COLUMN / 2, TOP + ROW / 2);
            canvas.text(&channel.to_string(), middle, Align::Centre, MUTED);
        }
        for (row, (name, cells)) in rows.iter().enumerate() {
            let top = top_of(row);
            canvas.text(name, (LEFT - 10, top + ROW / 2), Align::Right, INK);
            for (channel, cell) in cells.iter().enumerate() {
                let left = left_of(channel);
                let middle = (left + COLUMN / 2, top + ROW / 2);
                canvas.fill(
                    (left + 1, top + 1),
                    (left + COLUMN - 1, top + ROW - 1),
                    cell.background,
                );
                canvas.text(&cell.text, middle, Align::Centre, cell.colour);
            }
        }
        canvas.text(&legend, (LEFT, bottom + 14), Align::Left, MUTED);
    })
}

pub(crate) fn detection(bus: &Bus, detection: &Detection) -> Picture<'static> {
    let has_fault = |chip: &Chip| {
        let faults = &detection.faults;
        faults
            .binary_search_by_key(&(chip.lane, chip.number), |fault| (fault.lane, fault.chip))
            .is_ok()
    };
    let mut chips = all_chips(bus);
    chips.sort_by_cached_key(|chip| !has_fault(chip));
    let faults = counted(detection.faults.len() as u64, "fault");
    let title = format!("Detection at {}: {faults}", detection.time);
    let legend = "X is a fault, off was not tested, ? is not known";
    chip_map(bus, title, legend, chips, |lane, bit| {
        let tested = detection.tested[lane].get(bit);
        let result = detection.result[lane].get(bit);
        match (tested, result) {
            (Bit::Zero, _) => Cell::new("off", GRID, MUTED),
            (_, Bit::One) => Cell::new("ok", PALE, BLUE),
            (Bit::One, Bit::Zero) => Cell::new("X", RED, WHITE),
            _ => Cell::new("?", GRID, INK),
        }
    })
}

pub(crate) fn duty(bus: &Bus, leds: &Leds) -> Picture<'static> {
    let title = "Duty of each output, in percent of the trace".into();
    let legend = "darker is on for longer";
    chip_map(bus, title, legend, all_chips(bus), |lane, bit| {
        let duty = leds.duty(lane, bit);
        let colour = if duty > 0.6 { WHITE } else { INK };
        Cell::new(
            format!("{:.1}", 100.0 * duty),
            blend(PALE, BLUE, duty),
            colour,
        )
    })
}
