//! Chooses the pictures that fit a finding.

use std::rc::Rc;

use ledscope_check::{Detection, History, Instance, Leds, Outcome, Rule};

use super::bits::{self, BitRow};
use super::canvas::Picture;
use super::chip_map;
use super::diagram::diagram;
use super::key::key;
use super::panel;
use super::scene::Scene;
use super::view::{Subject, View, key_at};

/// What there is to show of one instance of a finding.
pub(crate) struct Illustration {
    /// The picture that says more than the waveform: the chips, the bits, the key or the image.
    pub picture: Option<Picture<'static>>,
    /// That picture shows the pins too.
    pub picture_has_waves: bool,
    /// The waveform, if it was kept.
    pub waveform: Option<(Rc<Scene>, View)>,
}

impl Illustration {
    /// `scenes` are those of the outcome.
    pub fn new(outcome: &Outcome, scenes: &[Rc<Scene>], rule: Rule, instance: &Instance) -> Self {
        let bus = &outcome.bus;
        if Subject::of(rule) == Subject::Power {
            let leds = Leds::new(outcome, &bus.options.board);
            return Self {
                picture: leds.map(|leds| chip_map::duty(bus, &leds)),
                waveform: None,
                picture_has_waves: false,
            };
        }
        let mut picture_has_waves = false;
        let kept = scenes
            .iter()
            .find(|scene| scene.span().contains(instance.time));
        let scene = kept
            .cloned()
            .or_else(|| Scene::of_excerpt(instance).map(Rc::new));
        let picture = if let Some(frames) = &instance.frames {
            let rows = [("expected", &frames.expected), ("seen", &frames.seen)];
            let rows = rows.map(|(name, lanes)| BitRow { name, lanes });
            Some(bits::bits(rows, bus.options.part.channels()))
        } else if rule == Rule::PictureMismatch {
            outcome.pictures.comparison.as_ref().map(panel::comparison)
        } else if Subject::of(rule) == Subject::Key
            && let Some(scene) = &scene
            && let Some(spelled) = key_at(scene, instance.time)
        {
            picture_has_waves = true;
            Some(key(bus, scene.clone(), spelled, rule))
        } else {
            let detection = detection_of(&outcome.history, rule, instance);
            detection.map(|detection| chip_map::detection(bus, detection))
        };
        let waveform = scene.map(|scene| {
            let view = View::of_finding(bus, &scene, rule, instance);
            (scene, view)
        });
        Self {
            picture,
            picture_has_waves,
            waveform,
        }
    }

    /// Whether the waveform is needed even beside the other picture, since it has a measurement.
    pub fn leads_with_waveform(&self) -> bool {
        let is_measured = |(_, view): &(_, View)| !view.dimensions.is_empty();
        self.picture.is_none() || self.waveform.as_ref().is_some_and(is_measured)
    }

    /// For a page that cannot fold: only those that are needed.
    pub fn into_pictures(self) -> Vec<Picture<'static>> {
        let mut pictures = Vec::new();
        if self.leads_with_waveform()
            && let Some((scene, view)) = self.waveform
        {
            pictures.push(diagram(scene, view));
        }
        pictures.extend(self.picture);
        pictures
    }
}

/// The detection whose outputs a finding is about, if it was kept.
fn detection_of<'a>(
    history: &'a History,
    rule: Rule,
    instance: &Instance,
) -> Option<&'a Detection> {
    let mut kept = history.detections.iter();
    if rule == Rule::LedFault {
        let mut kept = kept.chain(&history.first_faulty_detection);
        return kept.find(|detection| detection.time == instance.time);
    }
    if rule != Rule::DetectPattern {
        return None;
    }
    // Its readout ends later. The last that is kept may follow some that are not.
    if history.detection_count > history.detections.len() as u64 {
        kept.next_back();
    }
    kept.find(|detection| detection.time >= instance.time)
}
