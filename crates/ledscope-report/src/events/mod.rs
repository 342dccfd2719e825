//! What `decode` writes: the events of a trace, as they come.

pub(crate) mod annotated;
pub(crate) mod decoder;
pub(crate) mod lanes;
pub(crate) mod marks;
pub(crate) mod record;
