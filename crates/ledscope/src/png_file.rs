//! Reads the PNG of `--expect`, which may be animated.

use std::io::Cursor;

use ledscope_check::{Error, Image, Pixel};
use ledscope_wave::printable;
use png::{BlendOp, Decoder, DisposeOp, FrameControl, Transformations};

/// In all pictures of a file together, at four bytes each.
const MOST_PIXELS: usize = 1 << 28;
const PNG_START: &[u8] = b"\x89PNG";
/// How GIF, JPEG, WebP and TIFF begin.
const OTHER_STARTS: [&[u8]; 5] = [b"GIF8", b"\xff\xd8\xff", b"RIFF", b"II*\0", b"MM\0*"];

/// Whether a file is an image of any kind, by its content or its name.
pub fn is_image(name: &str, bytes: &[u8]) -> bool {
    let mut starts = OTHER_STARTS.iter().chain([&PNG_START]);
    let name = name.to_lowercase();
    starts.any(|start| bytes.starts_with(start)) || name.ends_with(".png") || name.ends_with(".bmp")
}

/// Its one image, or those of its animation. A fully transparent pixel is `None`.
pub fn read(name: &str, bytes: &[u8]) -> Result<Vec<Image>, Error> {
    let name = printable(name);
    if !bytes.starts_with(PNG_START) {
        return Err(Error::new(format!(
            "{name}: this is no PNG; save the image as one"
        )));
    }
    decode(bytes).map_err(|cause| Error::new(format!("{name}: cannot read the PNG: {cause}")))
}

fn decode(bytes: &[u8]) -> Result<Vec<Image>, Box<dyn std::error::Error>> {
    let mut decoder = Decoder::new(Cursor::new(bytes));
    decoder.set_transformations(Transformations::normalize_to_color8());
    let mut reader = decoder.read_info()?;
    let info = reader.info();
    let width = info.width as usize;
    let height = info.height as usize;
    let count = info
        .animation_control
        .map_or(1, |animation| animation.num_frames.max(1) as usize);
    if width.saturating_mul(height).saturating_mul(count) > MOST_PIXELS {
        return Err(format!("it has more than the limit of {MOST_PIXELS} pixels").into());
    }
    // An animation may have a still image in front, for viewers that cannot play it.
    let has_poster = info.is_animated() && info.frame_control.is_none();
    let mut buffer = vec![0; reader.output_buffer_size().ok_or("it is too large")?];
    if has_poster {
        reader.next_frame(&mut buffer)?;
    }

    let mut backdrop = Image::from_fn(width, height, |_, _| None);
    let mut images = Vec::new();
    for _ in 0..count {
        let frame = reader.next_frame(&mut buffer)?;
        let control = reader.info().frame_control.unwrap_or(FrameControl {
            width: frame.width,
            height: frame.height,
            ..FrameControl::default()
        });
        let samples = frame.color_type.samples();
        // A frame may cover only a part of the image.
        let samples_at = |x: usize, y: usize| {
            let x = x
                .checked_sub(control.x_offset as usize)
                .filter(|&x| x < frame.width as usize)?;
            let y = y
                .checked_sub(control.y_offset as usize)
                .filter(|&y| y < frame.height as usize)?;
            Some(&buffer[y * frame.line_size + x * samples..][..samples])
        };
        let image = Image::from_fn(width, height, |x, y| match samples_at(x, y) {
            Some(samples) if control.blend_op == BlendOp::Over => over(samples, backdrop.get(x, y)),
            Some(samples) => over(samples, None),
            None => backdrop.get(x, y),
        });
        match control.dispose_op {
            DisposeOp::None => backdrop = image.clone(),
            DisposeOp::Previous => {}
            DisposeOp::Background => {
                let is_kept = |x, y| samples_at(x, y).is_none();
                backdrop = Image::from_fn(width, height, |x, y| {
                    image.get(x, y).filter(|_| is_kept(x, y))
                });
            }
        }
        images.push(image);
    }
    Ok(images)
}

/// A pixel of one to four samples, laid over another. What shines through nothing is black.
fn over(samples: &[u8], under: Pixel) -> Pixel {
    let (colours, alpha) = match *samples {
        [grey] => ([grey; 3], u8::MAX),
        [grey, alpha] => ([grey; 3], alpha),
        [red, green, blue] => ([red, green, blue], u8::MAX),
        [red, green, blue, alpha] => ([red, green, blue], alpha),
        _ => unreachable!("a PNG has one to four samples"),
    };
    if alpha == 0 {
        return under;
    }
    let under = under.unwrap_or_default();
    let alpha = u32::from(alpha);
    Some([0, 1, 2].map(|colour| {
        let mixed = u32::from(colours[colour]) * alpha + u32::from(under[colour]) * (255 - alpha);
        ((mixed + 127) / 255) as u8
    }))
}
