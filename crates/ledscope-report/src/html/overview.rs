//! The folded part of a trace's section: pictures of the whole trace, which are about no one fault.

use std::rc::Rc;

use ledscope_check::{Board, Leds, Outcome};
use serde::Serialize;

use super::figures::{Figure, Figures};
use crate::leds;
use crate::plot::scene::Scene;
use crate::plot::view::View;
use crate::plot::{self, Picture};

#[derive(Default, Serialize)]
pub(super) struct Overview {
    title: &'static str,
    is_open: bool,
    is_small: bool,
    /// Labels and values.
    figures: Vec<[String; 2]>,
    remarks: Vec<String>,
    pictures: Vec<Figure>,
}

impl Overview {
    fn of(title: &'static str, pictures: impl IntoIterator<Item = Figure>) -> Self {
        Self {
            title,
            pictures: pictures.into_iter().collect(),
            ..Self::default()
        }
    }
}

/// `leds` are there if the user asked for them.
pub(super) fn overviews(
    outcome: &Outcome,
    leds: Option<&Leds>,
    scenes: &[Rc<Scene>],
    figures: &mut Figures,
) -> Vec<Overview> {
    let mut overviews = Vec::new();
    overviews.extend(
        scenes
            .first()
            .map(|scene| waveform(outcome, scene, figures)),
    );

    let mut add = |title, picture: Option<Picture<'_>>| {
        let figure = picture.and_then(|picture| figures.picture(&picture, title));
        overviews.push(Overview::of(title, figure));
    };
    let has_findings = !outcome.findings.is_empty();
    let has_modes = !outcome.history.modes.is_empty() || outcome.bus.options.part.power_saving;
    add(
        "Findings over time",
        has_findings.then(|| plot::findings(outcome)),
    );
    add("Frames over time", plot::frames(outcome));
    add("Modes over time", has_modes.then(|| plot::modes(outcome)));

    overviews.push(detections(outcome, figures));
    overviews.extend(led_overview(outcome, leds, figures));
    overviews.push(histograms(outcome, figures));
    overviews.retain(|overview| !overview.pictures.is_empty() || !overview.figures.is_empty());
    overviews
}

fn waveform(outcome: &Outcome, scene: &Rc<Scene>, figures: &mut Figures) -> Overview {
    let view = View::of_opening(&outcome.bus, scene);
    let figure = figures.waveform(
        &outcome.bus,
        (scene.clone(), view),
        &[],
        "the start of the trace",
    );
    let mut overview = Overview::of("Waveform", figure);
    if scene.end < outcome.end {
        overview.remarks.push(format!(
            "This goes up to {}. For a later range, use ledscope plot with --from and --to.",
            scene.end.rounded()
        ));
    }
    overview
}

fn detections(outcome: &Outcome, figures: &mut Figures) -> Overview {
    let history = &outcome.history;
    let mut shown: Vec<_> = history.detections.iter().collect();
    shown.dedup_by_key(|detection| (&detection.tested, &detection.result));
    let maps = shown.iter().filter_map(|detection| {
        let picture = plot::detection(&outcome.bus, detection);
        figures.picture(&picture, "detection result by chip and channel")
    });
    let mut overview = Overview::of("Detections", maps);
    if history.detection_count > shown.len() as u64 {
        overview.remarks.push(format!(
            "Of {} detections, the first few and the last are shown, unless they repeat the one before.",
            history.detection_count
        ));
    }
    overview
}

fn led_overview(
    outcome: &Outcome,
    asked_for: Option<&Leds>,
    figures: &mut Figures,
) -> Option<Overview> {
    if outcome.frames == 0 && asked_for.is_none() {
        return None;
    }
    let leds = asked_for
        .cloned()
        .or_else(|| Leds::new(outcome, &Board::default()))?;
    let duty = figures.picture(&plot::duty(&outcome.bus, &leds), "duty by chip and channel");
    let mut overview = Overview::of("LEDs", duty);
    overview.is_open = asked_for.is_some();
    for figure in leds::figures(&leds) {
        overview
            .figures
            .push([figure.label.clone(), figure.with_unit()]);
    }
    if let Some(caveat) = leds::caveat(&leds) {
        overview
            .remarks
            .push(format!("Currents and temperatures are {caveat}."));
    }
    overview.remarks.extend(leds.warnings());
    Some(overview)
}

fn histograms(outcome: &Outcome, figures: &mut Figures) -> Overview {
    let pictures = outcome.margins.iter().filter_map(|margin| {
        let description = format!("histogram of {}", margin.limit.name());
        figures.picture(&plot::histogram(outcome, margin)?, &description)
    });
    let mut overview = Overview::of("Histograms of all limits", pictures);
    overview.is_small = true;
    overview.remarks.push(
        "Both axes are logarithmic. The tinted side of each limit breaks it; in a capture, the grey \
         band is what the sample rate cannot decide."
            .into(),
    );
    overview
}
