//! Turns ledscope's results into text, JSON, JUnit, snapshots, plots and HTML. It judges nothing:
//! verdicts and figures come from [`ledscope_check`].
//!
//! # A tour
//!
//! There are three ways in.
//!
//! - A [`Checked`] is the result of one trace. [`text()`], [`json()`], [`junit()`], [`github()`]
//!   and [`html()`] each write results in one format, and all of them say the same. For a long run, a
//!   [`ResultWriter`] takes the results one at a time.
//! - An *observer* follows a trace while it is checked. [`Decoder`] and [`AnnotatedVcd`] write
//!   events as they come. [`Transcript`] keeps them, for a [`Snapshot`] or for [`diff()`].
//!   [`Recorder`] keeps the waveform for [`plot()`].
//! - A [`Picture`] is something drawn, which saves as SVG or PNG.
//!
//! ```
//! use ledscope_check::{Bus, Options};
//! use ledscope_report::{Checked, Snapshot, Transcript};
//! use ledscope_wave::{OpenOptions, Trace};
//!
//! # let path = concat!(env!("CARGO_MANIFEST_DIR"), "/../../traces/icarus-wrong-edge.vcd");
//! let trace = Trace::open(path.as_ref(), &OpenOptions::default())?;
//! let bus = Bus::find(&trace, &Options::default())?;
//! let mut transcript = Transcript::default();
//! let outcome = ledscope_check::run(trace, vec![(bus, &mut transcript)])?.remove(0);
//!
//! let snapshot = Snapshot::new([(&outcome, &transcript)], false);
//! assert!(snapshot.to_string().contains("error sdi-hold"));
//!
//! let text = ledscope_report::text(&Checked::from(outcome), true);
//! assert!(ledscope_report::unstyled(&text).starts_with("error[sdi-hold]"));
//! # Ok::<(), ledscope_check::Error>(())
//! ```
//!
//! Text carries ANSI colours. Write it through a stream that strips them where they are not
//! wanted, or call [`unstyled`].

// The enums of the other crates are non-exhaustive, so a match on one needs a wildcard. With this
// lint, a variant that would fall into the wildcard fails Clippy until it has an arm of its own.
#![deny(clippy::wildcard_enum_match_arm)]
#![allow(clippy::wildcard_in_or_patterns)]

mod checked;
mod compare;
mod coverage;
mod events;
mod explain;
mod family_facts;
mod github;
mod html;
mod json;
mod junit;
mod leds;
mod parts;
mod plot;
mod proof;
mod signals;
mod sketch;
mod style;
mod summary;
mod table;
mod text;
mod wording;
mod writer;

pub use checked::Checked;
pub use compare::comparison::Comparison;
pub use compare::diff::{DiffOptions, compare_traces, diff};
pub use compare::snapshot::{Snapshot, SnapshotDetail};
pub use compare::transcript::Transcript;
pub use coverage::idle_rules;
pub use events::annotated::AnnotatedVcd;
pub use events::decoder::{Decoder, EventFormat};
pub use events::marks::data_caveats;
pub use explain::{explain, rule_manual, rule_table};
pub use github::{GithubWriter, github};
pub use html::{ComparisonReport, HtmlWriter, html, proof_html};
pub use json::{JsonWriter, json};
pub use junit::{JunitWriter, junit};
pub use ledscope_check::{Board, Leds};
pub use parts::{fit_table, part_sheet, part_table};
pub use plot::{AnimationFormat, Picture, PlotKind, Recorder, animation, plot};
pub use proof::ci::{proof_github, proof_junit, proof_step_summary};
pub use proof::json::proof_json;
pub use proof::text::proof_text;
pub use signals::{signals_json, signals_text};
pub use style::unstyled;
pub use summary::{Summary, summary};
pub use text::text;
pub use wording::describe_bus;
pub use writer::ResultWriter;
