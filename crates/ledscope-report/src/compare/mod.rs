//! Compares what the chips saw: with another trace, or with a stored snapshot.

pub(crate) mod alignment;
pub(crate) mod comparison;
pub(crate) mod diff;
mod first_format;
mod item;
mod levels;
mod lighting;
pub(crate) mod snapshot;
pub(crate) mod transcript;
