//! What the LEDs of one bus did over a whole trace.

use ledscope_wave::Time;

use crate::record::outcome::Outcome;
use crate::record::power_estimate::{Load, PowerEstimate};
use crate::setup::board::Board;

/// Unknown bits are worth a warning once they are lit for this share of the trace.
const NOTABLE_UNKNOWN_SHARE: f64 = 0.001;

/// On-times, rates and the power estimate of one bus.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct Leds {
    /// How long each output was on, by lane and bit.
    pub on_times: Vec<Vec<Time>>,
    /// The trace's length without its gaps.
    pub duration: Time,
    /// How long the outputs were enabled.
    pub enabled: Time,
    /// Frames in a second.
    pub frame_rate_hz: Option<f64>,
    /// How often a panel goes through its rows; without rows, the frame rate.
    pub refresh_rate_hz: Option<f64>,
    /// Currents and heat, if the board's R-EXT is known.
    pub estimate: Option<PowerEstimate>,
    /// Why the on-times may be wrong.
    doubts: Vec<String>,
    /// The check knew this board, and has judged the estimate.
    concerns_are_findings: bool,
}

impl Leds {
    /// `None` unless the bus was checked with detail.
    pub fn new(outcome: &Outcome, board: &Board) -> Option<Self> {
        let lights = outcome.lights.as_ref()?;
        let bus = &outcome.bus;
        let layout = bus.wiring.layout();
        let frame_rate_hz = frame_rate_hz(outcome);
        let mut leds = Self {
            on_times: lights.on_times(),
            duration: lights.recorded_time(outcome.start, outcome.end),
            enabled: lights.enabled_time(),
            frame_rate_hz,
            refresh_rate_hz: if layout.row_lines > 0 {
                lights.scan_rate()
            } else {
                frame_rate_hz
            },
            estimate: None,
            doubts: Vec::new(),
            concerns_are_findings: *board == bus.options.board,
        };

        if !layout.has_oe {
            leds.doubts
                .push("the trace has no OE, so the outputs are taken to be always enabled".into());
        }
        if leds.share(lights.uncertain_time()) >= NOTABLE_UNKNOWN_SHARE {
            leds.doubts.push(format!(
                "for {} the outputs are enabled with unknown bits in the latch; \
                 that counts as dark, so duties and currents may be too low",
                lights.uncertain_time().rounded()
            ));
        }

        let load = Load::new(lights, &outcome.history, outcome.start, outcome.end);
        leds.estimate = PowerEstimate::new(&bus.options.part, board, &load);
        Some(leds)
    }

    /// A time as a share of the trace, from 0 to 1.
    pub fn share(&self, time: Time) -> f64 {
        time.seconds() / self.duration.seconds()
    }

    /// The share of the trace for which an output was on.
    pub fn duty(&self, lane: usize, bit: usize) -> f64 {
        self.share(self.on_times[lane][bit])
    }

    /// What the user should know about these figures and no finding says, a sentence each.
    pub fn warnings(&self) -> Vec<String> {
        if self.concerns_are_findings {
            self.doubts.clone()
        } else {
            self.all_warnings()
        }
    }

    /// As [`warnings`](Self::warnings), with those that are findings too.
    pub fn all_warnings(&self) -> Vec<String> {
        let mut warnings = self.doubts.clone();
        if let Some(estimate) = &self.estimate {
            warnings.extend(estimate.concerns.iter().map(ToString::to_string));
        }
        warnings
    }
}

fn frame_rate_hz(outcome: &Outcome) -> Option<f64> {
    let (first, last) = outcome.history.frame_span?;
    (last > first).then(|| (outcome.frames - 1) as f64 / (last - first).seconds())
}
