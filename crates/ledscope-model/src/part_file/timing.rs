//! The entries of `[timing]`.

use serde::Deserialize;
use serde::de::value::{MapAccessDeserializer, SeqAccessDeserializer};
use serde::de::{Deserializer, Error as _, MapAccess, SeqAccess, Visitor};
use toml::Spanned;

use super::error::{PartError, wrong};
use crate::figure::{Figure, Parameter, Picos};

/// A number, a pair for the two supplies, or a table with either and its provenance.
#[derive(Default)]
pub(super) struct Entry {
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
                let Some(value) = &details.value else {
                    return Err(A::Error::missing_field("value"));
                };
                Ok(Entry {
                    values: value.values,
                    details,
                })
            }
        }
        deserializer.deserialize_any(Forms)
    }
}

/// `datasheet` is the file's, which an entry may replace with its own.
pub(super) fn figure(
    parameter: Parameter,
    entry: Spanned<Entry>,
    datasheet: &str,
) -> Result<Figure, PartError> {
    let span = entry.span();
    let Entry { values, details } = entry.into_inner();
    let is_megahertz = parameter.key().ends_with("_mhz");
    let ps = values.map(|value| {
        if is_megahertz {
            1e6 / value
        } else {
            (value * 1000.0).round()
        }
    });
    if !ps.iter().all(|ps| (0.0..=1e12).contains(ps)) {
        let key = parameter.key();
        return wrong(
            span,
            format!("`{key}` must come to a time between 0 and 1 s"),
        );
    }
    let datasheet = details.datasheet.as_deref().unwrap_or(datasheet);
    Ok(Figure {
        by_supply: ps.map(|ps| Picos(ps.ceil() as i64)),
        rounded: ps.map(|ps| ps.fract() != 0.0),
        source: format!("{datasheet} {}", details.source).trim().to_owned(),
        symbol: details.symbol,
        typical: details.typical,
        note: details.note,
    })
}
