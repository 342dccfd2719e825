//! Names the likely cause of a finding, and remarks on the trace. Nothing here changes a verdict.

pub mod assumptions;
pub mod causes;
pub mod delay;
pub mod enable;
pub mod evidence;
pub mod frame_order;
pub mod le_lengths;
pub mod notes;
pub mod phase;
pub mod picture;
pub mod sdo;
pub mod wiring;
