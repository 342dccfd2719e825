//! The pictures that a panel showed, each LED a square.

use ledscope_check::{Image, Outcome, PictureComparison};
use plotters::style::RGBColor;

use super::canvas::{Align, Canvas, Picture, WIDTH};
use super::colours::INK;

/// A longer chain is drawn by some of its columns.
const MOST_COLUMNS: usize = 2048;
/// LEDs are drawn as large as fits this many pixels.
const WANTED_SIZE: usize = 768;
const LARGEST_LED: usize = 24;
/// Where the pixel map has no LED, or the expected image is transparent.
const NO_LED: [u8; 3] = [0x30, 0x30, 0x38];
/// A pixel that is past the tolerance.
const WRONG: [u8; 3] = [0xff, 0xb0, 0x00];
const CAPTION_HEIGHT: i32 = 26;
const GAP: i32 = 12;

/// An image's place on the screen.
#[derive(Clone, Copy)]
pub(super) struct Enlargement {
    columns: usize,
    rows: usize,
    led_size: usize,
}

impl Enlargement {
    pub fn of(image: &Image) -> Self {
        Self::within(image, WANTED_SIZE)
    }

    fn within(image: &Image, room: usize) -> Self {
        let (width, rows) = image.size();
        let columns = width.min(MOST_COLUMNS);
        Self {
            columns,
            rows,
            led_size: (room / columns.max(rows)).clamp(1, LARGEST_LED),
        }
    }

    pub fn size(self) -> (usize, usize) {
        (self.columns * self.led_size, self.rows * self.led_size)
    }

    /// The colour at a place on the screen.
    pub fn colour(self, image: &Image, x: usize, y: usize) -> [u8; 3] {
        let (width, _) = image.size();
        let column = x / self.led_size * width / self.columns;
        image.get(column, y / self.led_size).unwrap_or(NO_LED)
    }

    fn draw(self, canvas: &dyn Canvas, image: &Image, (left, top): (i32, i32)) {
        let (width, height) = self.size();
        let side = self.led_size as i32;
        for y in (0..height).step_by(self.led_size) {
            for x in (0..width).step_by(self.led_size) {
                let [red, green, blue] = self.colour(image, x, y);
                let corner = (left + x as i32, top + y as i32);
                let opposite = (corner.0 + side, corner.1 + side);
                canvas.fill(corner, opposite, RGBColor(red, green, blue));
            }
        }
    }
}

/// The bare image: the one picture that was asked for, or else that of the whole trace.
pub(crate) fn panel(outcome: &Outcome) -> Option<Picture<'_>> {
    let asked = &outcome.bus.options.panel;
    let image = if asked.picture.is_some() && asked.keeps_pictures {
        outcome.pictures.kept.first()?
    } else {
        outcome.pictures.overall.as_ref()?
    };
    let enlargement = Enlargement::of(image);
    let (width, height) = enlargement.size();
    Some(Picture::new((width as i32, height as i32), move |canvas| {
        enlargement.draw(canvas, image, (0, 0));
    }))
}

/// The expected image, the picture that was furthest from it, and their difference.
pub(crate) fn comparison(comparison: &PictureComparison) -> Picture<'static> {
    let difference = comparison.shown.difference(&comparison.expected);
    let (width, height) = difference.size();
    let marked = Image::from_fn(width, height, |x, y| {
        let colours = difference.get(x, y)?;
        let error = colours.into_iter().max()?;
        if error <= comparison.tolerance {
            return Some(colours);
        }
        // Even the smallest error stands out, and a greater one is brighter.
        let brightness = 0.5 + 0.5 * f32::from(error) / 255.0;
        Some(WRONG.map(|level| (f32::from(level) * brightness) as u8))
    });
    let parts = [
        ("expected".to_owned(), comparison.expected.clone()),
        (
            format!("shown, picture {}", comparison.index),
            comparison.shown.clone(),
        ),
        (
            format!("difference; amber is over {} of 255", comparison.tolerance),
            marked,
        ),
    ];

    // Wide panels stand under each other, the others side by side.
    let is_wide = width > 2 * height;
    let room = if is_wide {
        WIDTH
    } else {
        (WIDTH - 2 * GAP) / 3
    };
    let enlargement = Enlargement::within(&difference, room as usize);
    let (part_width, part_height) = enlargement.size();
    let part_width = room.max(part_width as i32);
    let part_height = CAPTION_HEIGHT + part_height as i32;
    let step = if is_wide {
        (0, part_height + GAP)
    } else {
        (part_width + GAP, 0)
    };
    let size = (2 * step.0 + part_width, 2 * step.1 + part_height);
    Picture::new(size, move |canvas| {
        for (place, (caption, image)) in (0..).zip(&parts) {
            let (left, top) = (place * step.0, place * step.1);
            canvas.text(caption, (left, top + CAPTION_HEIGHT / 2), Align::Left, INK);
            enlargement.draw(canvas, image, (left, top + CAPTION_HEIGHT));
        }
    })
}
