//! The result of `prove`, in each format.

pub mod ci;
pub mod json;
pub mod text;
