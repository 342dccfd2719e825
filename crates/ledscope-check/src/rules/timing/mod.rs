//! Rules that need only each pin's last edges. They run on many batches side by side.

pub mod clock;
pub mod data;
pub mod enable;
pub mod grey_clock;
pub mod latch;
pub mod same_sample;
pub mod sdo_delay;
pub mod unknown_level;
pub mod voltage;
