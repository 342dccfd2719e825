//! One way to draw, for SVG and PNG alike.

use ab_glyph::{Font, FontRef, ScaleFont, point};
use plotters::coord::Shift;
use plotters::prelude::*;
use plotters::style::text_anchor::{HPos, Pos, VPos};
use unicode_width::{UnicodeWidthChar, UnicodeWidthStr};

use super::colours::{INK, RED};

/// Pixels to the right, and down.
pub(super) type Point = (i32, i32);

/// The width of most pictures.
pub(super) const WIDTH: i32 = 920;
/// The room left and right of a picture's content.
pub(super) const MARGIN: i32 = 16;
const FONT: &str = "DejaVu Sans, Verdana, sans-serif";
const FONT_SIZE: f64 = 14.5;
/// A little over the font's mean advance.
const CHARACTER_WIDTH: f64 = 7.4;

pub(super) fn text_width(text: &str) -> i32 {
    (text.width() as f64 * CHARACTER_WIDTH) as i32
}

/// Cuts text to a width, keeping its start.
pub(super) fn fitted(text: &str, width: i32) -> String {
    let room = (f64::from(width) / CHARACTER_WIDTH) as usize;
    if text.width() <= room {
        return text.into();
    }
    let mut used = 0;
    let start = text.chars().take_while(|character| {
        used += character.width().unwrap_or(0);
        used < room
    });
    start.chain(['…']).collect()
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
    /// Draws into a rectangle, whose corner is the origin for `draw`.
    fn inset(&self, corner: Point, size: Point, draw: &dyn Fn(&dyn Canvas));

    fn line(&self, from: Point, to: Point, colour: RGBColor) {
        self.path(&[from, to], colour, 1);
    }

    /// The first line of a picture that is [`WIDTH`] wide.
    fn title(&self, text: &str) {
        let text = fitted(text, WIDTH - 2 * MARGIN);
        self.text(&text, (MARGIN, 14), Align::Left, INK);
    }
}

/// Both backends draw into memory, and neither can fail.
struct Area<'a, B: DrawingBackend> {
    area: DrawingArea<B, Shift>,
    /// Set for a bitmap, where plotters would run letters together: it drops their side bearings.
    font: Option<&'a FontRef<'static>>,
}

impl<B: DrawingBackend> Area<'_, B> {
    fn rasterize(&self, font: &FontRef<'_>, text: &str, at: Point, align: Align, colour: RGBColor) {
        let font = font.as_scaled(FONT_SIZE as f32);
        let width: f32 = text.chars().map(|c| font.h_advance(font.glyph_id(c))).sum();
        let left = match align {
            Align::Left => at.0 as f32,
            Align::Centre => at.0 as f32 - width / 2.0,
            Align::Right => at.0 as f32 - width,
        };
        let baseline = (at.1 as f32 + (font.ascent() + font.descent()) / 2.0).round();
        let mut pen = point(left, baseline);
        for character in text.chars() {
            let mut glyph = font.scaled_glyph(character);
            glyph.position = pen;
            pen.x += font.h_advance(glyph.id);
            let Some(outline) = font.outline_glyph(glyph) else {
                continue;
            };
            let corner = outline.px_bounds().min;
            outline.draw(|x, y, cover| {
                let pixel = (corner.x as i32 + x as i32, corner.y as i32 + y as i32);
                let _ = self
                    .area
                    .draw_pixel(pixel, &colour.mix(cover.min(1.0).into()));
            });
        }
    }
}

impl<B: DrawingBackend> Canvas for Area<'_, B> {
    fn fill(&self, from: Point, to: Point, colour: RGBColor) {
        let at_least_a_pixel = (to.0.max(from.0 + 1), to.1.max(from.1 + 1));
        let rectangle = Rectangle::new([from, at_least_a_pixel], colour.filled());
        let _ = self.area.draw(&rectangle);
    }

    fn path(&self, points: &[Point], colour: RGBColor, width: u32) {
        let path = PathElement::new(points, colour.stroke_width(width));
        let _ = self.area.draw(&path);
    }

    fn text(&self, text: &str, at: Point, align: Align, colour: RGBColor) {
        if let Some(font) = self.font {
            return self.rasterize(font, text, at, align, colour);
        }
        let horizontal = match align {
            Align::Left => HPos::Left,
            Align::Centre => HPos::Center,
            Align::Right => HPos::Right,
        };
        let style = (FONT, FONT_SIZE).into_font().color(&colour);
        let style = style.pos(Pos::new(horizontal, VPos::Center));
        let _ = self.area.draw(&Text::new(text, at, style));
    }

    fn inset(&self, corner: Point, size: Point, draw: &dyn Fn(&dyn Canvas)) {
        draw(&Self {
            area: self.area.clone().shrink(corner, size),
            font: self.font,
        });
    }
}

