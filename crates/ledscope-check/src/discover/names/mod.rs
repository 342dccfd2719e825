//! What a trace's header says. Names only propose; `search` decides.

pub mod candidate;
pub mod groups;
pub mod header;
pub mod name;
pub mod vocabulary;
pub mod words;
