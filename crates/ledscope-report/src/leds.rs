//! What the LEDs did, and an estimate of currents and heat from the datasheet's typical values.

use ledscope_check::{Error, Outcome};
use ledscope_model::{Electrical, Part};
use ledscope_wave::{Time, printable};
use serde_json::{Value, json};

use crate::json::compact;
use crate::table::{BOLD, Table, severity_style};

/// The top of the parts' operating range.
const HOT_JUNCTION_C: f64 = 125.0;
const NEAR_SHUTDOWN_C: f64 = 20.0;
const CAVEAT: &str = "estimates from the datasheet's typical values, averaged over the trace";
const LISTED_CHIPS: usize = 32;

/// What the power estimate needs to know of the board.
#[derive(Debug, Clone, Default, PartialEq)]
#[non_exhaustive]
pub struct Board {
    /// The resistor that sets the current.
    pub rext_ohm: Option<f64>,
    /// The LEDs' supply.
    pub vled: Option<f64>,
    /// The forward voltage of what hangs on one output.
    pub vf: Option<f64>,
    /// One of the part's packages; the one that runs hottest if left out.
    pub package: Option<String>,
    /// The air's temperature in °C; 25 if left out.
    pub ambient_c: Option<f64>,
}

/// A figure with its JSON key, its label and its unit.
type Quantity = (&'static str, String, f64, &'static str);

/// On-times, rates and the power estimate of one bus.
#[derive(Debug, Clone)]
pub struct Leds {
    /// By lane and bit.
    on_times: Vec<Vec<Time>>,
    duration: Time,
    quantities: Vec<Quantity>,
    estimated: bool,
    pub(crate) warnings: Vec<String>,
}

impl Board {
    /// Fails if the estimate cannot be made for this part.
    pub fn validate(&self, part: &Part) -> Result<(), Error> {
        let wrong = |message: String| Err(Error::new(printable(&message)));
        match (&part.electrical, self.rext_ohm) {
            (_, None) if self.vled.or(self.vf).is_some() => {
                wrong("--vled and --vf need --rext".into())
            }
            (_, None) => Ok(()),
            _ if [self.rext_ohm, self.vled, self.vf]
                .into_iter()
                .flatten()
                .any(|value| value <= 0.0) =>
            {
                wrong("--rext, --vled and --vf must be above zero".into())
            }
            (None, _) => wrong(format!(
                "the {} has no R-EXT table, so --rext cannot be used",
                part.name
            )),
            _ if self.vled.is_some() != self.vf.is_some() => {
                wrong("give --vled and --vf together".into())
            }
            (Some(electrical), _)
                if self.package.is_some() && self.package_of(electrical).is_none() =>
            {
                wrong(format!(
                    "the {} comes in these packages: {}",
                    part.name,
                    electrical
                        .package_c_per_w
                        .keys()
                        .cloned()
                        .collect::<Vec<_>>()
                        .join(", ")
                ))
            }
            _ => Ok(()),
        }
    }

    fn package_of<'a>(&self, electrical: &'a Electrical) -> Option<(&'a String, &'a f64)> {
        let plain = |name: &str| name.to_lowercase().replace(['-', '_', ' '], "");
        let named = |package: &(&String, &f64)| {
            self.package
                .as_ref()
                .is_none_or(|wanted| plain(wanted) == plain(package.0))
        };
        electrical
            .package_c_per_w
            .iter()
            .filter(named)
            .max_by(|a, b| a.1.total_cmp(b.1))
    }
}

impl Leds {
    /// `None` unless the bus was checked with detail.
    pub fn new(outcome: &Outcome, board: &Board) -> Option<Self> {
        let (lights, bus) = (outcome.lights.as_ref()?, &outcome.bus);
        let on_times = (0..bus.wiring.layout().lanes)
            .map(|lane| (0..bus.bits).map(|bit| lights.on_time(lane, bit)).collect())
            .collect();
        let duration = (outcome.end - outcome.start - lights.unrecorded_time(outcome.end))
            .max(Time::from_ps(1));
        let mut leds = Self {
            on_times,
            duration,
            quantities: Vec::new(),
            estimated: false,
            warnings: Vec::new(),
        };
        let frame_rate = outcome
            .history
            .frame_span
            .filter(|span| span.1 > span.0)
            .map(|(first, last)| (outcome.frames - 1) as f64 / (last - first).seconds());
        leds.add("frame_rate_hz", "frame rate", frame_rate, "Hz");
        leds.add(
            "refresh_rate_hz",
            "refresh rate",
            if bus.wiring.layout().row_lines > 0 {
                lights.scan_rate()
            } else {
                frame_rate
            },
            "Hz",
        );
        leds.add(
            "enabled_percent",
            "outputs enabled",
            Some(100.0 * leds.share(lights.enabled_time())),
            "%",
        );
        if !bus.wiring.layout().has_oe {
            leds.warnings
                .push("the trace has no OE, so the outputs are taken to be always enabled".into());
        }
        if leds.share(lights.uncertain_time()) >= 0.001 {
            leds.warnings.push(format!(
                "for {} the outputs are enabled with unknown bits in the latch; that counts as dark, so duties and currents may be too low",
                lights.uncertain_time().rounded()
            ));
        }
        if let (Some(rext), Some(electrical)) = (board.rext_ohm, &bus.options.part.electrical) {
            leds.estimate(outcome, board, electrical, rext, lights.peak_outputs());
        }
        Some(leds)
    }

