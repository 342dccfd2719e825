//! Chooses what to show of a scene for one finding.

use ledscope_check::{Bus, Instance, Measurement, Role, Rule};
use ledscope_wave::{Step, Time};

use super::scene::{Band, Key, Scene, Span, Tone};
use crate::sketch::{self, PinRow};
use crate::text;

/// The room on each side of a frame, key or detection, as a share of its length.
const ROOM: f64 = 0.15;
/// This many steps can still be told apart in one view.
const READABLE_STEPS: usize = 400;

/// What a rule's findings are about, which decides how they are drawn.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Subject {
    /// The bits or the clocks of one frame.
    Frame,
    Key,
    /// The phases of a detection.
    Detection,
    /// Something that never happens, found at the trace's end.
    Absence,
    /// Currents and heat, which have no moment.
    Power,
    /// An interval, or a moment.
    Edges,
}

impl Subject {
    pub fn of(rule: Rule) -> Self {
        use Rule::*;
        if matches!(rule, FrameShort | FrameLong | FrameMismatch) {
            Self::Frame
        } else if matches!(rule, ModeSequence | StrayResume | KeyTiming) {
            Self::Key
        } else if rule == LedFault || rule.name().starts_with("detect-") {
            Self::Detection
        } else if matches!(rule, NoActivity | NeverLit | UnlatchedData) {
            Self::Absence
        } else if matches!(rule, OperatingRange | AbsoluteMaximum) {
            Self::Power
        } else {
            Self::Edges
        }
    }
}

/// The pins to look at, for rules that measure no interval between two.
fn pins_of(rule: Rule) -> Vec<Role> {
    use Rule::*;
    let groups: [(Role, &[Rule]); 4] = [
        (
            Role::Le,
            &[UnlatchedData, LatchMidBurst, TransparentLatch, GhostLatch],
        ),
        (
            Role::Oe,
            &[
                NeverLit,
                UnknownLit,
                UnlatchedEnable,
                TransparentLatch,
                GhostLatch,
                GhostRow,
            ],
        ),
        (Role::Sdo, &[SdoMismatch, LedFault, DetectUnknown]),
        (Role::Row, &[GhostRow]),
    ];
    let involved = groups
        .into_iter()
        .filter(|(_, rules)| rules.contains(&rule));
    involved.map(|(role, _)| role).collect()
}

/// A span of a scene, with what is pointed out in it.
#[derive(Clone)]
pub(crate) struct View {
    pub span: Span,
    /// The time that the axis counts from.
    pub zero: Time,
    pub rows: Vec<PinRow>,
    /// The pins that are drawn heavier.
    pub emphasised: Vec<Role>,
    /// The moment of the finding, if there is one.
    pub mark: Option<Time>,
    /// What was measured and what is required.
    pub dimensions: Vec<Band>,
    /// Where the two cursors start.
    pub cursors: Span,
}

impl View {
    /// The start of a scene, with all pins.
    pub fn of_opening(bus: &Bus, scene: &Scene) -> Self {
        let mut span = scene.span();
        if let Some(step) = scene.steps.get(READABLE_STEPS) {
            span.to = step.time();
        }
        span.to = span.to.max(span.from + Time::from_ns(1));
        Self {
            span,
            zero: Time::ZERO,
            rows: sketch::all_rows(&bus.wiring),
            emphasised: Vec::new(),
            mark: None,
            dimensions: Vec::new(),
            cursors: scene.frames.first().map_or(span, |frame| frame.span),
        }
    }

    pub fn of_finding(bus: &Bus, scene: &Scene, rule: Rule, instance: &Instance) -> Self {
        let time = instance.time;
        let moment = Span {
            from: time,
            to: time,
        };
        let mut view = Self {
            span: around_moment(&scene.steps, time),
            zero: time,
            rows: sketch::rows_for(&bus.wiring, instance, text::shows_row_lines(rule)),
            emphasised: pins_of(rule),
            mark: Some(time),
            dimensions: Vec::new(),
            cursors: moment,
        };
        let mut needed = moment;
        if let Some(measurement) = &instance.measurement {
            needed = view.show_measurement(bus, measurement, time);
        } else if let Some(subject) = subject_span(scene, Subject::of(rule), time) {
            view.span = subject.joined(moment).padded(ROOM);
            view.cursors = subject;
        }
        // Nothing is known outside the scene, but a limit is shown whole.
        let known = scene.span().joined(needed);
        view.span.from = view.span.from.max(known.from);
        view.span.to = view
            .span
            .to
            .min(known.to)
            .max(view.span.from + Time::from_ps(20));
        view
    }

