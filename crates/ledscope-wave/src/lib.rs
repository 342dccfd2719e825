//! Files to steps: a time and the levels of a few chosen pins. Knows nothing of LEDs.
//!
//! [`Trace::open`] picks a reader by content. [`Trace::read`] streams [`Batch`]es of [`Step`]s, possibly from several
//! threads at once; a [`Turnstile`] puts the parts of the consumer's work that need it back in order.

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
mod signal;
mod source;
mod step;
mod time;
mod trace;
mod turnstile;

pub use error::{Error, printable};
pub use formats::fst::is_catching_panics;
pub use info::{Info, PeriodOrigin, Sampling};
pub use limits::MAX_PROBES;
pub use options::OpenOptions;
pub use signal::Signal;
pub use step::{Batch, Level, Levels, Probe, Step};
pub use time::{SamplePeriod, Time, Timescale};
pub use trace::{Appetite, Ending, Progress, Trace};
pub use turnstile::{Turnstile, ordered_time};
