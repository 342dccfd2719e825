//! A stretch of waveform with its labels: frames, keys, and the phases of a detection.

use std::rc::Rc;

use ledscope_check::{Bus, Instance, LandmarkKind, Outcome, Replay, Role, Waveform, counted};
use ledscope_model::{KeyStyle, Mode};
use ledscope_wave::{Level, Levels, Step, Time};
use serde::Serialize;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) struct Span {
    pub from: Time,
    pub to: Time,
}

impl Span {
    pub fn contains(self, time: Time) -> bool {
        self.from <= time && time <= self.to
    }

    pub fn length(self) -> Time {
        self.to - self.from
    }

    pub fn joined(self, other: Self) -> Self {
        Self {
            from: self.from.min(other.from),
            to: self.to.max(other.to),
        }
    }

    /// With a share of its length added on each side.
    pub fn padded(self, share: f64) -> Self {
        let room = (self.length().ps() as f64 * share).min(Time::MAX.ps() as f64 / 2.0);
        let room = Time::from_ps(room as i64);
        Self {
            from: self.from - room,
            to: self.to + room,
        }
    }
}

/// What a band stands for, which gives its colour.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize)]
#[serde(rename_all = "lowercase")]
pub(crate) enum Tone {
    Frame,
    Key,
    Detection,
    Fault,
    Limit,
}

/// A labelled span of time.
#[derive(Debug, Clone)]
pub(crate) struct Band {
    pub span: Span,
    pub label: String,
    pub tone: Tone,
}

impl Band {
    pub fn new(from: Time, to: Time, label: impl Into<String>, tone: Tone) -> Self {
        Self {
            span: Span { from, to },
            label: label.into(),
            tone,
        }
    }
}

/// A row of bands.
pub(crate) struct Track {
    pub name: &'static str,
    pub bands: Vec<Band>,
}

/// A rising clock, with the levels that the chips took at it.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Clock {
    pub time: Time,
    pub inputs: Levels,
}

/// The clocks that spell a key.
#[derive(Debug, Clone)]
pub(crate) struct Key {
    /// The mode that it asks for.
    pub mode: Mode,
    pub clocks: Vec<Clock>,
}

impl Key {
    pub fn span(&self) -> Span {
        Span {
            from: self.clocks[0].time,
            to: self.clocks[self.clocks.len() - 1].time,
        }
    }
}

pub(crate) fn key_name(mode: Mode) -> &'static str {
    if mode == Mode::Normal {
        "resume key"
    } else {
        "entry key"
    }
}

#[derive(Debug, Clone, Default)]
pub(crate) struct Scene {
    /// Never empty.
    pub steps: Vec<Step>,
    /// Up to when the last step's levels hold.
    pub end: Time,
    pub keys: Vec<Key>,
    /// From the first clock of each frame to its latch.
    pub frames: Vec<Band>,
    /// Keys, and the test and readout of each detection.
    pub phases: Vec<Band>,
    /// The stays in detection mode.
    pub modes: Vec<Band>,
}

/// The stretches that a check with detail has kept.
pub(crate) fn scenes(outcome: &Outcome) -> Vec<Rc<Scene>> {
    let waveforms = outcome.waveforms().into_iter();
    waveforms
        .map(|waveform| Rc::new(Scene::new(&outcome.bus, waveform)))
        .collect()
}

impl Scene {
    fn new(bus: &Bus, waveform: Waveform) -> Self {
        let (clocks, keys) = clocks_and_keys(bus, &waveform.steps);
        let modes = mode_bands(&waveform);
        let mut phases = detection_bands(bus, &waveform, &clocks, &modes, &keys);
        for key in &keys {
            let Span { from, to } = key.span();
            // The last clock of a readout may be the first of a key.
            for phase in &mut phases {
                if phase.span.contains(from) {
                    phase.span.to = from;
                }
            }
            phases.push(Band::new(from, to, key_name(key.mode), Tone::Key));
        }
        phases.sort_by_key(|band| band.span.from);
        Self {
            frames: frame_bands(&waveform, &clocks, &phases),
            steps: waveform.steps,
            end: waveform.end,
            keys,
            phases,
            modes,
        }
    }

    /// The short stretch that every first and worst finding carries. It has no labels.
    pub fn of_excerpt(instance: &Instance) -> Option<Self> {
        let steps = instance.excerpt.as_ref()?.steps.clone();
        Some(Self {
            end: steps.last()?.time(),
            steps,
            ..Self::default()
        })
    }

    pub fn span(&self) -> Span {
        Span {
            from: self.steps[0].time(),
            to: self.end,
        }
    }

    /// The rows of bands that say something in a span.
    pub fn tracks_in(&self, span: Span) -> Vec<Track> {
        let overlaps = |band: &Band| band.span.to > span.from && band.span.from < span.to;
        let mut tracks = Vec::new();
        if self.modes.iter().any(overlaps) {
            tracks.push(Track {
                name: "mode",
                bands: self.all_modes(),
            });
        }
        let mut events = [&self.frames[..], &self.phases].concat();
        events.sort_by_key(|band| band.span.from);
        if events.iter().any(overlaps) {
            tracks.push(Track {
                name: "events",
                bands: events,
            });
        }
        tracks
    }

