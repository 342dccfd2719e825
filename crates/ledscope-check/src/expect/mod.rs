//! Expected frames: their file, lists of frames, and the alignment of two lists.

pub mod align;
pub mod expectation;
pub mod frame_list;
pub mod image;
