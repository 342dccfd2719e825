//! A panel's pictures as one animated file.

use std::io::{self, Write};

use ledscope_check::Image;

use super::panel::Enlargement;

/// Each picture stands for this many hundredths of a second. A trace is too short for true time.
const DELAY: u16 = 20;
/// How coarsely a picture of over 256 colours is sampled for its palette, from 1 to 30.
const PALETTE_SPEED: i32 = 10;

/// The formats of an animation.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum AnimationFormat {
    /// An animated PNG, which keeps every colour.
    Png,
    /// A GIF, which has 256 colours in each picture and plays nearly everywhere.
    Gif,
}

/// Writes images of one size as an animation that repeats.
pub fn animation(images: &[Image], format: AnimationFormat, output: impl Write) -> io::Result<()> {
    let first = images
        .first()
        .ok_or_else(|| io::Error::other("there is no picture"))?;
    let enlargement = Enlargement::of(first);
    let (width, height) = enlargement.size();
    let frames = images.iter().map(|image| {
        let colours =
            (0..width * height).map(|at| enlargement.colour(image, at % width, at / width));
        colours.flatten().collect::<Vec<u8>>()
    });
    match format {
        AnimationFormat::Png => {
            let mut encoder = png::Encoder::new(output, width as u32, height as u32);
            encoder.set_color(png::ColorType::Rgb);
            encoder.set_animated(images.len() as u32, 0)?;
            encoder.set_frame_delay(DELAY, 100)?;
            let mut writer = encoder.write_header()?;
            for frame in frames {
                writer.write_image_data(&frame)?;
            }
            Ok(writer.finish()?)
        }
        AnimationFormat::Gif => {
            let (Ok(width), Ok(height)) = (width.try_into(), height.try_into()) else {
                return Err(io::Error::other("the picture is too large for a GIF"));
            };
            let mut encoder =
                gif::Encoder::new(output, width, height, &[]).map_err(io::Error::other)?;
            encoder
                .set_repeat(gif::Repeat::Infinite)
                .map_err(io::Error::other)?;
            for frame in frames {
                let mut frame = gif::Frame::from_rgb_speed(width, height, &frame, PALETTE_SPEED);
                frame.delay = DELAY;
                encoder.write_frame(&frame).map_err(io::Error::other)?;
            }
            encoder.into_inner().map_err(io::Error::other)?.flush()
        }
    }
}
