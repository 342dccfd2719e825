//! What a pass produces: events, findings, margins and the outcome.

pub mod context;
pub mod doubt;
pub mod event;
pub mod excerpt;
pub mod exercised;
pub mod histogram;
pub mod history;
pub mod leds;
pub mod lights;
pub mod outcome;
pub mod power_estimate;
pub mod proof;
pub mod rule_report;
pub mod shown;
pub mod tally;
pub mod timeline;
pub mod waveform;