    /// The stays in detection mode, with normal mode between them.
    fn all_modes(&self) -> Vec<Band> {
        let normal = |from, to| Band::new(from, to, "normal mode", Tone::Frame);
        let mut bands = Vec::new();
        let mut since = self.span().from;
        for stay in &self.modes {
            bands.extend([normal(since, stay.span.from), stay.clone()]);
            since = stay.span.to;
        }
        bands.push(normal(since, self.end));
        bands.retain(|band| band.span.from < band.span.to);
        bands
    }
}

fn clocks_and_keys(bus: &Bus, steps: &[Step]) -> (Vec<Clock>, Vec<Key>) {
    let style = bus
        .options
        .part
        .detection
        .as_ref()
        .map(|detection| detection.key);
    // TI's key is complete at its fourth clock.
    let key_length = if style == Some(KeyStyle::OePulse) {
        4
    } else {
        5
    };
    let mut replay = Replay::new(bus);
    let mut clocks = Vec::new();
    let mut keys = Vec::new();
    for &step in steps {
        let before = replay.levels();
        if !replay.step(step) {
            continue;
        }
        clocks.push(Clock {
            time: step.time(),
            inputs: if bus.sampling.is_some() {
                step.levels()
            } else {
                before
            },
        });
        if let Some(mode) = replay.key() {
            let clocks = clocks[clocks.len().saturating_sub(key_length)..].to_vec();
            keys.push(Key { mode, clocks });
        }
    }
    (clocks, keys)
}

/// The clocks after `from`, up to and with `to`.
fn clocks_between(clocks: &[Clock], from: Time, to: Time) -> &[Clock] {
    let up_to = |time| clocks.partition_point(|clock| clock.time <= time);
    &clocks[up_to(from)..up_to(to.max(from))]
}

fn frame_bands(waveform: &Waveform, clocks: &[Clock], phases: &[Band]) -> Vec<Band> {
    let mut bands = Vec::new();
    let mut free_from = waveform.steps[0].time();
    for landmark in &waveform.landmarks {
        if landmark.kind != LandmarkKind::Latch {
            continue;
        }
        // The clocks of a key or a readout shift too, but they are not what the frame sent.
        let ended = phases.partition_point(|phase| phase.span.to < landmark.time);
        if let Some(phase) = phases[..ended].last() {
            free_from = free_from.max(phase.span.to);
        }
        let first_clock = clocks_between(clocks, free_from, landmark.time).first();
        let from = first_clock.map_or(free_from, |clock| clock.time);
        bands.push(Band::new(from, landmark.time, &landmark.label, Tone::Frame));
        free_from = landmark.time;
    }
    bands
}

fn mode_bands(waveform: &Waveform) -> Vec<Band> {
    let mut bands = Vec::new();
    let mut add = |from, to| bands.push(Band::new(from, to, "detection mode", Tone::Detection));
    let mut since = (waveform.mode == Mode::Detection).then(|| waveform.steps[0].time());
    for landmark in &waveform.landmarks {
        if landmark.kind == LandmarkKind::Mode(Mode::Detection) {
            since.get_or_insert(landmark.time);
        } else if landmark.kind == LandmarkKind::Mode(Mode::Normal)
            && let Some(from) = since.take()
        {
            add(from, landmark.time);
        }
    }
    if let Some(from) = since {
        add(from, waveform.end);
    }
    bands
}

/// The spans for which OE is low.
fn oe_pulses(bus: &Bus, waveform: &Waveform) -> Vec<Span> {
    let oe = bus.wiring.layout().pins(Role::Oe).start;
    let mut pulses = Vec::new();
    let mut since = None;
    for step in &waveform.steps {
        if step.levels().get(oe) == Level::Low {
            since.get_or_insert(step.time());
        } else if let Some(from) = since.take() {
            pulses.push(Span {
                from,
                to: step.time(),
            });
        }
    }
    if let Some(from) = since {
        pulses.push(Span {
            from,
            to: waveform.end,
        });
    }
    pulses
}

/// Each OE pulse in detection mode that is no part of a key, and each readout.
fn detection_bands(
    bus: &Bus,
    waveform: &Waveform,
    clocks: &[Clock],
    modes: &[Band],
    keys: &[Key],
) -> Vec<Band> {
    let mut tests = Vec::new();
    for pulse in oe_pulses(bus, waveform) {
        let is_detecting = modes.iter().any(|mode| mode.span.contains(pulse.from));
        if is_detecting && !keys.iter().any(|key| key.span().contains(pulse.from)) {
            let count = clocks_between(clocks, pulse.from, pulse.to).len();
            let label = format!("test: {}", counted(count as u64, "clock"));
            tests.push(Band::new(pulse.from, pulse.to, label, Tone::Detection));
        }
    }
    let mut readouts = Vec::new();
    for landmark in &waveform.landmarks {
        if landmark.kind == LandmarkKind::Readout {
            let test = tests.iter().rfind(|test| test.span.to <= landmark.time);
            let from = test.map_or(waveform.steps[0].time(), |test| test.span.to);
            readouts.push(Band::new(
                from,
                landmark.time,
                &landmark.label,
                Tone::Detection,
            ));
        }
    }
    tests.append(&mut readouts);
    tests
}
