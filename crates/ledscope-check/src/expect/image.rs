//! Images: those that a panel should show, and those that it did.

use std::sync::Arc;

/// Red, green and blue. `None` is a place with no LED, or one that may show anything.
pub type Pixel = Option<[u8; 3]>;

/// An image with a pixel for each LED.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Image {
    width: usize,
    height: usize,
    pixels: Vec<Pixel>,
}

impl Image {
    /// From the pixel at each `x` and `y`, which count from the top left.
    pub fn from_fn(width: usize, height: usize, pixel: impl Fn(usize, usize) -> Pixel) -> Self {
        let pixels = (0..width * height).map(|at| pixel(at % width, at / width));
        Self {
            width,
            height,
            pixels: pixels.collect(),
        }
    }

    /// Its width and its height.
    pub fn size(&self) -> (usize, usize) {
        (self.width, self.height)
    }

    /// # Panics
    /// If the place is outside the image.
    pub fn get(&self, x: usize, y: usize) -> Pixel {
        assert!(x < self.width, "column {x} of {}", self.width);
        self.pixels[y * self.width + x]
    }

    /// Line by line.
    pub(crate) fn pixels(&self) -> &[Pixel] {
        &self.pixels
    }

    /// The image of which this one is an enlargement by `scale`, if it is one.
    pub(crate) fn reduced(&self, scale: usize) -> Option<Self> {
        if scale == 0 || !self.width.is_multiple_of(scale) || !self.height.is_multiple_of(scale) {
            return None;
        }
        let corner = |x, y| self.get(x * scale, y * scale);
        let enlarged = Self::from_fn(self.width, self.height, |x, y| corner(x / scale, y / scale));
        (enlarged == *self).then(|| Self::from_fn(self.width / scale, self.height / scale, corner))
    }

    /// Each pixel's colours changed by `change`.
    pub(crate) fn map(&self, change: impl Fn([u8; 3]) -> [u8; 3]) -> Self {
        Self::from_fn(self.width, self.height, |x, y| self.get(x, y).map(&change))
    }

    /// How far each colour is from that of an image of the same size.
    pub fn difference(&self, other: &Self) -> Self {
        Self::from_fn(self.width, self.height, |x, y| {
            let own = self.get(x, y)?;
            let other = other.get(x, y)?;
            Some([0, 1, 2].map(|colour| own[colour].abs_diff(other[colour])))
        })
    }

    /// The level of each colour of each pixel.
    pub(crate) fn levels(&self) -> impl Iterator<Item = u8> + '_ {
        self.pixels.iter().flatten().flatten().copied()
    }

    /// The highest level of any colour.
    pub fn brightest(&self) -> u8 {
        self.levels().max().unwrap_or(0)
    }
}

/// The picture that a panel should show, or the pictures of an animation.
#[derive(Debug, Clone)]
pub struct ExpectedImages {
    pub(crate) name: String,
    pub(crate) images: Arc<[Image]>,
}

impl ExpectedImages {
    /// `name` appears in messages. Each LED is one pixel, or a square of equal ones.
    ///
    /// # Panics
    /// If there is no image, or their sizes differ.
    pub fn new(name: &str, images: Vec<Image>) -> Self {
        let size = images.first().expect("there is an image").size();
        assert!(images.iter().all(|image| image.size() == size));
        Self {
            name: ledscope_wave::printable(name).into_owned(),
            images: images.into(),
        }
    }
}
