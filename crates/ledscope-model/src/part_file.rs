//! The TOML format of parts, which docs/parts.md describes.

use std::collections::BTreeMap;
use std::ops::Range;

use serde::de::value::{MapAccessDeserializer, SeqAccessDeserializer};
use serde::de::{DeserializeOwned, Deserializer, Error as _, MapAccess, SeqAccess, Visitor};
use serde::{Deserialize, Serialize};
use toml::Spanned;

use crate::electrical::Electrical;
use crate::figure::{Figure, Parameter, Picos};
use crate::part::{Detection, Latch, LeSetup, Part};

const FORMAT: u32 = 1;

/// A mistake in a part file.
#[derive(Debug, Clone, thiserror::Error)]
#[error("{message}")]
#[non_exhaustive]
pub struct PartError {
    /// What is wrong.
    pub message: String,
    /// The bytes of the text where it is.
    pub span: Range<usize>,
}

fn wrong<T>(span: Range<usize>, message: impl Into<String>) -> Result<T, PartError> {
    Err(PartError {
        message: message.into(),
        span,
    })
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct File {
    format: Option<Spanned<u32>>,
    name: Spanned<String>,
    extends: Option<Spanned<String>>,
    maker: Option<String>,
    datasheet: Option<String>,
    #[serde(default)]
    order_codes: Vec<String>,
    channels: Option<Spanned<usize>>,
    supply: Option<Spanned<Supply>>,
    latch: Option<Latch>,
    le_setup: Option<LeSetup>,
    pull_resistors: Option<bool>,
    power_saving: Option<bool>,
    #[serde(default)]
    omit: Vec<Spanned<String>>,
    #[serde(default)]
    timing: BTreeMap<Parameter, Spanned<Entry>>,
    detection: Option<Spanned<Keys>>,
    electrical: Option<Spanned<Keys>>,
}

type Keys = BTreeMap<Spanned<String>, toml::Value>;

/// Lays a table's keys over those of the part that is extended.
fn overlay<T: Serialize + DeserializeOwned>(
    base: Option<T>,
    keys: Spanned<Keys>,
) -> Result<T, PartError> {
    let (span, mut table) = (
        keys.span(),
        base.and_then(|base| toml::Table::try_from(base).ok())
            .unwrap_or_default(),
    );
    for (key, value) in keys.into_inner() {
        table.insert(key.get_ref().clone(), value);
        // Each key is tried as it is added, so that a mistake has a place.
        if let Some(error) = table
            .clone()
            .try_into::<T>()
            .err()
            .filter(|error| !error.message().starts_with("missing"))
        {
            return wrong(key.span(), error.message());
        }
    }
    table
        .try_into()
        .or_else(|error: toml::de::Error| wrong(span, error.message()))
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct Supply {
    min: f64,
    max: f64,
    default: Option<f64>,
    #[serde(rename = "source")]
    _source: Option<String>,
}

/// A number, a pair for the two supplies, or a table with either and its provenance.
#[derive(Default)]
struct Entry {
    values: [f64; 2],
    details: Details,
}

#[derive(Default, Deserialize)]
#[serde(deny_unknown_fields, default)]
struct Details {
    value: Option<Box<Entry>>,
    symbol: String,
    datasheet: Option<String>,
    source: String,
    typical: bool,
    note: String,
}

impl<'de> Deserialize<'de> for Entry {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        struct Forms;
        impl<'de> Visitor<'de> for Forms {
            type Value = Entry;

            fn expecting(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
                f.write_str(
                    "a number, a pair [low supply, high supply], or { value = …, source = \"…\" }",
                )
            }

            fn visit_f64<E>(self, value: f64) -> Result<Entry, E> {
                Ok(Entry {
                    values: [value; 2],
                    ..Entry::default()
                })
            }

            fn visit_i64<E: serde::de::Error>(self, value: i64) -> Result<Entry, E> {
                self.visit_f64(value as f64)
            }

            fn visit_seq<A: SeqAccess<'de>>(self, list: A) -> Result<Entry, A::Error> {
                let list = Vec::<f64>::deserialize(SeqAccessDeserializer::new(list))?;
                let values = list
                    .try_into()
                    .map_err(|list: Vec<f64>| A::Error::invalid_length(list.len(), &self))?;
                Ok(Entry {
                    values,
                    ..Entry::default()
                })
            }

            fn visit_map<A: MapAccess<'de>>(self, table: A) -> Result<Entry, A::Error> {
                let details = Details::deserialize(MapAccessDeserializer::new(table))?;
                Ok(Entry {
                    values: details
                        .value
                        .as_ref()
                        .ok_or_else(|| A::Error::missing_field("value"))?
                        .values,
                    details,
                })
            }
        }
        deserializer.deserialize_any(Forms)
    }
}

