//! The LEDs' on-times and the power estimate, as figures and as text.

use ledscope_check::{Leds, Outcome, PowerEstimate, Severity, three_digits};
use ledscope_wave::printable;

use crate::style::{BOLD, severity_style};
use crate::table::Align::{Left, Right};
use crate::table::Table;
use crate::wording;

const LISTED_CHIPS: usize = 32;

#[derive(Clone, Copy)]
enum Unit {
    Hertz,
    Percent,
    Milliamperes,
    Volts,
    Milliwatts,
    Celsius,
}

/// One number about the LEDs.
pub(crate) struct Figure {
    /// Its field in the JSON.
    pub key: &'static str,
    pub label: String,
    pub value: f64,
    unit: Unit,
}

impl Figure {
    /// Such as `19.5 mA`.
    pub fn with_unit(&self) -> String {
        let (value, unit) = match self.unit {
            Unit::Hertz if self.value >= 1000.0 => (self.value / 1000.0, "kHz"),
            Unit::Hertz => (self.value, "Hz"),
            Unit::Percent => (self.value, "%"),
            Unit::Milliamperes => (self.value, "mA"),
            Unit::Volts => (self.value, "V"),
            Unit::Milliwatts => (self.value, "mW"),
            Unit::Celsius => (self.value, "°C"),
        };
        format!("{} {unit}", three_digits(value))
    }
}

#[derive(Default)]
struct Figures(Vec<Figure>);

impl Figures {
    /// Adds a figure, if it has a value.
    fn add(&mut self, key: &'static str, label: &str, value: impl Into<Option<f64>>, unit: Unit) {
        if let Some(value) = value.into() {
            self.0.push(Figure {
                key,
                label: label.into(),
                value,
                unit,
            });
        }
    }

    fn add_estimate(&mut self, estimate: &PowerEstimate) {
        let output_label = format!("output current at {} Ω", estimate.rext_ohm);
        for (key, label, value) in [
            ("output_ma", &*output_label, Some(estimate.output_ma)),
            (
                "average_ma",
                "LED current, average",
                Some(estimate.average_ma),
            ),
            ("peak_ma", "LED current, peak", Some(estimate.peak_ma)),
            ("supply_ma", "chips' own supply current", estimate.supply_ma),
            ("saved_ma", "saved by auto power-saving", estimate.saved_ma),
        ] {
            self.add(key, label, value, Unit::Milliamperes);
        }
        let Some(heat) = &estimate.heat else {
            return;
        };
        self.add(
            "output_volts",
            "voltage at a lit output",
            heat.output_volts,
            Unit::Volts,
        );
        self.add(
            "headroom_volts",
            "headroom over the dropout",
            heat.headroom_volts,
            Unit::Volts,
        );
        self.add(
            "dissipation_mw",
            "hottest chip's dissipation, average",
            heat.dissipation_mw,
            Unit::Milliwatts,
        );
        self.add(
            "peak_dissipation_mw",
            "a chip's dissipation, peak",
            heat.peak_dissipation_mw,
            Unit::Milliwatts,
        );
        if let Some(junction) = &heat.junction {
            let label = format!(
                "its junction, in {} at {} °C",
                printable(&junction.package),
                junction.ambient_c
            );
            self.add("junction_c", &label, junction.temperature_c, Unit::Celsius);
        }
    }
}

pub(crate) fn figures(leds: &Leds) -> Vec<Figure> {
    let mut figures = Figures::default();
    let enabled_percent = 100.0 * leds.share(leds.enabled);
    figures.add(
        "frame_rate_hz",
        "frame rate",
        leds.frame_rate_hz,
        Unit::Hertz,
    );
    figures.add(
        "refresh_rate_hz",
        "refresh rate",
        leds.refresh_rate_hz,
        Unit::Hertz,
    );
    figures.add(
        "enabled_percent",
        "outputs enabled",
        enabled_percent,
        Unit::Percent,
    );
    if let Some(estimate) = &leds.estimate {
        figures.add_estimate(estimate);
    }
    figures.0
}

/// What the currents and temperatures are, if there are any.
pub(crate) fn caveat(leds: &Leds) -> Option<&'static str> {
    leds.estimate
        .is_some()
        .then_some("estimates from the datasheet's typical values, averaged over the trace")
}

pub(crate) fn text(outcome: &Outcome, leds: &Leds) -> String {
    let mut table = Table::new([("LEDs", Left), ("", Right)]);
    for figure in figures(leds) {
        table.row([figure.label.clone(), figure.with_unit()]);
    }
    let mut text = table.render("  ");
    if let Some(caveat) = caveat(leds) {
        text += &format!("  currents and temperatures are {caveat}\n");
    }
    let style = severity_style(Severity::Warning);
    for warning in leds.warnings() {
        text += &format!("  {style}warning{style:#}: {warning}\n");
    }
    text + "\n" + &duty_table(outcome, leds)
}

/// A row for each chip, and a column for each output.
fn duty_table(outcome: &Outcome, leds: &Leds) -> String {
    let bus = &outcome.bus;
    let channels = bus.options.part.channels();
    let titles: String = (0..channels).map(|number| format!("{number:>6}")).collect();
    let mut text = format!("  {BOLD}{:<15}{titles}{BOLD:#}\n", "duty in %, OUT");

    let mut chips = leds.on_times.iter().enumerate().flat_map(|(lane, times)| {
        let chips = times.chunks(channels).enumerate();
        chips.map(move |(chip, times)| (wording::chip_name(bus, lane, chip), times))
    });
    for (name, on_times) in chips.by_ref().take(LISTED_CHIPS) {
        text += &format!("  {name:<15}");
        for &on_time in on_times {
            text += &format!("{:>6.1}", 100.0 * leds.share(on_time));
        }
        text.push('\n');
    }
    let rest = match chips.next() {
        Some(_) => " and the other chips",
        None => "",
    };
    text + &format!(
        "  100% is an on-time of {}; --format json gives each on-time{rest}\n",
        leds.duration.rounded()
    )
}
