//! The image that a multiplexed panel showed.

use ledscope_check::Outcome;
use plotters::style::RGBColor;

use super::canvas::Picture;

const MOST_COLUMNS: usize = 2048;
/// LEDs are drawn as large as fits this many pixels.
const WANTED_SIZE: usize = 768;
const LARGEST_LED: usize = 24;

/// The bare image, each LED a square, the first bit shifted on the left. Lanes in threes are red,
/// green and blue; each further group of lanes is a band of rows below.
pub(crate) fn panel(outcome: &Outcome) -> Option<Picture<'_>> {
    let layout = outcome.bus.wiring.layout();
    let lights = outcome.lights.as_ref()?;
    if layout.row_lines == 0 || lights.rows() == 0 {
        return None;
    }
    let bits = outcome.bus.bits;
    let colours = if layout.lanes.is_multiple_of(3) { 3 } else { 1 };
    let band_rows = lights.rows().next_power_of_two();
    let width = bits.min(MOST_COLUMNS);
    let height = band_rows * layout.lanes / colours;
    let led_size = (WANTED_SIZE / width.max(height)).clamp(1, LARGEST_LED) as i32;

    let colour_at = move |x: usize, y: usize| {
        let first_lane = y / band_rows * colours;
        let bit = bits - 1 - x * bits / width;
        let [red, green, blue] = [0, 1, 2].map(|colour| {
            let share = lights.brightness(y % band_rows, first_lane + colour % colours, bit);
            (share.unwrap_or(0.0) * 255.0).round() as u8
        });
        RGBColor(red, green, blue)
    };
    let size = (led_size * width as i32, led_size * height as i32);
    Some(Picture::new(size, move |canvas| {
        for y in 0..height {
            for x in 0..width {
                let left = x as i32 * led_size;
                let top = y as i32 * led_size;
                canvas.fill(
                    (left, top),
                    (left + led_size, top + led_size),
                    colour_at(x, y),
                );
            }
        }
    }))
}
