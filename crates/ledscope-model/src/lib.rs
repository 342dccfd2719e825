//! Parts as data, and the golden chain of chips. No I/O and no time: the model says what happens, the rules say when
//! it may.

mod bits;
mod catalog;
mod chain;
mod detector;
mod electrical;
mod figure;
mod keys;
mod part;
mod part_file;
mod register;
mod spelling;

pub use bits::{Bit, Bits, Word};
pub use chain::{Chain, Clocked, Latched, MAX_BITS, Power};
pub use detector::{Led, OePulse};
pub use electrical::Electrical;
pub use figure::{Figure, Parameter, Picos};
pub use keys::Mode;
pub use part::{Detection, KeyStyle, Latch, LeSetup, Part, Readout};
pub use part_file::PartError;
pub use register::ShiftRegister;
#[doc(hidden)]
pub use spelling::did_you_mean;
