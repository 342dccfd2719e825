//! What a pass produces: events, findings, margins and the outcome.

pub mod event;
pub mod excerpt;
pub mod history;
pub mod leds;
pub mod lights;
pub mod outcome;
pub mod power_estimate;
pub mod tally;
