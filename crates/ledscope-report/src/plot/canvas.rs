//! One way to draw, for SVG and PNG alike.

use ab_glyph::{Font, FontRef, Glyph, ScaleFont, point};
use ledscope_check::{Severity, Verdict};
use plotters::coord::Shift;
use plotters::prelude::*;
use plotters::style::text_anchor::{HPos, Pos, VPos};

pub(super) type Point = (i32, i32);

// Okabe and Ito's colours, which stay apart without colour vision. No picture relies on colour alone.
pub(super) const INK: RGBColor = RGBColor(0x1a, 0x1a, 0x1a);
pub(super) const MUTED: RGBColor = RGBColor(0x60, 0x60, 0x60);
pub(super) const GRID: RGBColor = RGBColor(0xdd, 0xdd, 0xdd);
pub(super) const PALE: RGBColor = RGBColor(0xf1, 0xf1, 0xf1);
pub(super) const BLUE: RGBColor = RGBColor(0x00, 0x72, 0xb2);
pub(super) const RED: RGBColor = RGBColor(0xb8, 0x40, 0x00);
pub(super) const AMBER: RGBColor = RGBColor(0xe6, 0x9f, 0x00);
pub(super) const PALE_BLUE: RGBColor = RGBColor(0xcf, 0xe5, 0xf3);
pub(super) const PALE_RED: RGBColor = RGBColor(0xfb, 0xe6, 0xda);

pub(super) const WIDTH: i32 = 920;
const FONT: &str = "DejaVu Sans, Verdana, sans-serif";
const FONT_SIZE: f64 = 14.5;
/// A little over the font's mean advance.
const CHARACTER_WIDTH: f64 = 7.4;

pub(super) fn text_width(text: &str) -> i32 {
    (text.chars().count() as f64 * CHARACTER_WIDTH) as i32
}

/// Cuts text to a width, keeping its start.
pub(super) fn fitted(text: &str, width: i32) -> String {
    let room = (f64::from(width) / CHARACTER_WIDTH) as usize;
    if text.chars().count() <= room {
        text.into()
    } else {
        text.chars()
            .take(room.saturating_sub(1))
            .chain(['…'])
            .collect()
    }
}

pub(super) fn severity_colour(severity: Severity) -> RGBColor {
    [RED, AMBER, MUTED][severity as usize]
}

pub(super) fn verdict_colour(verdict: Verdict) -> RGBColor {
    [BLUE, MUTED, RED][verdict as usize]
}

#[derive(Clone, Copy)]
pub(super) enum Align {
    Left,
    Centre,
    Right,
}

pub(super) trait Canvas {
    /// From the first corner up to, and without, the second.
    fn fill(&self, from: Point, to: Point, colour: RGBColor);
    fn path(&self, points: &[Point], colour: RGBColor, width: u32);
    /// `at` is at the text's mid-height.
    fn text(&self, text: &str, at: Point, align: Align, colour: RGBColor);
    fn part(&self, origin: Point, size: Point, draw: &dyn Fn(&dyn Canvas));
}

/// Both backends draw into memory, and neither can fail.
struct Area<'a, B: DrawingBackend> {
    area: DrawingArea<B, Shift>,
    /// Set for a bitmap. plotters would run its letters together, since it drops their side bearings.
    font: Option<&'a FontRef<'static>>,
}

