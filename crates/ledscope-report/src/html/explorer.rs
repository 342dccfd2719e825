//! The data of the waveforms that can be explored. page/scope.js reads it.
//!
//! Times are picoseconds since the start of their scene, which keeps them exact in JavaScript.

use ledscope_check::Bus;
use ledscope_wave::{Level, Time};
use serde::Serialize;

use crate::plot::scene::{Band, Scene, Tone};
use crate::plot::view::View;
use crate::sketch;

#[derive(Serialize)]
struct RecordingJson<'a> {
    start: i64,
    length: i64,
    /// What the gaps between changes are counted in.
    unit: i64,
    /// Zero for an exact trace.
    sample_period: i64,
    tracks: Vec<TrackJson<'a>>,
    /// The clock is the first.
    pins: Vec<PinJson>,
}

#[derive(Serialize)]
struct TrackJson<'a> {
    name: &'a str,
    bands: Vec<BandJson<'a>>,
}

#[derive(Serialize)]
struct BandJson<'a> {
    from: i64,
    to: i64,
    label: &'a str,
    tone: Tone,
}

#[derive(Serialize)]
struct PinJson {
    label: String,
    /// The time from each change to the next; the first is at the start.
    gaps: Vec<i64>,
    /// `0`, `1` or `x` for each change.
    levels: String,
}

#[derive(Serialize)]
struct ViewJson<'a> {
    recording: &'a str,
    from: i64,
    to: i64,
    zero: i64,
    /// Places among the recording's pins, like `emphasised`.
    pins: Vec<usize>,
    emphasised: Vec<usize>,
    marks: Vec<i64>,
    spans: Vec<BandJson<'a>>,
    cursors: [i64; 2],
}

fn offset(scene: &Scene, time: Time) -> i64 {
    (time - scene.span().from).ps()
}

fn bands<'a>(scene: &Scene, bands: &'a [Band]) -> Vec<BandJson<'a>> {
    let bands = bands.iter().map(|band| BandJson {
        from: offset(scene, band.span.from),
        to: offset(scene, band.span.to),
        label: &band.label,
        tone: band.tone,
    });
    bands.collect()
}

fn greatest_common_divisor(a: i64, b: i64) -> i64 {
    if b == 0 {
        a
    } else {
        greatest_common_divisor(b, a % b)
    }
}

fn pin(scene: &Scene, pin: usize, label: String, unit: i64) -> PinJson {
    let mut gaps = Vec::new();
    let mut levels = String::new();
    let mut changed_at = 0;
    for step in &scene.steps {
        let level = match step.levels().get(pin) {
            Level::Low => '0',
            Level::High => '1',
            Level::Unknown => 'x',
        };
        if !levels.ends_with(level) {
            let now = offset(scene, step.time()) / unit;
            gaps.push(now - changed_at);
            levels.push(level);
            changed_at = now;
        }
    }
    PinJson {
        label,
        gaps,
        levels,
    }
}

/// JSON that is safe inside a `script` element.
pub(super) fn recording(bus: &Bus, scene: &Scene) -> String {
    let offsets = scene.steps.iter().map(|step| offset(scene, step.time()));
    let unit = offsets.fold(0, greatest_common_divisor).max(1);
    let tracks = scene.tracks_in(scene.span());
    let tracks = tracks.iter().map(|track| TrackJson {
        name: track.name,
        bands: bands(scene, &track.bands),
    });
    let rows = sketch::all_rows(&bus.wiring).into_iter();
    let recording = RecordingJson {
        start: scene.span().from.ps(),
        length: scene.span().length().ps(),
        unit,
        sample_period: bus
            .sampling
            .map_or(0, |sampling| sampling.period.duration().ps()),
        tracks: tracks.collect(),
        pins: rows
            .map(|row| pin(scene, row.pin, row.label, unit))
            .collect(),
    };
    let json = serde_json::to_string(&recording).expect("every key is a string");
    json.replace('<', "\\u003c")
}

/// `recording` is the id of the scene's element, and `marks` are the times of the rule's findings.
pub(super) fn view(
    bus: &Bus,
    scene: &Scene,
    recording: &str,
    view: &View,
    marks: &[Time],
) -> String {
    let mut pins = Vec::new();
    let mut emphasised = Vec::new();
    for (place, row) in sketch::all_rows(&bus.wiring).iter().enumerate() {
        if view.rows.iter().any(|shown| shown.pin == row.pin) {
            pins.push(place);
        }
        if view.emphasised.contains(&row.role) {
            emphasised.push(place);
        }
    }
    let marks = marks.iter().filter(|&&time| scene.span().contains(time));
    let view = ViewJson {
        recording,
        from: offset(scene, view.span.from),
        to: offset(scene, view.span.to),
        zero: offset(scene, view.zero),
        pins,
        emphasised,
        marks: marks.map(|&time| offset(scene, time)).collect(),
        spans: bands(scene, &view.dimensions),
        cursors: [view.cursors.from, view.cursors.to].map(|time| offset(scene, time)),
    };
    serde_json::to_string(&view).expect("every key is a string")
}
