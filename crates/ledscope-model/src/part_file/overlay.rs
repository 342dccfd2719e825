//! Lays the keys of a table over those of the part that is extended.

use std::collections::BTreeMap;

use serde::Serialize;
use serde::de::DeserializeOwned;
use toml::Spanned;

use super::error::{PartError, wrong};

/// A table as it stands in the file.
pub(super) type Table = Spanned<BTreeMap<Spanned<String>, toml::Value>>;

pub(super) fn overlay<T: Serialize + DeserializeOwned>(
    base: Option<T>,
    changes: Table,
) -> Result<T, PartError> {
    let span = changes.span();
    let mut table = base
        .and_then(|base| toml::Table::try_from(base).ok())
        .unwrap_or_default();
    for (key, value) in changes.into_inner() {
        table.insert(key.get_ref().clone(), value);
        // Each key is tried as it is added, so that a mistake has a place.
        if let Err(error) = table.clone().try_into::<T>()
            && !error.message().starts_with("missing")
        {
            return wrong(key.span(), error.message());
        }
    }
    table
        .try_into()
        .or_else(|error: toml::de::Error| wrong(span, error.message()))
}
