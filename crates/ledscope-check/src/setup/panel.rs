//! What the user can say about a panel, and how its outputs make a picture.

use std::str::FromStr;

use crate::base::error::Error;
use crate::base::words::counted;
use crate::expect::image::ExpectedImages;
use crate::setup::pixel_map::{Led, PixelMap};
use crate::setup::row_driver::RowDriver;

/// 2% of full brightness: a lost bit plane of five is noticed, and a capture's jitter is not.
const USUAL_TOLERANCE: u8 = 5;

/// How a panel is built, and what it should show.
#[derive(Debug, Clone, Default)]
#[non_exhaustive]
pub struct Panel {
    /// What the row lines drive.
    pub row_driver: RowDriver,
    /// `None` is RGB if the lanes come in threes, and else one colour.
    pub colour_order: Option<ColourOrder>,
    /// `None` is the order of the wire, a scan line under the other.
    pub map: Option<PixelMap>,
    /// Without a map: the scan lines of one band. `None` is the power of two that holds them.
    pub scan_lines: Option<usize>,
    /// `None` joins the scans whose lit times double or halve.
    pub scans_per_picture: Option<usize>,
    /// A pixel's level is its share of the time to the power of one over this. `None` is 1.
    pub gamma: Option<f64>,
    /// The pictures that it should show.
    pub expected: Option<ExpectedImages>,
    /// By how many levels of 255 a colour may differ from them. `None` is 5.
    pub tolerance: Option<u8>,
    /// Only this picture is compared and kept.
    pub picture: Option<PictureNumber>,
    /// Keep the pictures in the outcome.
    pub keeps_pictures: bool,
}

impl Panel {
    pub(crate) fn tolerance(&self) -> u8 {
        self.tolerance.unwrap_or(USUAL_TOLERANCE)
    }

    /// The level, of 255, of an LED that is on for this share of its row's time.
    pub(crate) fn level(&self, share: f64) -> u8 {
        let share = share.clamp(0.0, 1.0);
        let corrected = self.gamma.map_or(share, |gamma| share.powf(gamma.recip()));
        (corrected * 255.0).round() as u8
    }
}

/// One of a trace's whole pictures.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum PictureNumber {
    /// The one that has this many before it.
    Index(u64),
    /// The last.
    Last,
}

impl FromStr for PictureNumber {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        if text.eq_ignore_ascii_case("last") {
            return Ok(Self::Last);
        }
        let index = text
            .parse()
            .map_err(|_| "expected a number from 0 up, or last")?;
        Ok(Self::Index(index))
    }
}

/// Which colour each of three lanes, or of three outputs in a row, has. It is written as `rgb`,
/// `bgr` and so on, or `mono`.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct ColourOrder {
    /// The places of red, green and blue among the three; `None` for one colour.
    places: Option<[usize; 3]>,
}

impl FromStr for ColourOrder {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        let letters = text.trim().to_lowercase();
        let places = match ['r', 'g', 'b'].map(|colour| letters.find(colour)) {
            _ if letters == "mono" => None,
            [Some(red), Some(green), Some(blue)] if letters.len() == 3 => Some([red, green, blue]),
            _ => return Err("expected the letters r, g and b in any order, or mono".into()),
        };
        Ok(Self { places })
    }
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
enum Colours {
    One,
    /// The places of red, green and blue among three lanes.
    ByLane([usize; 3]),
    /// The same among three outputs in a row.
    ByOutput([usize; 3]),
}

/// Which outputs of a bus make each pixel.
#[derive(Debug, Clone)]
pub(crate) struct Geometry {
    colours: Colours,
    /// Lanes, or threes of them, each of which drives a part of the picture.
    pub bands: usize,
    /// The pixels of one scan line in one band.
    positions: usize,
    pub map: Option<PixelMap>,
}

impl Geometry {
    /// For `lanes` lanes of `outputs` outputs each. Fails if the map names others.
    pub fn new(panel: &Panel, lanes: usize, outputs: usize) -> Result<Self, Error> {
        let colours = match panel.colour_order.map(|order| order.places) {
            None if lanes.is_multiple_of(3) => Colours::ByLane([0, 1, 2]),
            None | Some(None) => Colours::One,
            Some(Some(places)) if lanes.is_multiple_of(3) => Colours::ByLane(places),
            Some(Some(places)) => Colours::ByOutput(places),
        };
        let (bands, positions) = match colours {
            Colours::One => (lanes, outputs),
            Colours::ByLane(_) => (lanes / 3, outputs),
            Colours::ByOutput(_) => (lanes, outputs / 3),
        };
        if positions == 0 {
            return Err(Error::new(
                "--colour-order needs three lanes, or three outputs",
            ));
        }
        if let Some(map) = &panel.map {
            let is_outside = |led: &&Led| led.band >= bands || led.position >= positions;
            if let Some(led) = map.cells.iter().flatten().find(is_outside) {
                return Err(Error::new(format!(
                    "{}: it places position {} of band {}, but the bus has {} of {}",
                    map.name,
                    led.position,
                    led.band,
                    counted(bands as u64, "band"),
                    counted(positions as u64, "position")
                )));
            }
        }
        Ok(Self {
            colours,
            bands,
            positions,
            map: panel.map.clone(),
        })
    }

    pub fn has_colours(&self) -> bool {
        self.colours != Colours::One
    }

    /// The picture's width and height, if a band without a map has this many scan lines.
    pub fn size(&self, lines: usize) -> (usize, usize) {
        match &self.map {
            Some(map) if map.names_bands => (map.width, map.cells.len() / map.width),
            Some(map) => (map.width, map.cells.len() / map.width * self.bands),
            None => (self.positions, lines * self.bands),
        }
    }

    pub fn led_at(&self, x: usize, y: usize, lines: usize) -> Option<Led> {
        let Some(map) = &self.map else {
            return Some(Led {
                band: y / lines,
                line: y % lines,
                position: x,
            });
        };
        let height = map.cells.len() / map.width;
        let led = map.cells[y % height * map.width + x]?;
        Some(Led {
            band: led.band + y / height,
            ..led
        })
    }

    /// The lane of an LED's red (0), green or blue, and its output in the order of the wire.
    pub fn output(&self, led: Led, colour: usize) -> (usize, usize) {
        match self.colours {
            Colours::One => (led.band, led.position),
            Colours::ByLane(places) => (3 * led.band + places[colour], led.position),
            Colours::ByOutput(places) => (led.band, 3 * led.position + places[colour]),
        }
    }
}
