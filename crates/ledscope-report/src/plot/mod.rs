//! Pictures, drawn with plotters.

mod axis;
mod canvas;
mod histogram;
mod maps;
mod margins;
mod panel;
mod recorder;
mod timelines;
mod waves;

use ledscope_check::{Board, Error, Leds, Outcome, Rule};

pub use self::canvas::Picture;
pub(crate) use self::histogram::histogram;
pub(crate) use self::maps::{detection, duty, frames};
pub(crate) use self::panel::panel;
pub use self::recorder::Recorder;
pub(crate) use self::timelines::{findings, modes};
pub(crate) use self::waves::diagram;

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
}

/// Draws one picture of a bus that was checked with detail. `rule` narrows histograms and diagrams.
pub fn plot<'a>(
    outcome: &'a Outcome,
    recorder: &'a Recorder,
    kind: PlotKind,
    rule: Option<Rule>,
) -> Result<Picture<'a>, Error> {
    let wanted = move |other: Rule| rule.is_none_or(|rule| rule == other);
    let (picture, missing) = match kind {
        PlotKind::Waveform => (
            waves::waveform(outcome, recorder),
            "no step in this range of time",
        ),
        PlotKind::Margins => (Some(margins::margins(outcome)), ""),
        PlotKind::Histograms => {
            let each = outcome
                .margins
                .iter()
                .filter(|margin| wanted(margin.limit.rule()))
                .filter_map(|margin| histogram(outcome, margin));
            (Picture::grid(each.collect(), 3), "no such measurement")
        }
        PlotKind::Findings => (Some(findings(outcome)), ""),
        PlotKind::First | PlotKind::Worst => {
            let each = outcome
                .findings
                .iter()
                .filter(|finding| wanted(finding.rule));
            let each = each.filter_map(|finding| {
                diagram(
                    outcome,
                    finding,
                    if kind == PlotKind::First {
                        0
                    } else {
                        finding.worst
                    },
                )
            });
            (Picture::grid(each.collect(), 1), "no such finding")
        }
        PlotKind::Modes => (Some(modes(outcome)), ""),
        PlotKind::Frames => (frames(outcome), "no frame"),
        PlotKind::Detection => (
            Picture::grid(
                outcome
                    .history
                    .detections
                    .iter()
                    .map(|found| detection(outcome, found))
                    .collect(),
                1,
            ),
            "no detection",
        ),
        PlotKind::Duty => (
            Leds::new(outcome, &Board::default()).map(|leds| duty(outcome, &leds)),
            "no on-times",
        ),
        PlotKind::Panel => (
            panel(outcome),
            "no row is lit with a known address; --row names the address lines",
        ),
    };
    picture.ok_or_else(|| {
        Error::new(format!(
            "{}: nothing to plot: the trace has {missing}",
            outcome.bus.title()
        ))
    })
}
