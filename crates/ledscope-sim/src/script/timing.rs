//! The intervals that a script can set. Each defaults to a value that is legal for the part.

use ledscope_model::{Parameter, Part};
use ledscope_wave::Time;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Interval {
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
    GreyPeriod,
}

pub(super) const INTERVALS: [(&str, Interval); 11] = [
    ("period", Interval::Period),
    ("clk-high", Interval::ClkHigh),
    ("sdi-setup", Interval::SdiSetup),
    ("sdi-hold", Interval::SdiHold),
    ("le-setup", Interval::LeSetup),
    ("le-width", Interval::LeWidth),
    ("le-to-clk", Interval::LeToClk),
    ("key-oe-width", Interval::KeyOeWidth),
    ("detect-time", Interval::DetectTime),
    ("sdo-delay", Interval::SdoDelay),
    ("grey-period", Interval::GreyPeriod),
];

impl Interval {
    /// Edges of two pins may fall in one step.
    pub fn may_be_zero(self) -> bool {
        matches!(
            self,
            Self::SdiSetup | Self::SdiHold | Self::LeSetup | Self::LeToClk
        )
    }
}

/// Such as `le-width=20ns`.
#[derive(Debug, Clone, Copy)]
pub(super) struct Override {
    pub interval: Interval,
    pub time: Time,
}

#[derive(Debug, Clone, Copy)]
pub(super) struct Timing<'a> {
    part: &'a Part,
    chosen: [Option<Time>; INTERVALS.len()],
}

impl<'a> Timing<'a> {
    pub fn new(part: &'a Part) -> Self {
        Self {
            part,
            chosen: Default::default(),
        }
    }

    pub fn with(mut self, overrides: &[Override]) -> Self {
        for &Override { interval, time } in overrides {
            // Both place the same SDI edge, so the later one wins.
            if matches!(interval, Interval::SdiSetup | Interval::SdiHold) {
                self.chosen[Interval::SdiSetup as usize] = None;
                self.chosen[Interval::SdiHold as usize] = None;
            }
            self.chosen[interval as usize] = Some(time);
        }
        self
    }

    pub fn chosen(&self, interval: Interval) -> Option<Time> {
        self.chosen[interval as usize]
    }

    /// The largest of the part's figures.
    pub fn figure(&self, parameters: &[Parameter]) -> Time {
        let values = parameters
            .iter()
            .filter_map(|&parameter| self.part.value(parameter));
        Time::from_ps(values.max().map_or(0, |picos| picos.0))
    }

    pub fn period(&self) -> Time {
        use Parameter::*;
        self.chosen(Interval::Period).unwrap_or_else(|| {
            let half = self.figure(&[
                ClkWidth, SdiSetup, SdiHold, LeSetup, LeHold, KeyLeSetup, KeyOeSetup, KeyHold,
                ClkHigh, LeRiseHold,
            ]);
            let mut cascade = self.figure(&[SdoRise, SdoFall]) + self.figure(&[SdiSetup]);
            if self.part.sdo_on_falling_clock {
                cascade += cascade;
            }
            Time::from_ns(100)
                .max(half + half)
                .max(cascade)
                .max(self.figure(&[ClkPeriod, ChainClkPeriod]))
        })
    }

    pub fn grey_period(&self) -> Time {
        use Parameter::*;
        let chosen = self.chosen(Interval::GreyPeriod);
        let half = self.figure(&[GreyWidth]);
        let legal = self
            .figure(&[GreyPeriod, GreyDoubledPeriod])
            .max(half + half);
        // Each half needs a picosecond.
        chosen
            .unwrap_or(self.period().max(legal))
            .max(Time::from_ps(2))
    }

    pub fn high(&self) -> Time {
        self.chosen(Interval::ClkHigh)
            .unwrap_or(Time::from_ps(self.period().ps() / 2))
    }

    pub fn low(&self) -> Result<Time, String> {
        let period = self.period();
        let high = self.high();
        if high <= Time::ZERO || high >= period {
            return Err(format!("clk-high {high} does not fit a period of {period}"));
        }
        Ok(period - high)
    }

    /// The chosen value, or else the part's figure but no less than `least`.
    pub fn or_legal(&self, interval: Interval, parameters: &[Parameter], least: Time) -> Time {
        self.chosen(interval)
            .unwrap_or_else(|| self.figure(parameters).max(least))
    }
}
