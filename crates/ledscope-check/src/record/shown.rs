//! The pictures that a panel showed.

use std::collections::BTreeMap;

use ledscope_wave::Time;

use crate::expect::image::Image;
use crate::record::event::GreyPicture;
use crate::setup::panel::{Geometry, Panel};

/// How bright one output was.
#[derive(Debug, Clone, Copy, Default, PartialEq)]
pub(crate) struct Brightness {
    /// Of its row's lit time, or of its full scale.
    pub share: f32,
    /// The true share may differ by this much.
    pub doubt: f32,
}

/// One picture, by output and not yet by pixel.
#[derive(Debug, Clone, PartialEq)]
pub(crate) struct Shown {
    pub time: Time,
    /// For each scan line that was lit: by lane, then output in the order of the wire.
    pub lines: BTreeMap<usize, Vec<Brightness>>,
    /// It came as levels, with all of its scan lines.
    pub is_of_levels: bool,
}

/// What turns a [`Shown`] into an image.
#[derive(Debug, Clone)]
pub(crate) struct Screen {
    pub panel: Panel,
    pub geometry: Geometry,
    /// Of one lane.
    pub outputs: usize,
}

impl Shown {
    pub fn new(time: Time, lines: BTreeMap<usize, Vec<Brightness>>) -> Self {
        Self {
            time,
            lines,
            is_of_levels: false,
        }
    }

    pub fn of_levels(picture: &GreyPicture) -> Self {
        let brightness = |level: &Option<u16>| match level {
            Some(level) => Brightness {
                share: f32::from(*level) / f32::from(picture.full_scale),
                doubt: 0.0,
            },
            None => Brightness {
                share: 0.0,
                doubt: 1.0,
            },
        };
        let mut lines: BTreeMap<usize, Vec<Brightness>> = BTreeMap::new();
        for lane in &picture.data {
            for (line, levels) in lane.iter().enumerate() {
                lines
                    .entry(line)
                    .or_default()
                    .extend(levels.iter().map(brightness));
            }
        }
        Self {
            time: picture.time,
            lines,
            is_of_levels: true,
        }
    }

    /// The scan lines of a band that holds it. Address lines count in powers of two.
    pub fn scan_lines(&self) -> usize {
        let lit = self.lines.keys().next_back().map_or(1, |last| last + 1);
        if self.is_of_levels {
            lit
        } else {
            lit.next_power_of_two()
        }
    }

    pub fn outputs(&self) -> impl Iterator<Item = &Brightness> {
        self.lines.values().flatten()
    }
}

impl Screen {
    /// With `lines` scan lines in a band, unless a map places them.
    pub fn image(&self, shown: &Shown, lines: usize) -> Image {
        self.image_with_doubt(shown, lines, 0.0)
    }

    /// The darkest and the brightest that the picture may have been.
    pub fn bounds(&self, shown: &Shown, lines: usize) -> [Image; 2] {
        [-1.0, 1.0].map(|side| self.image_with_doubt(shown, lines, side))
    }

    fn image_with_doubt(&self, shown: &Shown, lines: usize, side: f32) -> Image {
        let (width, height) = self.geometry.size(lines);
        Image::from_fn(width, height, |x, y| {
            let led = self.geometry.led_at(x, y, lines)?;
            let line = shown.lines.get(&led.line);
            Some([0, 1, 2].map(|colour| {
                let (lane, output) = self.geometry.output(led, colour);
                let seen = line.and_then(|line| line.get(lane * self.outputs + output));
                let seen = seen.copied().unwrap_or_default();
                self.panel.level(f64::from(seen.share + side * seen.doubt))
            }))
        })
    }
}

/// What a panel showed.
#[derive(Debug, Clone, Default)]
#[non_exhaustive]
pub struct Pictures {
    /// Each pixel's mean over the trace; for chips that take levels, the last picture.
    pub overall: Option<Image>,
    /// The whole pictures, if they were asked for or compared.
    pub count: u64,
    /// With [`Panel::keeps_pictures`]: those that were asked for, without repeats in a row.
    pub kept: Vec<Image>,
    /// Whether later ones were left out, to bound the memory.
    pub is_cut_short: bool,
    /// With [`Panel::expected`]: the picture that was furthest from it.
    pub comparison: Option<PictureComparison>,
}

/// A picture beside the one that was expected.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct PictureComparison {
    /// The expected image's file.
    pub file: String,
    /// The pictures before the shown one.
    pub index: u64,
    /// What it should have been.
    pub expected: Image,
    /// What it was.
    pub shown: Image,
    /// By how many levels of 255 a colour may differ.
    pub tolerance: u8,
    /// How many pictures were compared in all.
    pub compared: u64,
}
