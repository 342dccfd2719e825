//! Pictures, drawn with plotters.

mod animation;
mod axis;
pub(crate) mod bits;
mod canvas;
mod chip_map;
mod colours;
mod diagram;
mod frames;
mod histogram;
pub(crate) mod illustration;
mod key;
mod margins;
mod panel;
mod pins;
mod recorder;
pub(crate) mod scene;
mod timelines;
pub(crate) mod view;
mod waveform;

use ledscope_check::{Board, Error, Leds, Outcome, Rule};

pub use self::animation::{AnimationFormat, animation};
pub use self::canvas::Picture;
pub(crate) use self::chip_map::{detection, duty};
pub(crate) use self::diagram::diagram;
pub(crate) use self::frames::frames;
pub(crate) use self::histogram::histogram;
use self::illustration::Illustration;
pub(crate) use self::margins::margins;
pub(crate) use self::panel::{comparison, panel};
pub use self::recorder::Recorder;
pub(crate) use self::timelines::{findings, modes};

use crate::events::marks::data_caveats;
use crate::wording;

/// The pictures that can be drawn alone.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum PlotKind {
    /// The pins, with the frames above them.
    Waveform,
    /// How far each worst interval is from its limit.
    Margins,
    /// The measurements of each limit.
    Histograms,
    /// Findings over time.
    Findings,
    /// Each rule's first finding: its timing diagram, bits, key or chips.
    First,
    /// The same for the worst.
    Worst,
    /// Modes and power states over time.
    Modes,
    /// Channels over time.
    Frames,
    /// Detection results by chip and channel.
    Detection,
    /// Each channel's duty.
    Duty,
    /// What a multiplexed panel showed.
    Panel,
    /// A panel's picture beside the expected one, and their difference.
    Difference,
}

/// Draws one picture of a bus that was checked with detail. `rule` narrows histograms and diagrams.
pub fn plot<'a>(
    outcome: &'a Outcome,
    recorder: &'a Recorder,
    kind: PlotKind,
    rule: Option<Rule>,
) -> Result<Picture<'a>, Error> {
    let bus = &outcome.bus;
    let is_wanted = |other: Rule| rule.is_none_or(|rule| rule == other);
    let picture = match kind {
        PlotKind::Waveform => {
            waveform::waveform(outcome, recorder).ok_or("no step in this range of time")
        }
        PlotKind::Margins => {
            let title = format!("Timing margins, {}: {}", wording::part(bus), bus.title());
            Ok(margins(outcome).titled(title))
        }
        PlotKind::Histograms => {
            let histograms = outcome
                .margins
                .iter()
                .filter(|margin| is_wanted(margin.limit.rule()))
                .filter_map(|margin| histogram(outcome, margin));
            Picture::grid(histograms.collect(), 3).ok_or("no such measurement")
        }
        PlotKind::Findings => Ok(findings(outcome)),
        PlotKind::First | PlotKind::Worst => {
            let scenes = scene::scenes(outcome);
            let mut pictures = Vec::new();
            for finding in outcome
                .findings
                .iter()
                .filter(|finding| is_wanted(finding.rule))
            {
                let number = if kind == PlotKind::First {
                    0
                } else {
                    finding.worst
                };
                let instance = &finding.instances[number];
                let title = format!(
                    "{}[{}]: {}",
                    finding.severity, finding.rule, instance.message
                );
                let fitting = Illustration::new(outcome, &scenes, finding.rule, instance);
                let picture = Picture::grid(fitting.into_pictures(), 1);
                pictures.extend(picture.map(|picture| picture.titled(title)));
            }
            Picture::grid(pictures, 1).ok_or("no such finding")
        }
        PlotKind::Modes => Ok(modes(outcome)),
        PlotKind::Frames if bus.options.part.has_levels() => {
            Err("levels and no frames; --kind panel draws those")
        }
        PlotKind::Frames => frames(outcome).ok_or("no frame"),
        PlotKind::Detection => {
            let detections = outcome.history.detections.iter();
            let maps = detections.map(|found| detection(bus, found));
            Picture::grid(maps.collect(), 1).ok_or("no detection")
        }
        PlotKind::Duty => {
            let leds = Leds::new(outcome, &Board::default());
            leds.map(|leds| duty(bus, &leds)).ok_or("no on-times")
        }
        PlotKind::Difference => {
            let compared = outcome.pictures.comparison.as_ref();
            compared
                .map(comparison)
                .ok_or("no picture that was compared with a PNG; --expect names one")
        }
        PlotKind::Panel => panel(outcome)
            .ok_or("no row that is lit with a known address; --row names the address lines"),
    };
    let mut picture = picture.map_err(|missing| {
        Error::new(format!(
            "{}: nothing to plot: the trace has {missing}",
            bus.title()
        ))
    })?;
    // A panel's picture is the bare image, so only the command's note can say this of it.
    if matches!(kind, PlotKind::Waveform | PlotKind::Frames | PlotKind::Duty) {
        for caveat in data_caveats(outcome, true) {
            let (gist, _) = caveat.split_once(';').unwrap_or((&caveat, ""));
            picture = picture.captioned(gist.into());
        }
    }
    Ok(picture)
}
