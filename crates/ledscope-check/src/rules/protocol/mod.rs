//! Rules that need the model's state. They see the trace in order.

pub mod detection;
pub mod frame_length;
pub mod frame_mismatch;
pub mod key_timing;
pub mod keys;
pub mod latch_mid_burst;
pub mod lit;
pub mod lost_samples;
pub mod no_activity;
pub mod panel;
pub mod picture_mismatch;
pub mod ratings;
pub mod readout;
pub mod sdo_mismatch;
pub mod transparent_latch;
pub mod unlatched_data;
pub mod unlatched_enable;
pub mod wake_up;
pub mod zero_width_pulse;
