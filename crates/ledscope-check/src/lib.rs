//! Steps and the model to events, findings and margins.
//!
//! [`Bus::find`] settles pins and chain length, and [`run`] takes a trace through a [`Checker`] for each bus. A live
//! simulation feeds a [`Checker`] itself.

mod align;
mod bus;
mod causes;
mod checker;
mod digest;
mod edges;
mod error;
mod event;
mod excerpt;
mod expectation;
mod frame_list;
mod history;
mod layout;
mod lights;
mod limit;
mod moves;
mod options;
mod outcome;
mod pins;
mod plan;
mod protocol;
mod replay;
mod rule;
mod rules;
mod tally;
mod timing;
mod verdict;

pub use align::{Edit, align};
pub use bus::{Bus, ChainOrigin, run};
pub use checker::Checker;
pub use error::Error;
pub use event::{Detection, Event, Fault, Frame, Observer};
pub use excerpt::Excerpt;
pub use expectation::Expectation;
pub use history::History;
pub use layout::{Layout, Role};
pub use lights::Lights;
pub use limit::Limit;
pub use options::{ChainLength, Options, PinNames, RuleLevel, Waiver};
pub use outcome::{Finding, Instance, Margin, Measurement, Outcome, Severity, Verdict};
pub use pins::{Pin, Wiring};
pub use replay::Replay;
pub use rule::Rule;
pub use tally::Timeline;

/// `count` and a noun that takes an `s` in the plural.
pub fn counted(count: impl Into<u64>, noun: &str) -> String {
    let count = count.into();
    format!("{count} {noun}{}", if count == 1 { "" } else { "s" })
}