    fn add(
        &mut self,
        key: &'static str,
        label: impl Into<String>,
        value: Option<f64>,
        unit: &'static str,
    ) {
        self.quantities
            .extend(value.map(|value| (key, label.into(), value, unit)));
    }

    pub(crate) fn share(&self, time: Time) -> f64 {
        time.seconds() / self.duration.seconds()
    }

    /// The share of the trace for which an output was on.
    pub(crate) fn duty(&self, lane: usize, bit: usize) -> f64 {
        self.share(self.on_times[lane][bit])
    }

    fn estimate(
        &mut self,
        outcome: &Outcome,
        board: &Board,
        electrical: &Electrical,
        rext: f64,
        peak: (usize, usize),
    ) {
        let (part, ma) = (&outcome.bus.options.part, electrical.output_ma(rext));
        // By chip: the outputs that are on, on average, and the share of the time that it is shut down.
        let chip = |lane, (chip, times): (usize, &[Time])| {
            (
                times.iter().map(|&time| self.share(time)).sum::<f64>(),
                self.share(outcome.history.shutdown_time(lane, chip, outcome.end))
                    .min(1.0),
            )
        };
        let chips: Vec<(f64, f64)> = self
            .on_times
            .iter()
            .enumerate()
            .flat_map(|(lane, times)| {
                times
                    .chunks(part.channels())
                    .enumerate()
                    .map(move |each| chip(lane, each))
            })
            .collect();
        let (off, on) = (electrical.idle_ma(ma, false), electrical.idle_ma(ma, true));
        let saved = |asleep: f64| Some((off? - electrical.shutdown_ma?).max(0.0) * asleep);
        let supply = |&(lit, asleep): &(f64, f64)| {
            Some(off? + (on? - off?) * lit / part.channels() as f64 - saved(asleep).unwrap_or(0.0))
        };
        self.estimated = true;
        self.add(
            "output_ma",
            format!("output current at {rext} Ω"),
            Some(ma),
            "mA",
        );
        self.add(
            "average_ma",
            "LED current, average",
            Some(ma * chips.iter().map(|chip| chip.0).sum::<f64>()),
            "mA",
        );
        self.add(
            "peak_ma",
            "LED current, peak",
            Some(ma * peak.0 as f64),
            "mA",
        );
        self.add(
            "supply_ma",
            "chips' own supply current",
            chips.iter().map(supply).sum(),
            "mA",
        );
        self.add(
            "saved_ma",
            "saved by auto power-saving",
            chips
                .iter()
                .map(|chip| saved(chip.1))
                .sum::<Option<f64>>()
                .filter(|_| part.power_saving),
            "mA",
        );
        let [least, most] = electrical.current_ma;
        if ma < least * 0.995 || ma > most * 1.005 {
            self.warnings.push(format!(
                "{} mA is outside the recommended {least} to {most} mA",
                number(ma)
            ));
        }
        let Some(volts) = board.vled.zip(board.vf).map(|(vled, vf)| vled - vf) else {
            return;
        };
        let headroom = electrical
            .dropout_volts(ma, part.supply_column())
            .map(|dropout| volts - dropout);
        let own = |chip| supply(chip).unwrap_or(0.0) * part.vdd();
        let hottest = chips
            .iter()
            .map(|chip| chip.0 * ma * volts.max(0.0) + own(chip))
            .fold(0.0, f64::max);
        self.add("output_volts", "voltage at a lit output", Some(volts), "V");
        self.add("headroom_volts", "headroom over the dropout", headroom, "V");
        self.add(
            "dissipation_mw",
            "hottest chip's dissipation, average",
            Some(hottest),
            "mW",
        );
        self.add(
            "peak_dissipation_mw",
            "a chip's dissipation, peak",
            Some(peak.1 as f64 * ma * volts.max(0.0) + on.unwrap_or(0.0) * part.vdd()),
            "mW",
        );
        if let Some(most) = electrical
            .output_max_volts
            .filter(|&most| board.vled > Some(most))
        {
            self.warnings.push(format!(
                "an output that is off may see the whole LED supply, and it stands {most} V"
            ));
        }
        if headroom.unwrap_or(volts) < 0.0 {
            self.warnings.push("the output voltage is below the dropout, so the LEDs get less than the set current; raise the LED supply".into());
        }
        if let Some((_, good)) = part
            .detection
            .as_ref()
            .and_then(|detection| detection.short_thresholds())
            .filter(|limits| volts > limits.1)
        {
            self.warnings.push(format!(
                "above {good} V at the output, a detection may report good LEDs as shorted"
            ));
        }
        let (Some((package, resistance)), ambient) = (
            board.package_of(electrical),
            board.ambient_c.unwrap_or(25.0),
        ) else {
            return;
        };
        let junction = ambient + resistance * hottest / 1000.0;
        self.add(
            "junction_c",
            format!("its junction, in {} at {ambient} °C", printable(package)),
            Some(junction),
            "°C",
        );
        match electrical.thermal_shutdown_c.filter(|shutdown| junction >= shutdown - NEAR_SHUTDOWN_C) {
            Some(shutdown) => self.warnings.push(format!("{junction:.0} °C is near or past the thermal shutdown at {shutdown} °C; lower the LED supply or the current")),
            None if junction > HOT_JUNCTION_C => self.warnings.push(format!("{junction:.0} °C is above the operating range of {HOT_JUNCTION_C} °C")),
            None => {}
        }
    }

