//! Proves that a controller keeps a datasheet's rules for all inputs, or finds inputs that break one.
//!
//! A [`Task`] names the sources, the clock and the part. [`prove`] answers it with a
//! [`Proof`](ledscope_check::Proof), which says of each rule whether it is proved, refuted,
//! undecided or not applicable. It runs Yosys and its ABC, which must be installed.
//!
//! ```no_run
//! let mut task = ledscope_prove::Task::new(["driver.v"], "driver", "clk=25MHz".parse()?);
//! task.resets.push("!rst_n".parse()?);
//! for entry in ledscope_prove::prove(&task)?.answers {
//!     println!("{}: {}", entry.rule, entry.answer);
//! }
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```
//!
//! The work goes through these folders, each of which imports only those before it:
//!
//! - `circuit` is a graph of gates and registers, which can be simulated and handed to ABC.
//! - `netlist` has Yosys read Verilog, and copies the result into such a circuit.
//! - `solve` finds out whether a wire of a circuit can ever be high.
//! - `design` gives the user's module its clock, reset and inputs, and finds its pins.
//! - `monitor` writes the Verilog module that has one output for each rule.
//! - `counterexample` has the ordinary checker confirm and explain a run that breaks a rule.

#[cfg(test)]
mod agreement;
mod answers;
mod circuit;
mod conditions;
mod counterexample;
mod design;
mod monitor;
mod netlist;
mod obligations;
mod prove;
mod solve;
mod task;

pub use prove::{monitor, prove};
pub use task::{Clock, Reset, Task};
