//! The words that every other folder uses: errors, rules, limits, pin roles and places.

pub mod error;
pub mod layout;
pub mod limit;
pub mod place;
pub mod rule;
pub mod words;
