//! LED drivers as data, and the golden model of a chain of them.
//!
//! There is no I/O and no time here. The model says what the chips do at each edge; the rules in
//! `ledscope-check` say when an edge may come.
//!
//! # A tour
//!
//! - A [`Part`] is one chip at one supply voltage: its [`Family`], its outputs, and the timing
//!   [`Figure`]s of its datasheet. Parts are TOML files, built in or your own.
//! - A [`Chain`] is lanes of such chips that share CLK, LE and OE. You move its pins, and read SDO
//!   and the outputs.
//! - [`Bits`] is the content of one lane. Each [`Bit`] may be unknown, as all are at power-up.
//!
//! ```
//! use ledscope_model::{Bit, Chain, Parameter, Part, Picos};
//!
//! let part = Part::built_in("stp16dp05")?;
//! assert_eq!(part.limit(Parameter::SdiSetup), Some(Picos(10_000)));
//!
//! // One chip in one lane. Shift a word in, top bit first.
//! let mut chain = Chain::new(&part, part.register_bits(), 1);
//! chain.set_oe(Bit::One);
//! chain.set_le(Bit::Zero);
//! for bit in (0..16).rev() {
//!     chain.clock(|_lane| Bit::from(0xbeef >> bit & 1 == 1));
//! }
//!
//! // Latch it, and turn the outputs on.
//! chain.set_le(Bit::One);
//! chain.set_le(Bit::Zero);
//! assert_eq!(chain.outputs(0).to_string(), "0000");
//! chain.set_oe(Bit::Zero);
//! assert_eq!(chain.outputs(0).to_string(), "beef");
//! # Ok::<(), String>(())
//! ```
//!
//! # Inside
//!
//! `chain.rs` shifts, up to 64 clocks at once, and hands every other edge to the part's family in
//! `family/`. `part_file/` reads the files in `parts/`, whose tables for each family are in
//! `tables/`.

// A new family, mode or command must be handled wherever its kind is matched.
#![warn(clippy::wildcard_enum_match_arm)]

mod bits;
mod catalog;
mod chain;
mod electrical;
mod family;
mod figure;
mod led;
mod level;
mod part;
mod part_file;
mod register;
mod response;
mod shifter;
mod spelling;
mod tables;

pub use bits::{Bit, Bits, Word};
pub use chain::{Chain, DOT_CORRECTION, MAX_BITS};
pub use electrical::Electrical;
pub use figure::{Figure, Parameter, Picos};
pub use led::Led;
pub use part::{Detection, Family, KeyStyle, Latch, LeSetup, Part, Readout};
pub use part_file::PartError;
pub use register::ShiftRegister;
pub use response::{Clocked, Latched, Mode, OePulse, Power};
#[doc(hidden)]
pub use response::{Effect, Filling};
#[doc(hidden)]
pub use spelling::did_you_mean;
#[doc(hidden)]
pub use tables::Command;
pub use tables::{Commands, FrameMemory, GreyScale, Register};
