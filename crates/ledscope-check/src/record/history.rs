//! A record of a bus's events that stays small however long the trace is.

use ledscope_model::Mode;
use ledscope_wave::Time;

use crate::record::event::{Detection, Event, Frame};
use crate::record::shown::Shown;
use crate::record::waveform::Waveforms;
use crate::setup::plan::Plan;

const KEPT_MODES: usize = 2000;
const KEPT_DETECTIONS: usize = 8;
const KEPT_FRAMES: usize = 512;
const KEPT_FRAME_BITS: usize = 4 << 20;

/// Keeps every n-th item, and doubles n when it is full.
#[derive(Debug, Clone)]
struct Thinned<T> {
    items: Vec<T>,
    capacity: usize,
    stride: u64,
    offered: u64,
}

impl<T> Thinned<T> {
    fn new(capacity: usize) -> Self {
        Self {
            items: Vec::new(),
            capacity,
            stride: 1,
            offered: 0,
        }
    }

    fn offer(&mut self, item: impl FnOnce() -> T) {
        if self.offered.is_multiple_of(self.stride) && self.items.len() == self.capacity {
            self.items = std::mem::take(&mut self.items)
                .into_iter()
                .step_by(2)
                .collect();
            self.stride *= 2;
        }
        if self.offered.is_multiple_of(self.stride) {
            self.items.push(item());
        }
        self.offered += 1;
    }
}

/// How long one chip with auto power-saving has been shut down.
#[derive(Debug, Clone, Copy)]
struct Sleep {
    /// If it is shut down now: since when.
    since: Option<Time>,
    /// Its earlier sleeps together.
    earlier: Time,
}

impl Sleep {
    fn total(self, now: Time) -> Time {
        self.earlier + self.since.map_or(Time::ZERO, |since| now - since)
    }
}

/// The events that reports show.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct History {
    /// The pictures of levels that wait to be numbered and compared.
    pub(crate) new_pictures: Vec<Shown>,
    keeps_pictures: bool,
    /// The first changes of mode.
    pub modes: Vec<(Time, Mode)>,
    /// The first detections, and the latest.
    pub detections: Vec<Detection>,
    /// The first detection that showed a fault.
    pub first_faulty_detection: Option<Detection>,
    /// All detections.
    pub detection_count: u64,
    /// The times of the first and the last frame.
    pub frame_span: Option<(Time, Time)>,
    /// Only with detail.
    pub(crate) waveforms: Option<Waveforms>,
    detail: bool,
    frames: Thinned<Frame>,
    chips_in_lane: usize,
    /// By lane and chip. Empty without detail or auto power-saving.
    sleeps: Vec<Sleep>,
    /// How many chips are shut down, and since when that has been the number.
    asleep: usize,
    asleep_since: Time,
    /// The earlier values of those two.
    asleep_counts: Thinned<(Time, usize)>,
}

impl History {
    pub(crate) fn new(plan: &Plan) -> Self {
        let chips_in_lane = plan.bits.div_ceil(plan.part().register_bits());
        let mut sleeps = Vec::new();
        let has_estimate = plan.options.detail || plan.options.board.rext_ohm.is_some();
        if has_estimate && plan.part().power_saving {
            let at_start = Sleep {
                since: plan.starts_at_power_up().then_some(Time::ZERO),
                earlier: Time::ZERO,
            };
            sleeps.resize(chips_in_lane * plan.layout.lanes, at_start);
        }
        let frames_that_fit = KEPT_FRAME_BITS / (plan.bits * plan.layout.lanes);
        Self {
            new_pictures: Vec::new(),
            keeps_pictures: (plan.options.detail || plan.wants_pictures())
                && plan.takes_whole_pictures(),
            modes: Vec::new(),
            detections: Vec::new(),
            first_faulty_detection: None,
            detection_count: 0,
            frame_span: None,
            waveforms: plan.options.detail.then(Waveforms::default),
            detail: plan.options.detail,
            frames: Thinned::new(frames_that_fit.clamp(2, KEPT_FRAMES).next_power_of_two()),
            chips_in_lane,
            asleep: sleeps.iter().filter(|sleep| sleep.since.is_some()).count(),
            asleep_since: Time::MIN,
            sleeps,
            asleep_counts: Thinned::new(2 * KEPT_FRAMES),
        }
    }

    #[inline]
    pub(crate) fn record(&mut self, event: Event<'_>) {
        if let Some(waveforms) = &mut self.waveforms {
            waveforms.on_event(event);
        }
        match event {
            Event::Frame(frame) => {
                let first = self.frame_span.map_or(frame.time, |(first, _)| first);
                self.frame_span = Some((first, frame.time));
                if self.detail {
                    self.frames.offer(|| frame.clone());
                }
            }
            Event::Levels(picture) => {
                let first = self.frame_span.map_or(picture.time, |(first, _)| first);
                self.frame_span = Some((first, picture.time));
                if self.keeps_pictures {
                    self.new_pictures.push(Shown::of_levels(picture));
                }
            }
            Event::Configuration(_) | Event::Register(_) => {}
            Event::Mode { time, mode } => {
                if self.modes.len() < KEPT_MODES {
                    self.modes.push((time, mode));
                }
            }
            Event::Detection(detection) => {
                self.detection_count += 1;
                if self.first_faulty_detection.is_none() && !detection.faults.is_empty() {
                    self.first_faulty_detection = Some(detection.clone());
                }
                self.detections.truncate(KEPT_DETECTIONS - 1);
                self.detections.push(detection.clone());
            }
            Event::Power {
                time,
                lane,
                chip,
                shutdown,
            } => self.record_power(time, lane * self.chips_in_lane + chip, shutdown),
        }
    }

    fn record_power(&mut self, time: Time, chip: usize, shutdown: bool) {
        let Some(sleep) = self.sleeps.get_mut(chip) else {
            return;
        };
        // A number is kept only once all chips of its moment have had their say.
        if time != self.asleep_since {
            self.asleep_counts
                .offer(|| (self.asleep_since, self.asleep));
        }
        self.asleep += usize::from(shutdown);
        self.asleep -= usize::from(sleep.since.is_some());
        self.asleep_since = time;
        *sleep = Sleep {
            since: shutdown.then_some(time),
            earlier: sleep.total(time),
        };
    }

    /// When [`modes`](Self::modes) ran full, if it did.
    pub fn modes_known_to(&self) -> Option<Time> {
        self.modes.get(KEPT_MODES - 1).map(|&(time, _)| time)
    }

    /// With [`Options::detail`](crate::Options::detail): all frames, or every second, fourth and so on.
    pub fn frames(&self) -> &[Frame] {
        &self.frames.items
    }

    /// With detail, for a part with auto power-saving: how many chips are shut down from each time
    /// on. Thinned like the frames; the first entry is from [`Time::MIN`].
    pub fn chips_shut_down(&self) -> Vec<(Time, usize)> {
        let mut counts = self.asleep_counts.items.clone();
        if !self.sleeps.is_empty() {
            counts.push((self.asleep_since, self.asleep));
        }
        counts
    }

    /// With detail: how long a chip was shut down up to `end`.
    pub fn shutdown_time(&self, lane: usize, chip: usize, end: Time) -> Time {
        let sleep = self.sleeps.get(lane * self.chips_in_lane + chip);
        sleep.map_or(Time::ZERO, |sleep| sleep.total(end))
    }
}