impl<B: DrawingBackend> Canvas for Area<'_, B> {
    fn fill(&self, from: Point, to: Point, colour: RGBColor) {
        let _ = self.area.draw(&Rectangle::new(
            [from, (to.0.max(from.0 + 1), to.1.max(from.1 + 1))],
            colour.filled(),
        ));
    }

    fn path(&self, points: &[Point], colour: RGBColor, width: u32) {
        let _ = self
            .area
            .draw(&PathElement::new(points, colour.stroke_width(width)));
    }

    fn text(&self, text: &str, at: Point, align: Align, colour: RGBColor) {
        let Some(font) = self.font.map(|font| font.as_scaled(FONT_SIZE as f32)) else {
            let anchor = Pos::new(
                [HPos::Left, HPos::Center, HPos::Right][align as usize],
                VPos::Center,
            );
            let _ = self.area.draw(&Text::new(
                text,
                at,
                (FONT, FONT_SIZE).into_font().color(&colour).pos(anchor),
            ));
            return;
        };
        let width: f32 = text.chars().map(|c| font.h_advance(font.glyph_id(c))).sum();
        let baseline = (at.1 as f32 + (font.ascent() + font.descent()) / 2.0).round();
        let mut pen = point(at.0 as f32 - width * f32::from(align as u8) / 2.0, baseline);
        for glyph in text.chars().map(|c| font.scaled_glyph(c)) {
            let advance = font.h_advance(glyph.id);
            if let Some(outline) = font.outline_glyph(Glyph {
                position: pen,
                ..glyph
            }) {
                let corner = outline.px_bounds().min;
                outline.draw(|x, y, cover| {
                    let pixel = (corner.x as i32 + x as i32, corner.y as i32 + y as i32);
                    let _ = self
                        .area
                        .draw_pixel(pixel, &colour.mix(cover.min(1.0).into()));
                });
            }
            pen.x += advance;
        }
    }

    fn part(&self, origin: Point, size: Point, draw: &dyn Fn(&dyn Canvas)) {
        draw(&Self {
            area: self.area.clone().shrink(origin, size),
            font: self.font,
        });
    }
}

type Draw<'a> = dyn Fn(&dyn Canvas) + 'a;

/// Something drawn, ready to be saved in either format.
pub struct Picture<'a> {
    size: Point,
    draw: Box<Draw<'a>>,
}

impl<'a> Picture<'a> {
    pub(super) fn new(size: Point, draw: impl Fn(&dyn Canvas) + 'a) -> Self {
        Self {
            size,
            draw: Box::new(draw),
        }
    }

    /// Several pictures in rows of `columns`. `None` if there are none.
    pub(super) fn grid(pictures: Vec<Self>, columns: usize) -> Option<Self> {
        let width = pictures.iter().map(|picture| picture.size.0).max()?;
        let (mut origins, mut top) = (Vec::new(), 0);
        for row in pictures.chunks(columns) {
            origins.extend((0..row.len() as i32).map(|column| (column * width, top)));
            top += row.iter().map(|picture| picture.size.1).max()?;
        }
        Some(Self::new(
            (width * columns.min(pictures.len()) as i32, top),
            move |canvas| {
                pictures
                    .iter()
                    .zip(&origins)
                    .for_each(|(picture, &origin)| {
                        canvas.part(origin, picture.size, &picture.draw)
                    });
            },
        ))
    }

    fn render(&self, backend: impl DrawingBackend, font: Option<&FontRef<'static>>) {
        let canvas = Area {
            area: backend.into_drawing_area(),
            font,
        };
        let _ = canvas.area.fill(&WHITE);
        (self.draw)(&canvas);
        let _ = canvas.area.present();
    }

    pub(crate) fn size(&self) -> (u32, u32) {
        (self.size.0 as u32, self.size.1 as u32)
    }

    /// As SVG.
    pub fn svg(&self) -> String {
        let mut svg = String::new();
        self.render(SVGBackend::with_string(&mut svg, self.size()), None);
        svg
    }

    /// As PNG, with a font that is part of the program.
    pub fn png(&self) -> Vec<u8> {
        let (width, height) = self.size();
        let (mut pixels, mut file) = (vec![0; (width * height * 3) as usize], Vec::new());
        let font =
            FontRef::try_from_slice(dejavu::sans::regular()).expect("the built-in font is valid");
        self.render(
            BitMapBackend::with_buffer(&mut pixels, self.size()),
            Some(&font),
        );
        let mut encoder = png::Encoder::new(&mut file, width, height);
        encoder.set_color(png::ColorType::Rgb);
        encoder
            .write_header()
            .and_then(|mut writer| writer.write_image_data(&pixels))
            .expect("the buffer has the picture's size");
        file
    }
}
