//! The words that every other folder uses: errors, rules, limits and pin roles.

pub mod error;
pub mod layout;
pub mod limit;
pub mod rule;
