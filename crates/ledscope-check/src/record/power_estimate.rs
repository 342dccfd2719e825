//! Currents and heat, estimated from the datasheet's typical values and averaged over a trace.

use std::fmt;

use ledscope_model::{Electrical, Part};

use crate::setup::board::Board;

/// The top of the parts' operating range.
const HOT_JUNCTION_C: f64 = 125.0;
const NEAR_SHUTDOWN_C: f64 = 20.0;
const USUAL_AMBIENT_C: f64 = 25.0;

/// What a trace asks of the chips.
pub(crate) struct Load {
    pub chips: Vec<ChipLoad>,
    /// The most outputs that were on at once.
    pub peak_outputs: usize,
    pub peak_outputs_in_chip: usize,
}

pub(crate) struct ChipLoad {
    /// How many outputs are on, on average.
    pub lit_outputs: f64,
    /// The share of the time for which it is shut down.
    pub shutdown_share: f64,
}

/// The currents of a bus, and its heat if the LEDs' voltages are known.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct PowerEstimate {
    /// The resistor that sets the current.
    pub rext_ohm: f64,
    /// The current of one lit output.
    pub output_ma: f64,
    /// The current of all LEDs, on average.
    pub average_ma: f64,
    /// The current of all LEDs at its highest.
    pub peak_ma: f64,
    /// What the chips themselves draw, if the datasheet says.
    pub supply_ma: Option<f64>,
    /// What auto power-saving takes off that.
    pub saved_ma: Option<f64>,
    /// Voltages and dissipation.
    pub heat: Option<Heat>,
    /// Where the estimate leaves what the datasheet allows.
    pub concerns: Vec<Concern>,
}

/// What the chips turn into heat.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct Heat {
    /// The voltage at a lit output.
    pub output_volts: f64,
    /// How far that is above the dropout, if the datasheet gives one.
    pub headroom_volts: Option<f64>,
    /// The hottest chip's dissipation, on average.
    pub dissipation_mw: f64,
    /// A chip's dissipation at its highest.
    pub peak_dissipation_mw: f64,
    /// The hottest chip's temperature, if the datasheet gives a thermal resistance.
    pub junction: Option<Junction>,
}

/// The temperature inside a chip.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct Junction {
    /// The package that it holds for.
    pub package: String,
    /// The air's temperature.
    pub ambient_c: f64,
    /// Its own.
    pub temperature_c: f64,
}

/// Something in the estimate that the datasheet advises against. Displays as a sentence.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
#[allow(missing_docs, reason = "the fields' names say it all")]
pub enum Concern {
    /// The output current is outside the recommended range.
    Current { ma: f64, recommended_ma: [f64; 2] },
    /// The LEDs' supply is more than an output stands.
    SupplyTooHigh { most_volts: f64 },
    /// A lit output has too little voltage to regulate.
    BelowDropout,
    /// A lit output has so much voltage that a detection may see a short.
    ReadsAsShort { above_volts: f64 },
    /// The junction is near or past the thermal shutdown.
    NearShutdown { junction_c: f64, shutdown_c: f64 },
    /// The junction is above the operating range.
    Hot { junction_c: f64 },
}

impl fmt::Display for Concern {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match *self {
            Self::Current {
                ma,
                recommended_ma: [least, most],
            } => write!(
                f,
                "{} mA is outside the recommended {least} to {most} mA",
                three_digits(ma)
            ),
            Self::SupplyTooHigh { most_volts } => write!(
                f,
                "an output that is off may see the whole LED supply, and it stands {most_volts} V"
            ),
            Self::BelowDropout => f.write_str(
                "the output voltage is below the dropout, so the LEDs get less than the set \
                 current; raise the LED supply",
            ),
            Self::ReadsAsShort { above_volts } => write!(
                f,
                "above {above_volts} V at the output, a detection may report good LEDs as shorted"
            ),
            Self::NearShutdown {
                junction_c,
                shutdown_c,
            } => write!(
                f,
                "{junction_c:.0} °C is near or past the thermal shutdown at {shutdown_c} °C; \
                 lower the LED supply or the current"
            ),
            Self::Hot { junction_c } => write!(
                f,
                "{junction_c:.0} °C is above the operating range of {HOT_JUNCTION_C} °C"
            ),
        }
    }
}

/// Three significant digits, or the whole part if that is longer.
#[doc(hidden)]
pub fn three_digits(value: f64) -> String {
    let decimals = match value.abs() {
        99.95.. => 0,
        9.995.. => 1,
        _ => 2,
    };
    format!("{value:.decimals$}")
}

/// A part with its output current set.
struct Driver<'a> {
    part: &'a Part,
    electrical: &'a Electrical,
    output_ma: f64,
}

