//! Turns files into steps: a time and the levels of a few chosen pins. It knows nothing of LEDs.
//!
//! # Tour
//!
//! - A [`Trace`] is an open file or pipe. [`Trace::open`] picks the reader by content and reads the header, whose
//!   [`Info`] lists the [`Signal`]s and says whether an analyzer sampled them.
//! - A [`Probe`] chooses one bit of a signal. The n-th probe is pin n.
//! - A [`Step`] is a [`Time`] at which some pin changed, with the [`Levels`] of all pins after it.
//!
//! [`Trace::read`] streams the steps in [`Batch`]es, so memory does not grow with the file. Several threads deliver
//! batches at once; a [`Turnstile`] puts the part of your work that needs it back in order.
//!
//! ```
//! use std::ops::ControlFlow;
//!
//! use ledscope_wave::{Level, OpenOptions, Probe, Time, Trace, Turnstile};
//!
//! let table = "Time [ns],clk,data\n0,0,1\n50,1,1\n100,0,0\n150,1,0\n";
//! let trace = Trace::from_reader("example", table.as_bytes(), &OpenOptions::default())?;
//! let clk = &trace.info().signals[0];
//! let probes = [Probe::new(clk.net(), 0)];
//!
//! let rises = Turnstile::new(Vec::new());
//! trace.read(&probes, &|batch| {
//!     let high = batch.steps.iter().filter(|step| step.levels().get(0) == Level::High);
//!     rises.pass(batch.index, |rises| rises.extend(high.map(|step| step.time())));
//!     ControlFlow::Continue(())
//! })?;
//! assert_eq!(rises.into_inner(), [Time::from_ns(50), Time::from_ns(150)]);
//! # Ok::<(), ledscope_wave::Error>(())
//! ```
//!
//! # Inside
//!
//! Bytes come from `source/`, which takes off compression and lets a pipe be read twice. `formats/` has a reader for
//! each format, and `analog/` turns volts into levels for those of oscilloscopes. `builder` gathers a reader's changes into steps and batches, and `filter/` applies the time window
//! and drops glitches on their way to you.

mod analog;
mod builder;
mod decimal;
mod error;
mod filter;
mod formats;
mod info;
mod limits;
mod options;
mod period;
mod reader;
mod selection;
mod signal;
mod source;
mod step;
mod time;
mod trace;
mod turnstile;
mod volts;

pub use error::{Error, printable};
#[doc(hidden)]
pub use formats::fst::is_catching_panics;
pub use info::{Info, PeriodOrigin, Sampling};
pub use limits::MAX_PROBES;
pub use options::{OpenOptions, Radix};
pub use signal::Signal;
pub use step::{Batch, Level, Levels, Probe, Step};
pub use time::{SamplePeriod, Time, Timescale};
pub use trace::{Appetite, Ending, Progress, Trace};
pub use turnstile::Turnstile;
#[doc(hidden)]
pub use turnstile::ordered_time;
pub use volts::{Thresholds, Transit, TransitKind, Volts};
