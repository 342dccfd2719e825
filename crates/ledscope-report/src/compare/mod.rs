//! Compares what the chips saw: with another trace, or with a stored snapshot.

pub(crate) mod diff;
mod first_format;
pub(crate) mod snapshot;
pub(crate) mod transcript;