impl Driver<'_> {
    /// A chip's own supply current with all outputs off, or all on.
    fn idle_ma(&self, outputs_on: bool) -> Option<f64> {
        self.electrical.idle_ma(self.output_ma, outputs_on)
    }

    fn saved_ma(&self, chip: &ChipLoad) -> Option<f64> {
        let saving = self.idle_ma(false)? - self.electrical.shutdown_ma?;
        Some(saving.max(0.0) * chip.shutdown_share)
    }

    fn supply_ma(&self, chip: &ChipLoad) -> Option<f64> {
        let all_off = self.idle_ma(false)?;
        let all_on = self.idle_ma(true)?;
        let for_outputs = (all_on - all_off) * chip.lit_outputs / self.part.channels() as f64;
        Some(all_off + for_outputs - self.saved_ma(chip).unwrap_or(0.0))
    }

    fn dissipation_mw(&self, lit_outputs: f64, output_volts: f64, supply_ma: Option<f64>) -> f64 {
        lit_outputs * self.output_ma * output_volts.max(0.0)
            + supply_ma.unwrap_or(0.0) * self.part.vdd()
    }

    fn heat(&self, board: &Board, load: &Load) -> Option<Heat> {
        let output_volts = board.vled? - board.vf?;
        let dropout_volts = self
            .electrical
            .dropout_volts(self.output_ma, self.part.supply_column());
        let dissipation_mw = load
            .chips
            .iter()
            .map(|chip| self.dissipation_mw(chip.lit_outputs, output_volts, self.supply_ma(chip)))
            .fold(0.0, f64::max);
        let ambient_c = board.ambient_c.unwrap_or(USUAL_AMBIENT_C);
        let package = board.package_among(self.electrical);
        Some(Heat {
            output_volts,
            headroom_volts: dropout_volts.map(|dropout| output_volts - dropout),
            dissipation_mw,
            peak_dissipation_mw: self.dissipation_mw(
                load.peak_outputs_in_chip as f64,
                output_volts,
                self.idle_ma(true),
            ),
            junction: package.map(|package| Junction {
                package: package.name.into(),
                ambient_c,
                temperature_c: ambient_c + package.c_per_w * dissipation_mw / 1000.0,
            }),
        })
    }

    fn concerns(&self, board: &Board, heat: Option<&Heat>) -> Vec<Concern> {
        let mut concerns = Vec::new();
        // The R-EXT table is rounded, so a resistor from it may miss the range by a hair.
        let [least, most] = self.electrical.current_ma;
        if self.output_ma < least * 0.995 || self.output_ma > most * 1.005 {
            concerns.push(Concern::Current {
                ma: self.output_ma,
                recommended_ma: [least, most],
            });
        }
        let Some(heat) = heat else {
            return concerns;
        };
        if let Some(most_volts) = self.electrical.output_max_volts
            && board.vled > Some(most_volts)
        {
            concerns.push(Concern::SupplyTooHigh { most_volts });
        }
        if heat.headroom_volts.unwrap_or(heat.output_volts) < 0.0 {
            concerns.push(Concern::BelowDropout);
        }
        if let Some(detection) = &self.part.detection
            && let Some((_, above_volts)) = detection.short_thresholds()
            && heat.output_volts > above_volts
        {
            concerns.push(Concern::ReadsAsShort { above_volts });
        }
        let Some(junction) = &heat.junction else {
            return concerns;
        };
        let junction_c = junction.temperature_c;
        if let Some(shutdown_c) = self.electrical.thermal_shutdown_c
            && junction_c >= shutdown_c - NEAR_SHUTDOWN_C
        {
            concerns.push(Concern::NearShutdown {
                junction_c,
                shutdown_c,
            });
        } else if junction_c > HOT_JUNCTION_C {
            concerns.push(Concern::Hot { junction_c });
        }
        concerns
    }
}

impl PowerEstimate {
    /// `None` without the board's R-EXT or the part's table for it.
    pub(crate) fn new(part: &Part, board: &Board, load: &Load) -> Option<Self> {
        let rext_ohm = board.rext_ohm?;
        let electrical = part.electrical.as_ref()?;
        let output_ma = electrical.output_ma(rext_ohm);
        let driver = Driver {
            part,
            electrical,
            output_ma,
        };
        let chips = || load.chips.iter();
        let heat = driver.heat(board, load);
        Some(Self {
            rext_ohm,
            output_ma,
            average_ma: output_ma * chips().map(|chip| chip.lit_outputs).sum::<f64>(),
            peak_ma: output_ma * load.peak_outputs as f64,
            supply_ma: chips().map(|chip| driver.supply_ma(chip)).sum(),
            saved_ma: if part.power_saving {
                chips().map(|chip| driver.saved_ma(chip)).sum()
            } else {
                None
            },
            concerns: driver.concerns(board, heat.as_ref()),
            heat,
        })
    }
}
