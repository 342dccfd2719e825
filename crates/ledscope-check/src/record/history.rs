//! A record of a bus's events that stays small however long the trace is.

use ledscope_model::Mode;
use ledscope_wave::Time;

use crate::record::event::{Detection, Event, Frame};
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

/// The events that reports show.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct History {
    /// The first changes of mode.
    pub modes: Vec<(Time, Mode)>,
    /// The first detections, and the latest.
    pub detections: Vec<Detection>,
    /// All detections.
    pub detection_count: u64,
    /// The times of the first and the last frame.
    pub frame_span: Option<(Time, Time)>,
    detail: bool,
    frames: Thinned<Frame>,
    chips: usize,
    /// By lane and chip: since when it has been shut down, and for how long before that.
    shutdown: Vec<(Option<Time>, Time)>,
    asleep: usize,
    /// When `asleep` took its value. That is sampled once the moment's other chips have had their say.
    asleep_since: Time,
    asleep_counts: Thinned<(Time, usize)>,
}

impl History {
    pub(crate) fn new(plan: &Plan) -> Self {
        let chips = plan.bits.div_ceil(plan.part().channels());
        let (followed, asleep) = (
            plan.options.detail && plan.part().power_saving,
            plan.starts_at_power_up(),
        );
        let shutdown = vec![
            (asleep.then_some(Time::ZERO), Time::ZERO);
            if followed {
                chips * plan.layout.lanes
            } else {
                0
            }
        ];
        Self {
            modes: Vec::new(),
            detections: Vec::new(),
            detection_count: 0,
            frame_span: None,
            detail: plan.options.detail,
            frames: Thinned::new(
                (KEPT_FRAME_BITS / (plan.bits * plan.layout.lanes))
                    .clamp(2, KEPT_FRAMES)
                    .next_power_of_two(),
            ),
            chips,
            asleep: if asleep { shutdown.len() } else { 0 },
            asleep_since: Time::MIN,
            shutdown,
            asleep_counts: Thinned::new(2 * KEPT_FRAMES),
        }
    }

    #[inline]
    pub(crate) fn record(&mut self, event: Event<'_>) {
        match event {
            Event::Frame(frame) => {
                self.frame_span = Some((
                    self.frame_span.map_or(frame.time, |span| span.0),
                    frame.time,
                ));
                if self.detail {
                    self.frames.offer(|| frame.clone());
                }
            }
            Event::Mode { time, mode } if self.modes.len() < KEPT_MODES => {
                self.modes.push((time, mode))
            }
            Event::Detection(detection) => {
                self.detection_count += 1;
                self.detections.truncate(KEPT_DETECTIONS - 1);
                self.detections.push(detection.clone());
            }
            Event::Power {
                time,
                lane,
                chip,
                shutdown,
            } if self.detail => {
                if time != self.asleep_since {
                    self.asleep_counts
                        .offer(|| (self.asleep_since, self.asleep));
                }
                let (since, total) = &mut self.shutdown[lane * self.chips + chip];
                self.asleep = self.asleep + usize::from(shutdown) - usize::from(since.is_some());
                *total += std::mem::replace(since, shutdown.then_some(time))
                    .map_or(Time::ZERO, |since| time - since);
                self.asleep_since = time;
            }
            _ => {}
        }
    }

    /// When [`modes`](Self::modes) ran full, if it did.
    pub fn modes_known_to(&self) -> Option<Time> {
        self.modes.get(KEPT_MODES - 1).map(|last| last.0)
    }

    /// With [`Options::detail`](crate::Options::detail): all frames, or every second, fourth and so on.
    pub fn frames(&self) -> &[Frame] {
        &self.frames.items
    }

    /// With detail, for a part with auto power-saving: how many chips are shut down from each time on. Thinned like the
    /// frames; the first entry is from [`Time::MIN`].
    pub fn chips_shut_down(&self) -> Vec<(Time, usize)> {
        let latest = (!self.shutdown.is_empty()).then_some((self.asleep_since, self.asleep));
        self.asleep_counts
            .items
            .iter()
            .copied()
            .chain(latest)
            .collect()
    }

    /// With detail: how long a chip was shut down up to `end`.
    pub fn shutdown_time(&self, lane: usize, chip: usize, end: Time) -> Time {
        self.shutdown
            .get(lane * self.chips + chip)
            .map_or(Time::ZERO, |&(since, total)| {
                total + since.map_or(Time::ZERO, |since| end - since)
            })
    }
}
