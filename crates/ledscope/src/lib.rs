//! Checks traces of STP16DP05 and compatible LED drivers from a Rust test.
//!
//! [`Check`] reads a file; its [`Report`] displays as the text that `ledscope snapshot` stores:
//!
//! ```
//! # let path = concat!(env!("CARGO_MANIFEST_DIR"), "/../../traces/icarus-good.vcd");
//! let report = ledscope::Check::new().part("stp16dp05").chain(2).file(path)?;
//! assert!(report.passed(), "{}", report.diagnostics());
//! assert_eq!(report.frames()[0], "deadbeef");
//! # Ok::<(), ledscope::Error>(())
//! ```
//!
//! [`Bench`] takes the pins one at a time, as from a driver under test, and answers with SDO and the outputs:
//!
//! ```
//! let mut bench = ledscope::Check::new().chain(1).bench()?;
//! for bit in (0..16).rev() {
//!     bench.sdi(0xbeef >> bit & 1 == 1).wait_ns(50).clk(true).wait_ns(50).clk(false);
//! }
//! bench.le(true).wait_ns(50).le(false).oe_n(false).wait_ns(200);
//! assert_eq!(bench.outputs(), "beef");
//! assert_eq!(bench.finish().to_string(), "ledscope snapshot 1\nchain 1 lane of 16 bits\nframe beef\n");
//! # Ok::<(), ledscope::Error>(())
//! ```

mod bench;
mod check;
mod report;

pub use bench::Bench;
pub use check::Check;
pub use ledscope_check::Error;
pub use ledscope_model::Led;
pub use report::{Finding, Report};
