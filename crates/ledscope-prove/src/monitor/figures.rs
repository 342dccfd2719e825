//! The monitor's parameters.

use ledscope_check::{Limit, Outcome, Role};
use ledscope_model::{KeyStyle, Latch, Parameter, Readout};
use ledscope_wave::Time;

use crate::design::steps::Steps;

/// The parameter for each limit. All dark times are the one `--blanking`.
const LIMITS: &[(&str, &[Limit])] = &[
    ("CLK_PERIOD", &[Limit::ClkPeriod]),
    ("CASCADE_PERIOD", &[Limit::CascadePeriod]),
    ("CLK_HIGH", &[Limit::ClkHigh]),
    ("CLK_LOW", &[Limit::ClkLow]),
    ("SDI_SETUP", &[Limit::SdiSetup]),
    ("SDI_HOLD", &[Limit::SdiHold]),
    ("LE_HIGH", &[Limit::LeHigh]),
    ("LE_LOW", &[Limit::LeLow]),
    ("LE_RISE_SETUP", &[Limit::LeRiseSetup]),
    ("LE_FALL_SETUP", &[Limit::LeFallSetup]),
    ("LE_HOLD", &[Limit::LeHold]),
    ("LE_FALL_AFTER", &[Limit::LeFallAfter]),
    ("LE_FALL_BEFORE", &[Limit::LeFallBefore]),
    ("OE_LOW", &[Limit::OeLow]),
    ("OE_HIGH", &[Limit::OeHigh]),
    ("KEY_LE_SETUP", &[Limit::KeyLeSetup]),
    ("KEY_LE_HOLD", &[Limit::KeyLeHold]),
    ("KEY_OE_SETUP", &[Limit::KeyOeSetup]),
    ("KEY_OE_HOLD", &[Limit::KeyOeHold]),
    ("DETECT_TIME", &[Limit::DetectTime]),
    ("WAKE_UP", &[Limit::WakeUp]),
    (
        "BLANKING",
        &[
            Limit::DarkBeforeRow,
            Limit::DarkAfterRow,
            Limit::DarkBeforeLatch,
            Limit::DarkAfterLatch,
        ],
    ),
];

pub enum Value {
    Number(u64),
    Switch(bool),
}

pub struct Figure {
    pub name: &'static str,
    pub value: Value,
    /// Where it comes from; may be empty.
    pub source: String,
}

/// Whether the monitor measures this limit.
pub fn has_limit(limit: Limit) -> bool {
    LIMITS.iter().any(|(_, limits)| limits.contains(&limit))
}

/// `survey` is any outcome for the bus.
pub fn figures(survey: &Outcome, steps: Steps, models_sdo: bool) -> Vec<Figure> {
    let mut figures = shape(survey);
    for &(name, limits) in LIMITS {
        let margin = survey
            .margins
            .iter()
            .find(|margin| limits.contains(&margin.limit));
        figures.push(Figure {
            name,
            value: Value::Number(margin.map_or(0, |margin| steps.at_least(margin.required))),
            source: margin.map_or(String::new(), |margin| {
                format!("{}: {}", margin.required, margin.citation)
            }),
        });
    }

    let part = &survey.bus.options.part;
    let delay = part
        .value(Parameter::SdoRise)
        .max(part.value(Parameter::SdoFall));
    let delay = Time::from_ps(delay.map_or(0, |ps| ps.0));
    figures.push(Figure {
        name: "MODELS_SDO",
        value: Value::Switch(models_sdo),
        source: String::new(),
    });
    figures.push(Figure {
        name: "SDO_UNSETTLED",
        // The design reads SDO at the end of a step.
        value: Value::Number(steps.at_least(delay).saturating_sub(1)),
        source: format!("SDO takes up to {delay}"),
    });
    figures
}

fn shape(survey: &Outcome) -> Vec<Figure> {
    use Value::{Number, Switch};
    let bus = &survey.bus;
    let part = &bus.options.part;
    let detection = part.detection.as_ref();
    let key = detection.map(|detection| detection.key);
    let readout = detection.map(|detection| detection.readout);
    let first_load_clock = detection.map_or(1, |detection| detection.first_load_clock);
    let once_per_entry = detection.is_some_and(|detection| detection.once_per_entry);
    let configures = detection.is_some_and(|detection| detection.configuration_latch);
    let values = [
        ("BITS", Number(bus.bits as u64)),
        ("CHANNELS", Number(part.channels() as u64)),
        ("LANES", Number(bus.wiring.of(Role::Sdi).count() as u64)),
        (
            "ROW_LINES",
            Number(bus.wiring.of(Role::Row).count().max(1) as u64),
        ),
        ("EDGE_LATCH", Switch(part.latch == Latch::RisingEdge)),
        ("FIVE_EDGE", Switch(key == Some(KeyStyle::FiveEdge))),
        ("OE_PULSE", Switch(key == Some(KeyStyle::OePulse))),
        ("ONCE_PER_ENTRY", Switch(once_per_entry)),
        ("CONFIGURATION_LATCH", Switch(configures)),
        ("LATE_READOUT", Switch(readout == Some(Readout::Late))),
        ("FIRST_LOAD_CLOCK", Number(first_load_clock.into())),
    ];
    let figure = |(name, value)| Figure {
        name,
        value,
        source: String::new(),
    };
    values.into_iter().map(figure).collect()
}
