//! Simulates RTL with the golden model in the loop, and writes traces from scripts.
//!
//! A [`Design`] names a testbench's files and its [`Simulator`]. A [`Session`] says which chips hang on the pins and
//! how to judge them. It builds and runs the design, and gives a [`Run`], with an outcome for each `ledscope_chain`
//! or `ledscope_panel` in it, or else for the pins that it finds in the design:
//!
//! ```
//! use std::time::Duration;
//!
//! use ledscope_check::Options;
//! use ledscope_sim::{Design, Session};
//!
//! # std::env::set_current_dir(concat!(env!("CARGO_MANIFEST_DIR"), "/../..")).unwrap();
//! let mut design = Design::default();
//! design.sources = vec!["testbenches/tb_spi_driver.v".into()];
//! design.top = "tb_spi_driver".into();
//!
//! let show = |line: &[u8], _is_error| print!("{}", String::from_utf8_lossy(line));
//! let run = Session::new(Options::default(), Duration::from_secs(60), &show).simulate(&design)?;
//! assert!(run.passed());
//! assert_eq!(run.outcomes[0].frames, 3);
//! # Ok::<(), ledscope_check::Error>(())
//! ```
//!
//! [`Session::attach`] serves a simulation that another command builds and starts, with the files of [`all_module_files`]
//! in it. A [`Script`] needs no simulator: it turns lines such as `frame beef` into a VCD.
//!
//! # Inside
//!
//! `simulators/` has a file for each simulator, which builds a design with the glue of `hdl/`. The glue holds no model.
//! It sends each instance's pins over a Unix socket to `live/`, which answers with SDO and the outputs, and checks the
//! same steps as it would a file's. A design with no instance sends its signals as a VCD instead, to `live/watch.rs`.
//! `sources/` reads file lists, and `process/` sees to it that no tool outlives its time, or ledscope.

mod board;
mod design;
mod fault;
mod hdl;
mod live;
mod names;
mod output;
#[doc(hidden)]
pub mod process;
mod run;
mod script;
mod session;
mod simulators;
#[doc(hidden)]
pub mod sources;
mod wave;

pub use design::{Design, Simulator};
pub use fault::LedFault;
pub use hdl::{all_module_files, module_files};
pub use process::abort_all;
pub use run::{Ending, Run};
pub use script::Script;
pub use session::Session;
pub use sources::Standard;
