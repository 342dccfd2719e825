//! What a chip is, as far as ledscope cares.

use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};

use crate::electrical::Electrical;
use crate::figure::{Figure, Parameter, Picos};
use crate::tables::{Commands, FrameMemory, GreyScale};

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
    /// The number of clocks while LE is high is a command, such as to latch or to write a register.
    Commands,
    /// LE latches a level for each output, and OE blanks them.
    GreyScale,
    /// Commands fill a memory with levels for every scan line, and OE is the grey-scale clock.
    FrameMemory,
}

impl std::fmt::Display for Family {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.pad(match self {
            Self::ShiftAndLatch => "shift and latch",
            Self::Commands => "commands",
            Self::GreyScale => "grey scale",
            Self::FrameMemory => "frame memory",
        })
    }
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
    /// What is shown is a second latch, which copies the first as OE falls.
    pub second_latch: bool,
    /// SDO changes after a falling CLK, not after a rising one.
    pub sdo_on_falling_clock: bool,
    pub(crate) commands: Option<Commands>,
    pub(crate) grey_scale: Option<GreyScale>,
    pub(crate) frame_memory: Option<FrameMemory>,
    /// The supply below which the datasheet gives no timing.
    pub(crate) timing_from_volts: Option<f64>,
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
            Family::ShiftAndLatch | Family::Commands => self.channels,
            Family::GreyScale => self.channels * self.level_bits() as usize,
            Family::FrameMemory => self.level_bits() as usize,
        }
    }

    /// The bits of one output's level: 1 if it is only on or off.
    pub fn level_bits(&self) -> u32 {
        match (&self.grey_scale, &self.frame_memory) {
            (Some(table), _) => table.level_bits,
            (None, Some(table)) => table.level_bits,
            (None, None) => 1,
        }
    }

    /// The outputs of a chain whose shift register has `bits` bits.
    pub fn outputs_in(&self, bits: usize) -> usize {
        match self.family {
            Family::ShiftAndLatch | Family::Commands => bits,
            Family::GreyScale => bits.div_ceil(self.level_bits() as usize),
            Family::FrameMemory => bits.div_ceil(self.register_bits()) * self.channels,
        }
    }

    /// Whether its outputs have levels, so that it shows pictures rather than frames.
    pub fn has_levels(&self) -> bool {
        match self.family {
            Family::ShiftAndLatch | Family::Commands => false,
            Family::GreyScale | Family::FrameMemory => true,
        }
    }

    /// Its commands, if LE lengths mean something to it.
    pub fn commands(&self) -> Option<&Commands> {
        self.commands.as_ref()
    }

    /// How it takes levels, if it is of [`Family::GreyScale`].
    pub fn grey_scale(&self) -> Option<&GreyScale> {
        self.grey_scale.as_ref()
    }

    /// How it stores a picture, if it is of [`Family::FrameMemory`].
    pub fn frame_memory(&self) -> Option<&FrameMemory> {
        self.frame_memory.as_ref()
    }

    /// Whether it has a grey-scale clock, on GSCLK or on the OE pin.
    pub fn has_grey_clock(&self) -> bool {
        self.frame_memory.is_some() || self.has_gsclk()
    }

    /// Whether it has a GSCLK pin beside OE.
    pub fn has_gsclk(&self) -> bool {
        self.grey_scale()
            .is_some_and(|table| table.cycle_clocks.is_some())
    }

    /// Whether it has a VPRG pin.
    pub fn has_vprg(&self) -> bool {
        self.grey_scale()
            .is_some_and(|table| table.dot_correction_bits.is_some())
    }

    /// Whether LE or VPRG can change its shift register, and so SDO, without a clock.
    pub fn loads_without_clock(&self) -> bool {
        let reads = |table: &Commands| {
            !table.detect.is_empty() || table.registers.iter().any(|it| it.read.is_some())
        };
        self.has_vprg()
            || self
                .grey_scale()
                .is_some_and(|table| table.status_after_latch)
            || self.commands().is_some_and(reads)
    }

    /// The lowest supply for which its timing figures hold, if that is above its lowest supply.
    pub fn timing_from_volts(&self) -> Option<f64> {
        self.timing_from_volts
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
        let is_below_table = self.timing_from_volts.is_some_and(|volts| self.vdd < volts);
        if self.figure(parameter)?.typical || is_below_table {
            return None;
        }
        self.value(parameter)
    }
}
