//! Two frames bit by bit, one above the other, with the bits that differ marked.

use ledscope_check::counted;
use ledscope_model::{Bit, Bits};

use super::canvas::{Align, Canvas, MARGIN, Picture, WIDTH, fitted};
use super::colours::{GRID, INK, MUTED, PALE, PALE_BLUE, PALE_RED, RED, WHITE};

const MOST_CHIPS: usize = 6;
const TOP: i32 = 28;
const ROW: i32 = 22;
const CHIP_GAP: i32 = 8;
const NAMES_RIGHT: i32 = 200;
const LEFT: i32 = NAMES_RIGHT + 10;
/// Right of the bits is their value in hex.
const RIGHT: i32 = WIDTH - 86;

/// One of the two frames.
#[derive(Clone, Copy)]
pub(crate) struct BitRow<'a> {
    pub name: &'a str,
    pub lanes: &'a [Bits],
}

/// One chip's part of both frames.
struct Chip {
    name: String,
    /// Of the upper and the lower frame.
    bits: [Bits; 2],
    differences: usize,
}

fn differ(a: Bit, b: Bit) -> bool {
    a != b && a != Bit::Unknown && b != Bit::Unknown
}

/// The chips in the order of the wire, as the frame is written in hex.
fn chips(rows: [BitRow<'_>; 2], channels: usize) -> Vec<Chip> {
    let mut chips = Vec::new();
    for (lane, (upper, lower)) in rows[0].lanes.iter().zip(rows[1].lanes).enumerate() {
        let width = upper.width().max(lower.width());
        for number in (0..width.div_ceil(channels)).rev() {
            let first = number * channels;
            let bits = [upper, lower].map(|frame| {
                Bits::from_fn(channels.min(width - first), |bit| {
                    if first + bit < frame.width() {
                        frame.get(first + bit)
                    } else {
                        Bit::Unknown
                    }
                })
            });
            let outputs = 0..bits[0].width();
            chips.push(Chip {
                name: match rows[0].lanes.len() {
                    1 => format!("chip {number}"),
                    _ => format!("lane {lane} chip {number}"),
                },
                differences: outputs
                    .filter(|&bit| differ(bits[0].get(bit), bits[1].get(bit)))
                    .count(),
                bits,
            });
        }
    }
    chips
}

/// `channels` is the number of outputs of one chip.
pub(crate) fn bits(rows: [BitRow<'_>; 2], channels: usize) -> Picture<'static> {
    let mut chips = chips(rows, channels);
    let differences: usize = chips.iter().map(|chip| chip.differences).sum();
    let mut legend = format!(
        "{} marked; 1 is on, x is unknown, and the left bit is sent first",
        counted(differences as u64, "difference")
    );
    let total = chips.len();
    if total > MOST_CHIPS {
        if differences > 0 {
            chips.retain(|chip| chip.differences > 0);
        }
        chips.truncate(MOST_CHIPS);
        legend += &format!("; {} of {total} chips", chips.len());
    }
    let names = rows.map(|row| fitted(row.name, 70));
    let column = (RIGHT - LEFT) / channels as i32;
    let left_of = move |channel: usize| LEFT + column * (channels - 1 - channel) as i32;
    let top_of = |chip: usize| TOP + (2 * ROW + CHIP_GAP) * chip as i32;
    let bottom = top_of(chips.len());

    Picture::new((WIDTH, bottom + 22), move |canvas| {
        canvas.text("OUT", (NAMES_RIGHT, TOP - 12), Align::Right, MUTED);
        // Narrow columns have room for only some of the numbers.
        for channel in (0..channels).step_by((20 / column.max(1) + 1) as usize) {
            let middle = (left_of(channel) + column / 2, TOP - 12);
            canvas.text(&channel.to_string(), middle, Align::Centre, MUTED);
        }
        for (number, chip) in chips.iter().enumerate() {
            canvas.text(
                &fitted(&chip.name, 112),
                (MARGIN, top_of(number) + ROW),
                Align::Left,
                INK,
            );
            for (row, bits) in chip.bits.iter().enumerate() {
                let top = top_of(number) + ROW * row as i32;
                canvas.text(
                    &names[row],
                    (NAMES_RIGHT, top + ROW / 2),
                    Align::Right,
                    MUTED,
                );
                let hex = fitted(&bits.to_string(), WIDTH - RIGHT - 12);
                canvas.text(&hex, (RIGHT + 10, top + ROW / 2), Align::Left, INK);
                for channel in 0..bits.width() {
                    let cell = Cell {
                        bit: bits.get(channel),
                        differs: differ(chip.bits[0].get(channel), chip.bits[1].get(channel)),
                        is_lower: row == 1,
                    };
                    cell.draw(canvas, left_of(channel), top, column);
                }
            }
        }
        canvas.text(&legend, (LEFT, bottom + 8), Align::Left, MUTED);
    })
}

struct Cell {
    bit: Bit,
    differs: bool,
    is_lower: bool,
}

impl Cell {
    fn draw(&self, canvas: &dyn Canvas, left: i32, top: i32, width: i32) {
        let (background, colour) = match self.bit {
            _ if self.differs && self.is_lower => (RED, WHITE),
            _ if self.differs => (PALE_RED, INK),
            Bit::One => (PALE_BLUE, INK),
            Bit::Zero => (PALE, MUTED),
            Bit::Unknown => (GRID, INK),
        };
        canvas.fill(
            (left + 1, top + 1),
            (left + width - 1, top + ROW - 1),
            background,
        );
        canvas.text(
            &self.bit.to_string(),
            (left + width / 2, top + ROW / 2),
            Align::Centre,
            colour,
        );
    }
}
