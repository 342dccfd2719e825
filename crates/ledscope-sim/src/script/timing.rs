//! The intervals that a script can set. Each defaults to a value that is legal for the part.

use ledscope_model::{Parameter, Part};
use ledscope_wave::Time;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Knob {
    Period,
    ClkHigh,
    SdiSetup,
    SdiHold,
    LeSetup,
    LeWidth,
    LeToClk,
    KeyOeWidth,
    DetectTime,
    SdoDelay,
}

pub(super) const KNOBS: [(&str, Knob); 10] = [
    ("period", Knob::Period),
    ("clk-high", Knob::ClkHigh),
    ("sdi-setup", Knob::SdiSetup),
    ("sdi-hold", Knob::SdiHold),
    ("le-setup", Knob::LeSetup),
    ("le-width", Knob::LeWidth),
    ("le-to-clk", Knob::LeToClk),
    ("key-oe-width", Knob::KeyOeWidth),
    ("detect-time", Knob::DetectTime),
    ("sdo-delay", Knob::SdoDelay),
];

#[derive(Debug, Clone, Copy)]
pub(super) struct Timing<'a> {
    part: &'a Part,
    chosen: [Option<Time>; KNOBS.len()],
}

impl<'a> Timing<'a> {
    pub fn new(part: &'a Part) -> Self {
        Self {
            part,
            chosen: Default::default(),
        }
    }

    pub fn with(mut self, overrides: &[(Knob, Time)]) -> Self {
        for &(knob, time) in overrides {
            // Both place the same SDI edge, so the later one wins.
            if matches!(knob, Knob::SdiSetup | Knob::SdiHold) {
                (
                    self.chosen[Knob::SdiSetup as usize],
                    self.chosen[Knob::SdiHold as usize],
                ) = (None, None);
            }
            self.chosen[knob as usize] = Some(time);
        }
        self
    }

    pub fn chosen(&self, knob: Knob) -> Option<Time> {
        self.chosen[knob as usize]
    }

    /// The largest of the part's figures.
    pub fn figure(&self, parameters: &[Parameter]) -> Time {
        Time::from_ps(
            parameters
                .iter()
                .filter_map(|&parameter| self.part.value(parameter))
                .max()
                .map_or(0, |ps| ps.0),
        )
    }

    pub fn period(&self) -> Time {
        use Parameter::*;
        self.chosen(Knob::Period).unwrap_or_else(|| {
            let half = self.figure(&[
                ClkWidth, SdiSetup, SdiHold, LeSetup, LeHold, KeyLeSetup, KeyOeSetup, KeyHold,
            ]);
            let cascade = self.figure(&[SdoRise, SdoFall]) + self.figure(&[SdiSetup]);
            Time::from_ns(100)
                .max(half + half)
                .max(cascade)
                .max(self.figure(&[ClkPeriod]))
        })
    }

    pub fn high(&self) -> Time {
        self.chosen(Knob::ClkHigh)
            .unwrap_or(Time::from_ps(self.period().ps() / 2))
    }

    pub fn low(&self) -> Result<Time, String> {
        Some(self.period() - self.high())
            .filter(|&low| low > Time::ZERO && self.high() > Time::ZERO)
            .ok_or_else(|| {
                format!(
                    "clk-high {} does not fit a period of {}",
                    self.high(),
                    self.period()
                )
            })
    }

    /// The chosen value, or else the part's figure but no less than `least`.
    pub fn or_legal(&self, knob: Knob, parameters: &[Parameter], least: Time) -> Time {
        self.chosen(knob)
            .unwrap_or_else(|| self.figure(parameters).max(least))
    }
}
