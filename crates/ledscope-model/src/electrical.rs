//! Typical currents, voltages and thermal figures, read between the rows of a datasheet's tables.

use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};

/// A part's figures for the power estimate.
#[derive(Debug, Clone, PartialEq, Deserialize, Serialize)]
#[serde(deny_unknown_fields)]
#[non_exhaustive]
pub struct Electrical {
    /// The places in the datasheet.
    #[serde(default)]
    pub source: String,
    /// The recommended output current.
    pub current_ma: [f64; 2],
    rext_ohm_ma: Vec<[f64; 2]>,
    #[serde(default)]
    dropout_ma_mv: Vec<[f64; 3]>,
    #[serde(default)]
    supply_ma: Vec<[f64; 3]>,
    /// The absolute maximum of an output's current.
    pub output_max_ma: Option<f64>,
    /// The most that an output stands.
    pub output_max_volts: Option<f64>,
    /// The highest recommended voltage at an output, if that is less.
    pub output_operating_volts: Option<f64>,
    /// The lowest and highest temperature of the air in which it works.
    pub ambient_c: Option<[f64; 2]>,
    /// The top of the junction's operating range.
    pub junction_operating_c: Option<f64>,
    /// The absolute maximum of the junction's temperature.
    pub junction_max_c: Option<f64>,
    /// The supply current while shut down.
    pub shutdown_ma: Option<f64>,
    /// The junction temperature at which the outputs turn off.
    pub thermal_shutdown_c: Option<f64>,
    /// Thermal resistance to the air, by package.
    #[serde(default)]
    pub package_c_per_w: BTreeMap<String, f64>,
}

/// Linear between the two nearest of `points`, and beyond their ends.
fn interpolate(points: impl Iterator<Item = (f64, f64)>, x: f64) -> Option<f64> {
    let mut points: Vec<_> = points.collect();
    points.sort_by(|a, b| a.0.total_cmp(&b.0));
    let last = points.len().checked_sub(1)?;
    let upper = points.partition_point(|point| point.0 < x).max(1).min(last);
    let (x0, y0) = points[upper.saturating_sub(1)];
    let (x1, y1) = points[upper];
    if x0 == x1 {
        return Some(y0);
    }
    Some(y0 + (y1 - y0) * (x - x0) / (x1 - x0))
}

impl Electrical {
    pub(crate) fn validate(&self) -> Result<(), &'static str> {
        let tables = [
            self.rext_ohm_ma.as_flattened(),
            self.dropout_ma_mv.as_flattened(),
            self.supply_ma.as_flattened(),
        ];
        let mut numbers = tables
            .into_iter()
            .flatten()
            .chain(&self.current_ma)
            .chain(&self.output_max_ma)
            .chain(&self.output_operating_volts)
            .chain(&self.junction_operating_c)
            .chain(&self.junction_max_c)
            .chain(self.package_c_per_w.values());
        if self.rext_ohm_ma.len() < 2 {
            return Err("`rext_ohm_ma` needs at least two rows");
        }
        if numbers.any(|number| !(number.is_finite() && *number > 0.0)) {
            return Err("electrical figures must be above zero");
        }
        Ok(())
    }

    /// Names the first absolute maximum that it has no figure for.
    pub fn missing_maximum(&self) -> Option<&'static str> {
        let junction = self.junction_max_c.or(self.thermal_shutdown_c);
        let maxima = [
            (self.output_max_ma, "an output's current"),
            (self.output_max_volts, "an output's voltage"),
            (junction, "the junction's temperature"),
        ];
        let missing = maxima.into_iter().find(|(figure, _)| figure.is_none());
        missing.map(|(_, name)| name)
    }

    /// The current of one output. It goes nearly as 1 / R, so the table is read on logarithmic axes.
    pub fn output_ma(&self, rext_ohm: f64) -> f64 {
        interpolate(
            self.rext_ohm_ma.iter().map(|[ohm, ma]| (ohm.ln(), ma.ln())),
            rext_ohm.ln(),
        )
        .unwrap_or_default()
        .exp()
    }

    /// The least output voltage that keeps the current constant. `column` is [`Part::supply_column`](crate::Part::supply_column).
    pub fn dropout_volts(&self, output_ma: f64, column: usize) -> Option<f64> {
        interpolate(
            self.dropout_ma_mv
                .iter()
                .map(|row| (row[0], row[1 + column] / 1000.0)),
            output_ma,
        )
        .map(|volts| volts.max(0.0))
    }

    /// The chip's own supply current with all outputs off or on.
    pub fn idle_ma(&self, output_ma: f64, on: bool) -> Option<f64> {
        interpolate(
            self.supply_ma
                .iter()
                .map(|row| (row[0], row[1 + usize::from(on)])),
            output_ma,
        )
        .map(|ma| ma.max(0.0))
    }
}
