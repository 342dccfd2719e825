//! Turns pictures into the figures of a page, for as long as there is room.

use std::rc::Rc;

use base64::Engine;
use ledscope_check::Bus;
use ledscope_wave::Time;
use serde::Serialize;

use super::explorer;
use crate::plot::scene::Scene;
use crate::plot::view::View;
use crate::plot::{self, Picture};

/// A picture of many cells is far smaller as PNG.
const LARGEST_SVG_BYTES: usize = 100_000;

#[derive(Serialize)]
pub(super) struct Figure {
    /// For those who cannot see it.
    description: String,
    #[serde(flatten)]
    image: Image,
    /// For a waveform that can be explored: its first view, as JSON.
    view: Option<String>,
}

#[derive(Serialize)]
#[serde(untagged)]
enum Image {
    Vector {
        svg: String,
    },
    Raster {
        png: String,
        width: u32,
        height: u32,
    },
}

impl Image {
    fn raster(picture: &Picture<'_>) -> Self {
        let (width, height) = picture.size();
        let png = base64::engine::general_purpose::STANDARD.encode(picture.png());
        Self::Raster { png, width, height }
    }

    fn bytes(&self) -> usize {
        match self {
            Self::Vector { svg } => svg.len(),
            Self::Raster { png, .. } => png.len(),
        }
    }
}

/// The steps of a scene, which all of its waveforms share.
#[derive(Serialize)]
pub(super) struct Recording {
    id: String,
    json: String,
    #[serde(skip)]
    scene: Rc<Scene>,
}

/// The figures of one section. Those that are asked for first get the room.
pub(super) struct Figures {
    section_id: String,
    bytes_left: usize,
    pub recordings: Vec<Recording>,
    /// How many figures or recordings did not fit.
    pub left_out: usize,
}

impl Figures {
    pub fn new(section_id: &str, bytes: usize) -> Self {
        Self {
            section_id: section_id.into(),
            bytes_left: bytes,
            recordings: Vec::new(),
            left_out: 0,
        }
    }

    pub fn picture(&mut self, picture: &Picture<'_>, description: &str) -> Option<Figure> {
        let svg = picture.svg();
        if svg.len() > LARGEST_SVG_BYTES {
            return self.raster(picture, description);
        }
        self.figure(Image::Vector { svg }, description)
    }

    pub fn raster(&mut self, picture: &Picture<'_>, description: &str) -> Option<Figure> {
        self.figure(Image::raster(picture), description)
    }

    /// A still diagram, which can be explored where scripts run. `marks` are times to point out.
    pub fn waveform(
        &mut self,
        bus: &Bus,
        (scene, view): (Rc<Scene>, View),
        marks: &[Time],
        description: &str,
    ) -> Option<Figure> {
        let mut figure = self.picture(&plot::diagram(scene.clone(), view.clone()), description)?;
        if let Some(id) = self.recording_id(bus, &scene) {
            figure.view = Some(explorer::view(bus, &scene, &id, &view, marks));
        }
        Some(figure)
    }

    fn recording_id(&mut self, bus: &Bus, scene: &Rc<Scene>) -> Option<String> {
        let mut recordings = self.recordings.iter();
        if let Some(known) = recordings.find(|known| Rc::ptr_eq(&known.scene, scene)) {
            return Some(known.id.clone());
        }
        let json = explorer::recording(bus, scene);
        if !self.take(json.len()) {
            return None;
        }
        let id = format!("{}-steps-{}", self.section_id, self.recordings.len());
        self.recordings.push(Recording {
            id: id.clone(),
            json,
            scene: scene.clone(),
        });
        Some(id)
    }

    fn figure(&mut self, image: Image, description: &str) -> Option<Figure> {
        self.take(image.bytes()).then(|| Figure {
            description: description.into(),
            image,
            view: None,
        })
    }

    fn take(&mut self, bytes: usize) -> bool {
        let fits = bytes <= self.bytes_left;
        if fits {
            self.bytes_left -= bytes;
        } else {
            self.left_out += 1;
        }
        fits
    }
}
