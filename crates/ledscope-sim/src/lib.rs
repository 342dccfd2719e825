//! Drives Icarus Verilog and Verilator with the golden model in the loop, and writes traces from scripts.
//!
//! The simulator loads a small shim (`hdl/`) that sends the pins of each `ledscope_chain` over a Unix socket. This
//! process answers with SDO and the outputs, and checks the same steps as it would a file's.

mod design;
mod fault;
mod hdl;
mod live;
#[doc(hidden)]
pub mod process;
mod script;
mod session;
mod simulators;

pub use design::{Design, Simulator};
pub use fault::LedFault;
pub use hdl::module_files;
pub use process::abort_all;
pub use script::Script;
pub use session::{Ending, Run, Session};
