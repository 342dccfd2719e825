//! Currents and heat, estimated from the datasheet's typical values and averaged over a trace.

use std::fmt;

use ledscope_model::{Electrical, Part};
use ledscope_wave::Time;

use crate::record::history::History;
use crate::record::lights::Lights;
use crate::setup::board::Board;

/// The R-EXT table is rounded, so a resistor from it may miss a limit by this share.
const TABLE_ROUNDING: f64 = 0.005;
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

impl Load {
    /// For a trace that spans `start` to `end`.
    pub fn new(lights: &Lights, history: &History, start: Time, end: Time) -> Self {
        let duration = lights.recorded_time(start, end);
        let share = |time: Time| time.seconds() / duration.seconds();
        let mut chips = Vec::new();
        for (lane, on_times) in lights.on_times().iter().enumerate() {
            for (chip, on_times) in on_times.chunks(lights.channels()).enumerate() {
                chips.push(ChipLoad {
                    lit_outputs: on_times.iter().copied().map(share).sum(),
                    shutdown_share: share(history.shutdown_time(lane, chip, end)).min(1.0),
                });
            }
        }
        let (peak_outputs, peak_outputs_in_chip) = lights.peak_outputs();
        Self {
            chips,
            peak_outputs,
            peak_outputs_in_chip,
        }
    }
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
    /// The output current is past its absolute maximum.
    CurrentTooHigh { ma: f64, most_ma: f64 },
    /// The LEDs' supply is more than is recommended at an output.
    Supply { recommended_volts: f64 },
    /// The air is outside the operating range.
    Ambient { air_c: f64, range_c: [f64; 2] },
    /// The LEDs' supply is more than an output stands.
    SupplyTooHigh { most_volts: f64 },
    /// A lit output has too little voltage to regulate.
    BelowDropout,
    /// A lit output has so much voltage that a detection may see a short.
    ReadsAsShort { above_volts: f64 },
    /// The junction is near or past the thermal shutdown.
    NearShutdown { junction_c: f64, shutdown_c: f64 },
    /// The junction is above the operating range.
    Hot { junction_c: f64, operating_c: f64 },
    /// The junction is past its absolute maximum.
    TooHot { junction_c: f64, most_c: f64 },
}

impl Concern {
    /// Whether it may destroy the chip or turn it off, and not only leave the recommended range.
    pub fn is_past_maximum(&self) -> bool {
        match *self {
            Self::CurrentTooHigh { .. } | Self::SupplyTooHigh { .. } | Self::TooHot { .. } => true,
            Self::NearShutdown {
                junction_c,
                shutdown_c,
            } => junction_c >= shutdown_c,
            Self::Current { .. }
            | Self::Supply { .. }
            | Self::Ambient { .. }
            | Self::BelowDropout
            | Self::ReadsAsShort { .. }
            | Self::Hot { .. } => false,
        }
    }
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
            Self::CurrentTooHigh { ma, most_ma } => write!(
                f,
                "{} mA is outside the recommended range, and past an output's absolute maximum of \
                 {most_ma} mA",
                three_digits(ma)
            ),
            Self::Supply { recommended_volts } => write!(
                f,
                "an output that is off may see the whole LED supply, and at most \
                 {recommended_volts} V is recommended"
            ),
            Self::Ambient {
                air_c,
                range_c: [least, most],
            } => write!(
                f,
                "air at {air_c} °C is outside the operating range of {least} to {most} °C"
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
                "a junction at {junction_c:.0} °C is near or past the thermal shutdown at {shutdown_c} °C; \
                 lower the LED supply or the current"
            ),
            Self::Hot {
                junction_c,
                operating_c,
            } => write!(
                f,
                "a junction at {junction_c:.0} °C is above the operating range of {operating_c} °C"
            ),
            Self::TooHot { junction_c, most_c } => write!(
                f,
                "a junction at {junction_c:.0} °C is past the absolute maximum of {most_c} °C"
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
        concerns.extend(self.current_concern());
        concerns.extend(board.vled.and_then(|vled| self.supply_concern(vled)));
        if let Some(air_c) = board.ambient_c
            && let Some(range_c @ [least, most]) = self.electrical.ambient_c
            && !(least..=most).contains(&air_c)
        {
            concerns.push(Concern::Ambient { air_c, range_c });
        }
        let Some(heat) = heat else {
            return concerns;
        };
        if heat.headroom_volts.unwrap_or(heat.output_volts) < 0.0 {
            concerns.push(Concern::BelowDropout);
        }
        if let Some(detection) = &self.part.detection
            && let Some((_, above_volts)) = detection.short_thresholds()
            && heat.output_volts > above_volts
        {
            concerns.push(Concern::ReadsAsShort { above_volts });
        }
        if let Some(junction) = &heat.junction {
            concerns.extend(self.junction_concern(junction.temperature_c));
        }
        concerns
    }

    fn current_concern(&self) -> Option<Concern> {
        let ma = self.output_ma;
        let is_above = |limit: f64| ma > limit * (1.0 + TABLE_ROUNDING);
        if let Some(most_ma) = self.electrical.output_max_ma
            && is_above(most_ma)
        {
            return Some(Concern::CurrentTooHigh { ma, most_ma });
        }
        let recommended_ma @ [least, most] = self.electrical.current_ma;
        let is_outside = ma < least * (1.0 - TABLE_ROUNDING) || is_above(most);
        is_outside.then_some(Concern::Current { ma, recommended_ma })
    }

    fn supply_concern(&self, vled: f64) -> Option<Concern> {
        if let Some(most_volts) = self.electrical.output_max_volts
            && vled > most_volts
        {
            return Some(Concern::SupplyTooHigh { most_volts });
        }
        let recommended_volts = self.electrical.output_operating_volts?;
        (vled > recommended_volts).then_some(Concern::Supply { recommended_volts })
    }

    /// The gravest that applies.
    fn junction_concern(&self, junction_c: f64) -> Option<Concern> {
        let near_shutdown = |within_c: f64| {
            let shutdown_c = self.electrical.thermal_shutdown_c?;
            (junction_c >= shutdown_c - within_c).then_some(Concern::NearShutdown {
                junction_c,
                shutdown_c,
            })
        };
        if let Some(shut_down) = near_shutdown(0.0) {
            return Some(shut_down);
        }
        if let Some(most_c) = self.electrical.junction_max_c
            && junction_c > most_c
        {
            return Some(Concern::TooHot { junction_c, most_c });
        }
        if let Some(operating_c) = self.electrical.junction_operating_c
            && junction_c > operating_c
        {
            return Some(Concern::Hot {
                junction_c,
                operating_c,
            });
        }
        near_shutdown(NEAR_SHUTDOWN_C)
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