    /// Returns the span of the measured and the required interval.
    fn show_measurement(&mut self, bus: &Bus, measurement: &Measurement, end: Time) -> Span {
        let period = bus.sampling.map(|sampling| sampling.period.duration());
        let mut label = format!("measured {}", measurement.measured);
        if let Some(period) = period {
            label += &format!(" ± {}", period.rounded());
        }
        let measured = Band::new(end - measurement.measured, end, label, Tone::Fault);

        let bound = if measurement.limit.is_maximum() {
            "at most"
        } else {
            "at least"
        };
        let label = format!("required {bound} {}", measurement.required);
        // The required interval grows from the clock's edge, where one of the two is that.
        let (first_pin, second_pin) = measurement.limit.pins();
        let is_setup = second_pin == Role::Clk && !matches!(first_pin, Role::Clk | Role::Oe);
        let from = if is_setup {
            end - measurement.required
        } else {
            measured.span.from
        };
        let required = Band::new(from, from + measurement.required, label, Tone::Limit);

        let both = measured.span.joined(required.span);
        // The edges next to a short interval say where in the clock's cycle it is.
        self.span = both.padded(1.5).joined(self.span_of_neighbours(both));
        self.emphasised = vec![first_pin, second_pin];
        self.cursors = measured.span;
        self.dimensions = vec![measured, required];
        both
    }

    /// A few steps around an interval, as long as the interval stays well in sight.
    fn span_of_neighbours(&self, interval: Span) -> Span {
        let room = Time::from_ps(self.span.length().ps() / 10);
        let widest = interval.padded(12.0).joined(Span {
            from: interval.from - Time::from_ns(1),
            to: interval.to + Time::from_ns(1),
        });
        Span {
            from: (interval.from - room).max(widest.from),
            to: (interval.to + room).min(widest.to),
        }
    }
}

/// The key that a finding at `time` is about: the one that it lies in, or next to.
pub(super) fn key_at(scene: &Scene, time: Time) -> Option<&Key> {
    let keys = || scene.keys.iter();
    let inside = keys().find(|key| key.span().contains(time));
    inside.or_else(|| keys().find(|key| key.span().padded(0.5).contains(time)))
}

/// The frame, key or detection that a finding at `time` is about.
fn subject_span(scene: &Scene, subject: Subject, time: Time) -> Option<Span> {
    let span = match subject {
        Subject::Frame => {
            scene
                .frames
                .iter()
                .find(|frame| frame.span.to == time)?
                .span
        }
        Subject::Key => key_at(scene, time)?.span(),
        Subject::Detection => {
            let stay = scene
                .modes
                .iter()
                .find(|mode| mode.span.contains(time))?
                .span;
            let started = scene.phases.partition_point(|phase| phase.span.from < time);
            let latest = scene.phases[..started].iter().rev().take(2);
            // The last two phases, and the one that follows.
            let near = latest
                .chain(scene.phases.get(started))
                .map(|phase| phase.span);
            let after_entry = near.filter(|span| stay.contains(span.from));
            after_entry.reduce(Span::joined).unwrap_or(stay.padded(1.0))
        }
        Subject::Absence => {
            let before = scene.steps.partition_point(|step| step.time() < time);
            Span {
                from: scene.steps[before.saturating_sub(READABLE_STEPS)].time(),
                to: time,
            }
        }
        Subject::Power | Subject::Edges => return None,
    };
    (span.length() > Time::ZERO).then_some(span)
}

/// Some forty steps of the usual length around a moment.
fn around_moment(steps: &[Step], time: Time) -> Span {
    let at = steps.partition_point(|step| step.time() < time);
    let near = &steps[at.saturating_sub(12)..steps.len().min(at + 8)];
    let mut gaps: Vec<Time> = near
        .array_windows()
        .map(|[a, b]| b.time() - a.time())
        .collect();
    gaps.sort();
    let median = gaps.get(gaps.len() / 2);
    let usual_ps = median.map_or(1000, |gap| gap.ps().min(Time::MAX.ps() / 32));
    let mut span = Span {
        from: time - Time::from_ps(usual_ps * 24),
        to: time + Time::from_ps(usual_ps * 12),
    };
    // After a long pause, that would show only flat lines.
    if let Some(before) = near.iter().rfind(|step| step.time() < time)
        && before.time() < span.from
        && at + 1 >= steps.len()
    {
        span.from = before.time() - Time::from_ps(usual_ps * 24);
    }
    span
}
