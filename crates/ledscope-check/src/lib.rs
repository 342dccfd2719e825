//! Steps and the model to events, findings and margins.
//!
//! [`Bus::find`] settles pins and chain length, and [`run`] takes a trace through a [`Checker`] for each bus. A live
//! simulation feeds a [`Checker`] itself.

mod base;
mod diagnose;
mod discover;
mod engine;
mod expect;
mod record;
mod rules;
mod scan;
mod setup;

pub use base::error::Error;
pub use base::layout::{Layout, Role};
pub use base::limit::Limit;
pub use base::rule::Rule;
pub use base::words::counted;
pub use engine::checker::Checker;
pub use engine::replay::Replay;
pub use engine::run::run;
pub use expect::align::{Edit, align};
pub use expect::expectation::Expectation;
pub use record::event::{Detection, Event, Fault, Frame, Observer};
pub use record::excerpt::Excerpt;
pub use record::history::History;
pub use record::leds::Leds;
pub use record::lights::Lights;
pub use record::outcome::{Finding, Instance, Margin, Measurement, Outcome, Severity, Verdict};
pub use record::power_estimate::{Concern, Heat, Junction, PowerEstimate, three_digits};
pub use record::tally::Timeline;
pub use setup::board::Board;
pub use setup::bus::{Bus, ChainOrigin};
pub use setup::options::{ChainLength, Options, PinNames, RuleLevel, Waiver};
pub use setup::wiring::{Pin, Wiring};
