//! Values that are written the same way in an option and in `ledscope.toml`.

use std::fmt;
use std::marker::PhantomData;
use std::str::FromStr;

use ledscope_check::{Rule, RuleLevel};
use serde::de::{Deserialize, Deserializer, Error, SeqAccess, Visitor};

/// Reads any TOML scalar as the text of an option.
struct Scalar<T>(PhantomData<T>);

struct Parsed<T>(T);

impl<'de, T: FromStr<Err: fmt::Display>> Deserialize<'de> for Parsed<T> {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        let mut values = deserializer.deserialize_any(Scalar(PhantomData))?;
        values
            .pop()
            .filter(|_| values.is_empty())
            .map(Parsed)
            .ok_or_else(|| D::Error::custom("expected one value, not a list"))
    }
}

impl<'de, T: FromStr<Err: fmt::Display>> Visitor<'de> for Scalar<T> {
    type Value = Vec<T>;

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("a string or a number")
    }

    fn visit_str<E: Error>(self, text: &str) -> Result<Vec<T>, E> {
        text.parse().map(|value| vec![value]).map_err(E::custom)
    }

    fn visit_i64<E: Error>(self, number: i64) -> Result<Vec<T>, E> {
        self.visit_str(&number.to_string())
    }

    fn visit_f64<E: Error>(self, number: f64) -> Result<Vec<T>, E> {
        self.visit_str(&number.to_string())
    }

    fn visit_seq<A: SeqAccess<'de>>(self, mut list: A) -> Result<Vec<T>, A::Error> {
        std::iter::from_fn(|| list.next_element::<Parsed<T>>().transpose())
            .map(|value| value.map(|value| value.0))
            .collect()
    }
}

pub fn required<'de, D: Deserializer<'de>, T: FromStr<Err: fmt::Display>>(
    deserializer: D,
) -> Result<T, D::Error> {
    Parsed::deserialize(deserializer).map(|value| value.0)
}

pub fn one<'de, D: Deserializer<'de>, T: FromStr<Err: fmt::Display>>(
    deserializer: D,
) -> Result<Option<T>, D::Error> {
    required(deserializer).map(Some)
}

/// A list, or a single value.
pub fn many<'de, D: Deserializer<'de>, T: FromStr<Err: fmt::Display>>(
    deserializer: D,
) -> Result<Vec<T>, D::Error> {
    deserializer.deserialize_any(Scalar(PhantomData))
}

/// What `--allow` and `--deny` take.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Subject {
    Rule(Rule),
    Warnings,
    Inconclusive,
}

impl FromStr for Subject {
    type Err = String;
    fn from_str(name: &str) -> Result<Self, String> {
        match name.to_lowercase().as_str() {
            "warnings" | "warning" => Ok(Self::Warnings),
            "inconclusive" => Ok(Self::Inconclusive),
            _ => name.parse().map(Self::Rule),
        }
    }
}

impl<'de> Deserialize<'de> for Subject {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        required(deserializer)
    }
}

/// A value in `[rules]`.
#[derive(Debug, Clone, Copy)]
pub struct Level(pub RuleLevel);

impl<'de> Deserialize<'de> for Level {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        Ok(Self(
            match String::deserialize(deserializer)?.to_lowercase().as_str() {
                "allow" => RuleLevel::Allow,
                "warn" | "warning" => RuleLevel::Warn,
                "deny" | "error" => RuleLevel::Deny,
                _ => return Err(D::Error::custom("expected \"allow\", \"warn\" or \"deny\"")),
            },
        ))
    }
}

/// A number with an optional unit, as in `3.3V`, `1k`, `4k7` or `970ohm`.
#[derive(Debug, Clone, Copy)]
pub struct Amount(pub f64);

impl FromStr for Amount {
    type Err = String;
    fn from_str(text: &str) -> Result<Self, String> {
        let lower = text.to_lowercase().replace([' ', '_'], "");
        let number = ["ohms", "ohm", "ω", "r", "v", "°c", "c"]
            .iter()
            .find_map(|unit| lower.strip_suffix(unit))
            .unwrap_or(&lower);
        let (number, factor) = match number.split_once(['k', 'v']) {
            Some((whole, fraction)) => (
                if fraction.is_empty() {
                    whole.into()
                } else {
                    format!("{whole}.{fraction}")
                },
                if number.contains('k') { 1000.0 } else { 1.0 },
            ),
            None => (number.to_owned(), 1.0),
        };
        let value = number.parse::<f64>().ok().filter(|value| value.abs() < 1e9);
        value
            .map(|value| Self(value * factor))
            .ok_or_else(|| format!("`{text}` is not a number; write it like 3.3 or 4k7"))
    }
}

/// A duration that is not negative.
#[derive(Debug, Clone, Copy)]
pub struct Span(pub ledscope_wave::Time);

impl FromStr for Span {
    type Err = String;
    fn from_str(text: &str) -> Result<Self, String> {
        let time: ledscope_wave::Time = text.parse()?;
        if time.ps() < 0 {
            Err(format!("`{text}` must not be negative"))
        } else {
            Ok(Self(time))
        }
    }
}

/// A number from 1 up.
#[derive(Debug, Clone, Copy)]
pub struct Count(pub usize);

impl FromStr for Count {
    type Err = String;
    fn from_str(text: &str) -> Result<Self, String> {
        let most = ledscope_model::MAX_BITS;
        text.replace('_', "")
            .parse()
            .ok()
            .filter(|count| (1..=most).contains(count))
            .map(Self)
            .ok_or_else(|| format!("expected a whole number from 1 to the limit of {most}"))
    }
}