fn figure(
    parameter: Parameter,
    entry: Spanned<Entry>,
    datasheet: &str,
) -> Result<Figure, PartError> {
    let (span, Entry { values, details }) = (entry.span(), entry.into_inner());
    let ps = values.map(|value| {
        if parameter == Parameter::ClkPeriod {
            1e6 / value
        } else {
            (value * 1000.0).round()
        }
    });
    if !ps.iter().all(|ps| (0.0..=1e12).contains(ps)) {
        return wrong(
            span,
            format!(
                "`{}` must come to a time between 0 and 1 s",
                parameter.key()
            ),
        );
    }
    let Details {
        symbol,
        source,
        typical,
        note,
        ..
    } = details;
    let source = format!(
        "{} {source}",
        details.datasheet.as_deref().unwrap_or(datasheet)
    )
    .trim()
    .to_owned();
    Ok(Figure {
        by_supply: ps.map(|ps| Picos(ps.ceil() as i64)),
        rounded: ps.map(|ps| ps.fract() != 0.0),
        symbol,
        source,
        typical,
        note,
    })
}

impl Part {
    /// Reads a part file, which may extend a built-in part.
    pub fn from_toml(text: &str) -> Result<Self, PartError> {
        let file: File = toml::from_str(text)
            .or_else(|error| wrong(error.span().unwrap_or(0..0), error.message()))?;
        if let Some(format) = file.format.filter(|format| *format.get_ref() != FORMAT) {
            return wrong(
                format.span(),
                format!("this release reads part files of format {FORMAT}"),
            );
        }
        let mut part = match &file.extends {
            Some(base) => {
                Self::built_in(base.get_ref()).or_else(|message| wrong(base.span(), message))?
            }
            None if file.channels.is_none() => {
                return wrong(
                    file.name.span(),
                    "a part needs `channels`, or `extends` with a built-in part",
                );
            }
            None => Self::blank(),
        };
        for key in &file.omit {
            match Parameter::ALL
                .iter()
                .find(|parameter| parameter.key() == key.get_ref())
            {
                Some(parameter) => drop(part.timing.remove(parameter)),
                None if key.get_ref() == "detection" => part.detection = None,
                None if key.get_ref() == "electrical" => part.electrical = None,
                None if key.get_ref() == "short_volts" => part
                    .detection
                    .iter_mut()
                    .for_each(|detection| detection.short_volts = None),
                None => {
                    return wrong(
                        key.span(),
                        "`omit` takes timing keys, `detection`, `short_volts` and `electrical`",
                    );
                }
            }
        }
        if file.name.get_ref().trim().is_empty() {
            return wrong(file.name.span(), "a part needs a name");
        }
        (part.name, part.order_codes) = (file.name.into_inner(), file.order_codes);
        part.maker = file.maker.unwrap_or(part.maker);
        part.latch = file.latch.unwrap_or(part.latch);
        part.le_setup = file.le_setup.unwrap_or(part.le_setup);
        part.pull_resistors = file.pull_resistors.unwrap_or(part.pull_resistors);
        part.power_saving = file.power_saving.unwrap_or(part.power_saving);
        if let Some(channels) = file.channels {
            part.channels = *channels.get_ref();
            if !(1..=64).contains(&part.channels) {
                return wrong(channels.span(), "`channels` must be 1 to 64");
            }
        }
        if let Some(supply) = file.supply {
            let Supply {
                min, max, default, ..
            } = *supply.get_ref();
            (part.supply_range, part.vdd) = (
                (min, max),
                default.unwrap_or(if min > 3.3 {
                    5f64.min(max).max(min)
                } else {
                    max.min(3.3)
                }),
            );
            if !(min > 0.0 && (min..=max).contains(&part.vdd)) {
                return wrong(
                    supply.span(),
                    "the supply must have 0 < min <= default <= max",
                );
            }
        }
        for (parameter, entry) in file.timing {
            part.timing.insert(
                parameter,
                figure(
                    parameter,
                    entry,
                    file.datasheet.as_deref().unwrap_or(&part.name),
                )?,
            );
        }
        if let Some(keys) = file.detection {
            let (span, detection) = (
                keys.span(),
                overlay::<Detection>(part.detection.take(), keys)?,
            );
            if !(2..=3).contains(&detection.first_load_clock) {
                return wrong(span, "`first_load_clock` must be 2 or 3");
            }
            part.detection = Some(detection);
        }
        if let Some(keys) = file.electrical {
            let (span, electrical) = (
                keys.span(),
                overlay::<Electrical>(part.electrical.take(), keys)?,
            );
            electrical
                .validate()
                .or_else(|message| wrong(span, message))?;
            part.electrical = Some(electrical);
        }
        Ok(part)
    }

    fn blank() -> Self {
        Self {
            name: String::new(),
            maker: String::new(),
            order_codes: Vec::new(),
            latch: Latch::default(),
            le_setup: LeSetup::default(),
            pull_resistors: true,
            power_saving: false,
            detection: None,
            electrical: None,
            channels: 0,
            supply_range: (3.0, 5.5),
            vdd: 3.3,
            timing: BTreeMap::new(),
        }
    }
}
