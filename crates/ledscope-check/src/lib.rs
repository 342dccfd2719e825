//! Decodes the trace of an LED driver's pins, and checks it against the model and the datasheet.
//!
//! Three types carry a check:
//!
//! - [`Options`] is what the user says: the part, the pins, the levels of rules.
//! - [`Bus`] is one set of pins in one trace. [`Bus::find`] settles the pins and the chain's length.
//! - [`Outcome`] is the answer: a [`Finding`] for each [`Rule`] that fired, a [`Margin`] for each
//!   [`Limit`], and a [`RuleReport`] that says of each rule whether it ran.
//!
//! [`run`] takes a trace through a [`Checker`] for each bus; a live simulation feeds a [`Checker`]
//! itself. An [`Observer`] hears of each frame on the way, and `()` is one that ignores them.
//!
//! ```
//! use ledscope_check::{Bus, ChainLength, Options, Rule, Verdict, run};
//! use ledscope_wave::{OpenOptions, Trace};
//!
//! // One bit, whose data comes only 3 ns before its clock.
//! let vcd = "$timescale 1ns $end
//!     $var wire 1 c clk $end $var wire 1 d sdi $end $var wire 1 l le $end $enddefinitions $end
//!     #0 0c 0d 0l  #97 1d  #100 1c  #150 0c  #200 1l  #250 0l\n";
//! let trace = Trace::from_reader("late.vcd", vcd.as_bytes(), &OpenOptions::default())?;
//!
//! let mut options = Options::default();
//! options.chain = Some(ChainLength::Bits(1));
//! let bus = Bus::find(&trace, &options)?;
//! let outcome = run(trace, vec![(bus, &mut ())])?.remove(0);
//!
//! assert_eq!(outcome.verdict(), Verdict::Fail);
//! assert_eq!(outcome.findings[0].rule, Rule::SdiSetup);
//! assert_eq!(
//!     outcome.findings[0].instances[0].message,
//!     "SDI changes 3 ns before CLK rises; the minimum is 10 ns"
//! );
//! # Ok::<(), ledscope_check::Error>(())
//! ```
//!
//! # Inside
//!
//! Each folder of the source imports only those above it in this table.
//!
//! | folder | holds |
//! |---|---|
//! | `base` | errors, the names of rules and limits, pin roles, a place in a trace |
//! | `expect` | expectation files, lists of frames, their alignment |
//! | `setup` | options, the wiring and the bus as plain data, and the plan of what is checked |
//! | `record` | events, tallies, excerpts, history, on-times, the outcome |
//! | `scan` | the fast path: steps sorted by pin, last edges, clocks packed into words |
//! | `rules` | the table of rules, and a file for each rule or close family |
//! | `diagnose` | likely causes, and notes |
//! | `engine` | the parallel timing pass, the ordered pass with the model, the frame decoder |
//! | `discover` | finds the pins and the chain's length |
//!
//! To read one rule from end to end, start with `rules/timing/enable.rs`.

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
pub use base::rule::{Rule, Severity};
pub use base::words::counted;
pub use engine::checker::Checker;
pub use engine::replay::Replay;
pub use engine::run::run;
pub use expect::align::{Edit, align};
pub use expect::expectation::Expectation;
pub use expect::image::{ExpectedImages, Image, Pixel};
pub use record::doubt::Doubt;
pub use record::event::{
    ComparedFrames, Detection, Event, Fault, Frame, GreyPicture, Observer, RegisterWrite,
};
pub use record::excerpt::Excerpt;
pub use record::exercised::Exercised;
pub use record::history::History;
pub use record::leds::Leds;
pub use record::lights::Lights;
pub use record::outcome::{Finding, Instance, Margin, Measurement, Outcome, Verdict};
pub use record::power_estimate::{Concern, Heat, Junction, PowerEstimate, three_digits};
pub use record::proof::{Answer, Counterexample, Proof, RuleAnswer};
pub use record::rule_report::{RuleReport, RuleStatus};
pub use record::shown::{PictureComparison, Pictures};
pub use record::timeline::Timeline;
pub use record::waveform::{Landmark, LandmarkKind, Waveform};
pub use rules::spec::Example;
pub use setup::board::Board;
pub use setup::bus::{Bus, ChainOrigin};
pub use setup::obstacle::{Obstacle, ObstacleKind};
pub use setup::options::{ChainLength, Options, PinNames, RuleLevel, SettingsOrigin, Waiver};
pub use setup::panel::{ColourOrder, Panel, PictureNumber};
pub use setup::pixel_map::PixelMap;
#[doc(hidden)]
pub use setup::pulses::ZeroWidthPulses;
pub use setup::row_driver::{RowDecoder, RowDriver};
pub use setup::wiring::{Pin, Wiring};
