//! The text of `ledscope.toml`, and its TOML items with the places at which they stand.

use std::collections::BTreeMap;
use std::fmt::Display;
use std::ops::Range;
use std::path::{Path, PathBuf};
use std::str::FromStr;

use ledscope_check::Error;
use ledscope_model::did_you_mean;
use toml::Spanned;
use toml::de::{DeTable, DeValue};

use super::key::unaliased;
use super::values::Value;

pub type Item<'text> = Spanned<DeValue<'text>>;

/// A table's items by their keys, which are in lower case and have dashes for underscores.
pub type Entries<'table, 'text> = BTreeMap<String, Entry<'table, 'text>>;

pub struct Entry<'table, 'text> {
    pub key_span: Range<usize>,
    pub item: &'table Item<'text>,
}

/// The file's text, for messages that point into it.
#[derive(Debug, Clone, Default)]
pub struct ConfigFile {
    pub path: PathBuf,
    pub text: String,
}

impl ConfigFile {
    pub fn mistake(&self, span: Range<usize>, message: &str) -> Error {
        Error::at(&self.path.to_string_lossy(), &self.text, span, message)
    }

    /// False for the default, which stands for no file.
    pub fn exists(&self) -> bool {
        !self.path.as_os_str().is_empty()
    }

    pub fn folder(&self) -> &Path {
        self.path.parent().unwrap_or(Path::new(""))
    }

    pub fn refuse_unknown(&self, entries: &Entries<'_, '_>, known: &[&str]) -> Result<(), Error> {
        for (name, entry) in entries {
            if known.contains(&name.as_str()) {
                continue;
            }
            let message = match did_you_mean(name, known.iter().copied(), 2) {
                Some(nearest) => format!("unknown key `{name}`; did you mean `{nearest}`?"),
                None => format!(
                    "unknown key `{name}`, expected one of `{}`",
                    known.join("`, `")
                ),
            };
            return Err(self.mistake(entry.key_span.clone(), &message));
        }
        Ok(())
    }

    pub fn entries<'table, 'text>(
        &self,
        table: &'table Item<'text>,
    ) -> Result<Entries<'table, 'text>, Error> {
        let mut entries = Entries::new();
        for (key, item) in self.table(table)? {
            let name = key.get_ref().to_lowercase().replace('_', "-");
            let name = unaliased(&name).to_owned();
            let key_span = key.span();
            if entries.insert(name, Entry { key_span, item }).is_some() {
                return Err(self.mistake(key.span(), "this key is set twice"));
            }
        }
        Ok(entries)
    }

    pub fn table<'table, 'text>(
        &self,
        item: &'table Item<'text>,
    ) -> Result<&'table DeTable<'text>, Error> {
        let table = item.get_ref().as_table();
        table.ok_or_else(|| self.mistake(item.span(), "expected a table"))
    }

    pub fn list_of_tables<'table, 'text>(
        &self,
        item: &'table Item<'text>,
        name: &str,
    ) -> Result<&'table [Item<'text>], Error> {
        match item.get_ref() {
            DeValue::Array(items) => Ok(items),
            _ => {
                let message = format!("there may be several, so write it as [[{name}]]");
                Err(self.mistake(item.span(), &message))
            }
        }
    }

    pub fn parsed<T: FromStr<Err: Display>>(&self, item: &Item<'_>) -> Result<T, Error> {
        let parsed = self.value(item)?.parse();
        parsed.map_err(|error| self.mistake(item.span(), &error.to_string()))
    }

    /// Any single TOML value, as the text that its flag would take.
    pub fn value(&self, item: &Item<'_>) -> Result<Value, Error> {
        let text = match item.get_ref() {
            DeValue::String(text) => Some(text.to_string()),
            DeValue::Boolean(switch) => Some(switch.to_string()),
            whole @ DeValue::Integer(_) => integer(whole).map(|number| number.to_string()),
            DeValue::Float(float) => {
                let number = float.as_str().parse::<f64>();
                number.ok().map(|number| number.to_string())
            }
            DeValue::Array(items) if items.len() == 1 => return self.value(&items[0]),
            DeValue::Array(_) => {
                return Err(self.mistake(item.span(), "expected one value, not a list"));
            }
            DeValue::Datetime(_) | DeValue::Table(_) => None,
        };
        text.map(Value::new)
            .ok_or_else(|| self.mistake(item.span(), "expected a string or a number"))
    }
}

fn integer(value: &DeValue<'_>) -> Option<i64> {
    let number = value.as_integer()?;
    i64::from_str_radix(number.as_str(), number.radix()).ok()
}

pub fn one_or_many<'table, 'text>(item: &'table Item<'text>) -> &'table [Item<'text>] {
    match item.get_ref() {
        DeValue::Array(items) => items,
        _ => std::slice::from_ref(item),
    }
}