type Draw<'a> = dyn Fn(&dyn Canvas) + 'a;

/// Something drawn, ready to be saved in either format.
pub struct Picture<'a> {
    width: i32,
    height: i32,
    draw: Box<Draw<'a>>,
}

impl<'a> Picture<'a> {
    pub(super) fn new((width, height): Point, draw: impl Fn(&dyn Canvas) + 'a) -> Self {
        Self {
            width,
            height,
            draw: Box::new(draw),
        }
    }

    /// Several pictures in rows of `columns`. `None` if there are none.
    pub(super) fn grid(pictures: Vec<Self>, columns: usize) -> Option<Self> {
        let column_width = pictures.iter().map(|picture| picture.width).max()?;
        let mut corners = Vec::new();
        let mut top = 0;
        for row in pictures.chunks(columns) {
            corners.extend((0..row.len() as i32).map(|column| (column * column_width, top)));
            top += row.iter().map(|picture| picture.height).max()?;
        }
        let width = column_width * columns.min(pictures.len()) as i32;
        Some(Self::new((width, top), move |canvas| {
            for (picture, &corner) in pictures.iter().zip(&corners) {
                canvas.inset(corner, (picture.width, picture.height), &picture.draw);
            }
        }))
    }

    /// With a line of text above it.
    pub(super) fn titled(self, title: String) -> Self {
        const TITLE_ROW: i32 = 22;
        Self::new((self.width, self.height + TITLE_ROW), move |canvas| {
            canvas.title(&title);
            canvas.inset((0, TITLE_ROW), (self.width, self.height), &self.draw);
        })
    }

    /// With a line of text below it.
    pub(super) fn captioned(self, caption: String) -> Self {
        const CAPTION_ROW: i32 = 22;
        Self::new((self.width, self.height + CAPTION_ROW), move |canvas| {
            (self.draw)(canvas);
            let caption = fitted(&caption, self.width - 2 * MARGIN);
            canvas.text(&caption, (MARGIN, self.height + 8), Align::Left, RED);
        })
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
        (self.width as u32, self.height as u32)
    }

    /// As SVG.
    pub fn svg(&self) -> String {
        let mut svg = String::new();
        self.render(SVGBackend::with_string(&mut svg, self.size()), None);
        refined(&svg)
    }

    /// As PNG, with a font that is part of the program.
    pub fn png(&self) -> Vec<u8> {
        let (width, height) = self.size();
        let font =
            FontRef::try_from_slice(dejavu::sans::regular()).expect("the built-in font is valid");
        let mut pixels = vec![0; (width * height * 3) as usize];
        let backend = BitMapBackend::with_buffer(&mut pixels, self.size());
        self.render(backend, Some(&font));

        let mut file = Vec::new();
        let mut encoder = png::Encoder::new(&mut file, width, height);
        encoder.set_color(png::ColorType::Rgb);
        encoder
            .write_header()
            .and_then(|mut writer| writer.write_image_data(&pixels))
            .expect("the buffer has the picture's size");
        file
    }
}

/// Makes the SVG of plotters crisp, and leaves out what it repeats in every tag.
fn refined(svg: &str) -> String {
    let font = format!(r#" font-family="{FONT}""#);
    let mut refined = String::with_capacity(svg.len());
    // Text has no `<` left, so a line that starts with one is a tag.
    for line in svg.split_inclusive('\n') {
        if let Some(rest) = line.strip_prefix("<svg") {
            // A line between two pixels would blur into a faint grey.
            refined += &format!(r#"<svg shape-rendering="crispEdges"{font}{rest}"#);
        } else if line.starts_with('<') {
            // So would a thin one that is scaled down.
            refined += &line
                .replace(
                    "<polyline",
                    r#"<polyline vector-effect="non-scaling-stroke""#,
                )
                .replace(r#" opacity="1""#, "")
                .replace(&font, "");
        } else {
            refined += line;
        }
    }
    refined
}
