//! Turns the runs that break rules into what users read: the checker's findings, and the inputs behind them.

pub mod choose;
pub mod confirm;
mod inputs;
