//! Checks traces of STP16DP05 and compatible LED drivers from a Rust test.
//!
//! There are three types to know. A [`Check`] holds the settings: the part, the chain, the pins and
//! what to expect. It reads a trace, or makes a [`Bench`] that your code drives pin by pin. Both
//! end in a [`Report`] with the verdict, the frames and the findings.
//!
//! # A recorded trace
//!
//! Whatever is left unsaid, such as the pins here, is found in the trace.
//!
//! ```
//! # let path = concat!(env!("CARGO_MANIFEST_DIR"), "/../../traces/icarus-good.vcd");
//! let report = ledscope::Check::new().part("stp16dp05").chain(2).file(path)?;
//! assert!(report.passed(), "{}", report.diagnostics());
//! assert_eq!(report.frames()[0], "deadbeef");
//! # Ok::<(), ledscope::Error>(())
//! ```
//!
//! An [`Error`] means that the trace could not be checked. A trace that breaks a rule is no error:
//! its report has [`Finding`]s.
//!
//! # The project's settings
//!
//! [`Check::config`] reads the same `ledscope.toml` as the command line, and [`Check::option`]
//! takes any of its flags. [`Check::fit`] tries every part.
//!
//! ```
//! # let root = concat!(env!("CARGO_MANIFEST_DIR"), "/../..");
//! let check = ledscope::Check::new()
//!     .config(format!("{root}/examples/ledscope.toml"))
//!     .option("skew", "2ns");
//! let reports = check.fit(format!("{root}/traces/icarus-good.vcd"))?;
//! assert!(reports.iter().any(|report| report.part() == "STP16DP05" && report.passed()));
//! # Ok::<(), ledscope::Error>(())
//! ```
//!
//! # A driver under test
//!
//! A [`Bench`] takes the pins one at a time, and answers with SDO and the outputs. Its report
//! displays as a snapshot, in format 1; [`Report::snapshot`] gives the newest format.
//!
//! ```
//! let mut bench = ledscope::Check::new().chain(1).bench()?;
//! for bit in (0..16).rev() {
//!     bench.sdi(0xbeef >> bit & 1 == 1).wait_ns(50).clk(true).wait_ns(50).clk(false);
//! }
//! bench.le(true).wait_ns(50).le(false).oe_n(false).wait_ns(200);
//! assert_eq!(bench.outputs(), "beef");
//! assert!(bench.finish().to_string().contains("frame beef\n"));
//! # Ok::<(), ledscope::Error>(())
//! ```
//!
//! # Features
//!
//! The default feature `cli` builds the `ledscope` command. With `default-features = false` the
//! library is the same, and clap and the other crates of the command line are not built.

// Some of the settings serve only the command line.
#![cfg_attr(not(feature = "cli"), allow(dead_code))]

mod bench;
mod check;
#[cfg(feature = "cli")]
mod cli;
mod fit;
mod input;
mod png_file;
mod report;
mod run;
mod settings;

pub use bench::Bench;
pub use check::Check;
#[cfg(feature = "cli")]
#[doc(hidden)]
pub use cli::run_command_line;
pub use ledscope_check::Error;
pub use ledscope_model::Led;
pub use report::{Finding, Report};
