//! What a chip is, as far as ledscope cares.

use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};

use crate::electrical::Electrical;
use crate::figure::{Figure, Parameter, Picos};

/// A supply from here up takes the second value of a pair.
const HIGH_SUPPLY_VOLTS: f64 = 4.5;

/// What LE and OE mean to a chip.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Deserialize)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum Family {
    /// LE latches one bit for each output, and OE shows them.
    #[default]
    ShiftAndLatch,
}

/// How LE loads the output latch.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Deserialize)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum Latch {
    /// The latch follows the register while LE is high.
    #[default]
    Transparent,
    /// The latch copies the register when LE rises.
    RisingEdge,
}

/// Between which edges a datasheet measures LE setup.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Deserialize)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum LeSetup {
    /// From a rising CLK to LE rising.
    #[default]
    ClockToRise,
    /// From LE falling to the next rising CLK.
    FallToClock,
}

/// The sequence that changes the mode.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Deserialize, Serialize)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum KeyStyle {
    /// OE = 1 0 1 1 1 with LE = 0 0 0 1 0 or all 0. The LE pulse latches.
    FiveEdge,
    /// OE = 1 0 1, then LE at the fourth edge chooses the mode. LE does not latch until the fifth.
    OePulse,
}

/// What the first clock after a detection's OE pulse does.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Deserialize, Serialize)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum Readout {
    /// It loads the result once more.
    Late,
    /// It shifts.
    Early,
}

impl std::str::FromStr for Readout {
    type Err = String;
    fn from_str(text: &str) -> Result<Self, String> {
        match text.to_lowercase().as_str() {
            "late" => Ok(Self::Late),
            "early" => Ok(Self::Early),
            _ => Err("the readout is `late` or `early`".into()),
        }
    }
}

#[derive(Debug, Clone, Copy, PartialEq, Deserialize, Serialize)]
#[serde(deny_unknown_fields)]
pub(crate) struct ShortVolts {
    pub detected: f64,
    pub not_detected: f64,
}

/// How a part detects LED faults.
#[derive(Debug, Clone, PartialEq, Deserialize, Serialize)]
#[serde(deny_unknown_fields)]
#[non_exhaustive]
pub struct Detection {
    /// How it changes mode.
    pub key: KeyStyle,
    /// When the result starts to shift.
    pub readout: Readout,
    /// The first OE-low clock that loads the register, counted from 1.
    pub first_load_clock: u32,
    /// Keys must alternate, with one detection between them.
    pub once_per_entry: bool,
    /// In detection mode LE writes a configuration latch and leaves the outputs alone.
    #[serde(default)]
    pub configuration_latch: bool,
    pub(crate) open_ratio: f64,
    pub(crate) short_volts: Option<ShortVolts>,
    /// The place in the datasheet.
    #[serde(default)]
    pub source: String,
}

impl Detection {
    /// The output voltages from which a short is detected and up to which it is not.
    pub fn short_thresholds(&self) -> Option<(f64, f64)> {
        self.short_volts
            .map(|volts| (volts.detected, volts.not_detected))
    }
}

/// A chip at one supply voltage.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Part {
    /// Such as `STP16DP05`.
    pub name: String,
    /// Who makes it; may be empty.
    pub maker: String,
    /// Other names that select it.
    pub order_codes: Vec<String>,
    /// What LE and OE mean to it.
    pub family: Family,
    /// How LE loads the latch.
    pub latch: Latch,
    /// How LE setup is measured.
    pub le_setup: LeSetup,
    /// A floating OE reads high and a floating LE low.
    pub pull_resistors: bool,
    /// It shuts down while its latch is all zeros.
    pub power_saving: bool,
    /// `None` if it has no detection mode, and so no keys.
    pub detection: Option<Detection>,
    /// Figures for the power estimate.
    pub electrical: Option<Electrical>,
    pub(crate) channels: usize,
    pub(crate) supply_range: (f64, f64),
    pub(crate) supply_columns: [f64; 2],
    pub(crate) vdd: f64,
    /// The highest low and the lowest high input, as shares of the supply.
    pub(crate) input_shares: (f64, f64),
    pub(crate) timing: BTreeMap<Parameter, Figure>,
}

impl Part {
    /// The same part at another supply.
    pub fn at_vdd(self, vdd: f64) -> Result<Self, String> {
        let (min, max) = self.supply_range;
        if !(min..=max).contains(&vdd) {
            return Err(format!(
                "{} runs from {min} V to {max} V, not {vdd} V",
                self.name
            ));
        }
        Ok(Self { vdd, ..self })
    }

    /// The same part with the user's supply and readout, where they are given.
    pub fn configured(
        mut self,
        vdd: Option<f64>,
        readout: Option<Readout>,
    ) -> Result<Self, String> {
        if let (Some(detection), Some(readout)) = (&mut self.detection, readout) {
            detection.readout = readout;
        }
        let vdd = vdd.unwrap_or(self.vdd);
        self.at_vdd(vdd)
    }

    /// The outputs of one chip.
    pub fn channels(&self) -> usize {
        self.channels
    }

    /// The length of one chip's shift register.
    pub fn register_bits(&self) -> usize {
        match self.family {
            Family::ShiftAndLatch => self.channels,
        }
    }

    /// The supply voltage.
    pub fn vdd(&self) -> f64 {
        self.vdd
    }

    /// The lowest and highest recommended supply.
    pub fn supply_range(&self) -> (f64, f64) {
        self.supply_range
    }

    /// The voltages up to which an input is low and from which it is high, at this supply.
    pub fn input_thresholds(&self) -> (f64, f64) {
        let (low, high) = self.input_shares;
        (low * self.vdd, high * self.vdd)
    }

    /// Which of a figure's two values applies.
    pub fn supply_column(&self) -> usize {
        usize::from(self.vdd >= HIGH_SUPPLY_VOLTS)
    }

    /// The supply for which the figures that apply are given; `None` if they are the same at any.
    pub fn column_volts(&self) -> Option<f64> {
        let has_pair = |figure: &Figure| figure.by_supply[0] != figure.by_supply[1];
        let volts = self.supply_columns[self.supply_column()];
        self.timing.values().any(has_pair).then_some(volts)
    }

    /// A figure, whether guaranteed or typical.
    pub fn figure(&self, parameter: Parameter) -> Option<&Figure> {
        self.timing.get(&parameter)
    }

    /// A figure's value at this supply, whether guaranteed or typical.
    pub fn value(&self, parameter: Parameter) -> Option<Picos> {
        Some(self.figure(parameter)?.by_supply[self.supply_column()])
    }

    /// A guaranteed value at this supply.
    pub fn limit(&self, parameter: Parameter) -> Option<Picos> {
        if self.figure(parameter)?.typical {
            return None;
        }
        self.value(parameter)
    }
}
