//! Results to text, JSON, JUnit, snapshots, plots and HTML.
//!
//! Text carries ANSI styles; write it through a stream that strips them where they are not wanted.

mod annotated;
mod ci;
mod decode;
mod diff;
mod html;
mod json;
mod leds;
mod plot;
mod reference;
mod setup;
mod signals;
mod sketch;
mod snapshot;
mod table;
mod text;
mod transcript;

pub use annotated::AnnotatedVcd;
pub use ci::{github, junit};
pub use decode::{Decoder, EventFormat};
pub use diff::diff;
pub use html::html;
pub use json::json;
pub use leds::{Board, Leds};
use ledscope_check::Outcome;
pub use plot::{Picture, PlotKind, Recorder, plot};
pub use reference::{explain, fit_table, part_sheet, part_table, rule_manual, rule_table};
pub use setup::describe_bus;
pub use signals::{signals_json, signals_text};
pub use snapshot::Snapshot;
pub use text::{summary, text};
pub use transcript::Transcript;

/// What came of one trace, or of one bus in it.
#[derive(Debug, Clone)]
pub enum Checked {
    /// It was checked. The LEDs are there if they were asked for.
    Done(Box<Outcome>, Option<Leds>),
    /// It could not be checked.
    Unreadable {
        /// The trace.
        path: String,
        /// Why not, with the trace's name.
        message: String,
    },
    /// A simulation failed for a reason of its own.
    Testbench {
        /// The top module.
        name: String,
        /// What happened.
        message: String,
    },
}

impl Checked {
    /// The exit status that this alone would give.
    pub fn status(&self) -> u8 {
        match self {
            Self::Done(outcome, _) => u8::from(outcome.verdict() == ledscope_check::Verdict::Fail),
            Self::Testbench { .. } => 1,
            Self::Unreadable { .. } => 2,
        }
    }
}

impl From<Outcome> for Checked {
    fn from(outcome: Outcome) -> Self {
        Self::Done(Box::new(outcome), None)
    }
}
