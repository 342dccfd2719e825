//! Pictures, drawn with plotters.

mod animation;
mod axis;
mod canvas;
mod chip_map;
mod colours;
mod diagram;
mod frames;
mod histogram;
mod margins;
mod panel;
mod pins;
mod recorder;
mod timelines;
mod waveform;

use ledscope_check::{Board, Error, Leds, Outcome, Rule};

pub use self::animation::{AnimationFormat, animation};
pub use self::canvas::Picture;
pub(crate) use self::chip_map::{detection, duty};
pub(crate) use self::diagram::diagram;
pub(crate) use self::frames::frames;
pub(crate) use self::histogram::histogram;
pub(crate) use self::panel::{comparison, panel};
pub use self::recorder::Recorder;
pub(crate) use self::timelines::{findings, modes};

/// The pictures that can be drawn alone.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum PlotKind {
    /// The pins, with the frames above them.
    Waveform,
    /// The table of limits.
    Margins,
    /// The measurements of each limit.
    Histograms,
    /// Findings over time.
    Findings,
    /// A timing diagram of each rule's first finding.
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
        PlotKind::Margins => Ok(margins::margins(outcome)),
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
            let mut diagrams = Vec::new();
            for finding in &outcome.findings {
                let instance = if kind == PlotKind::First {
                    0
                } else {
                    finding.worst
                };
                if is_wanted(finding.rule) {
                    diagrams.extend(diagram(outcome, finding, &finding.instances[instance]));
                }
            }
            Picture::grid(diagrams, 1).ok_or("no such finding")
        }
        PlotKind::Modes => Ok(modes(outcome)),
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
    picture.map_err(|missing| {
        Error::new(format!(
            "{}: nothing to plot: the trace has {missing}",
            bus.title()
        ))
    })
}
