//! The model behind each `ledscope_chain` of a running simulation.

pub(crate) mod instance;
pub(crate) mod link;