    /// Labels and values.
    pub(crate) fn figures(&self) -> Vec<[String; 2]> {
        let shown = |&(_, ref label, value, unit): &Quantity| {
            let (value, prefix) = if unit == "Hz" && value >= 1000.0 {
                (value / 1000.0, "k")
            } else {
                (value, "")
            };
            [label.clone(), format!("{} {prefix}{unit}", number(value))]
        };
        self.quantities.iter().map(shown).collect()
    }

    pub(crate) fn caveat(&self) -> Option<&'static str> {
        self.estimated.then_some(CAVEAT)
    }

    pub(crate) fn text(&self, outcome: &Outcome) -> String {
        let mut figures = Table::new("<>", ["LEDs", ""]);
        self.figures().into_iter().for_each(|row| figures.row(row));
        let mut text = figures.render("  ");
        text.extend(
            self.caveat()
                .map(|caveat| format!("  currents and temperatures are {caveat}\n")),
        );
        let (channels, style) = (
            outcome.bus.options.part.channels(),
            severity_style(ledscope_check::Severity::Warning),
        );
        text.extend(
            self.warnings
                .iter()
                .map(|warning| format!("  {style}warning{style:#}: {warning}\n")),
        );
        let titles: String = (0..channels)
            .map(|channel| format!("{channel:>6}"))
            .collect();
        text += &format!("\n  {BOLD}{:<15}{titles}{BOLD:#}\n", "duty in %, OUT");
        let chips = self.on_times.iter().enumerate().flat_map(|(lane, times)| {
            times
                .chunks(channels)
                .enumerate()
                .map(move |(chip, times)| (lane, chip, times))
        });
        for (lane, chip, times) in chips.clone().take(LISTED_CHIPS) {
            let name = if self.on_times.len() > 1 {
                format!("lane {lane} chip {chip}")
            } else {
                format!("chip {chip}")
            };
            text += &format!(
                "  {name:<15}{}\n",
                times
                    .iter()
                    .map(|&time| format!("{:>6.1}", 100.0 * self.share(time)))
                    .collect::<String>()
            );
        }
        let rest = if chips.count() > LISTED_CHIPS {
            " and the other chips"
        } else {
            ""
        };
        text + &format!(
            "  100% is an on-time of {}; --format json gives each on-time{rest}\n",
            self.duration.rounded()
        )
    }

    pub(crate) fn json(&self) -> Value {
        let each = |value: &dyn Fn(Time) -> Value| {
            self.on_times
                .iter()
                .map(|lane| lane.iter().map(|&time| value(time)).collect::<Value>())
                .collect::<Value>()
        };
        let mut object = compact(json!({
            "duration_ps": self.duration.ps(),
            "on_time_ps": each(&|time| time.ps().into()),
            "duty": each(&|time| self.share(time).into()),
            "caveat": self.caveat(),
            "warnings": self.warnings,
        }));
        self.quantities
            .iter()
            .for_each(|quantity| object[quantity.0] = quantity.2.into());
        object
    }
}

/// Three significant digits, or the whole part.
fn number(value: f64) -> String {
    format!(
        "{value:.*}",
        if value.abs() >= 99.95 {
            0
        } else if value.abs() >= 9.995 {
            1
        } else {
            2
        }
    )
}
