//! The parallel and the ordered pass over a trace.

pub mod checker;
pub mod protocol;
pub mod replay;
pub mod run;
pub mod timing;
pub mod verdict;
