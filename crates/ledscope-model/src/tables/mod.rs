//! The tables of a part file that describe a family, as data.

mod commands;
mod frame_memory;
mod grey_scale;

pub use commands::{Command, Commands, Register};
pub(crate) use frame_memory::Field;
pub use frame_memory::FrameMemory;
pub use grey_scale::GreyScale;
