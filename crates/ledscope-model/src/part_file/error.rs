//! A mistake in a part file, with its place.

use std::ops::Range;

/// A mistake in a part file.
#[derive(Debug, Clone, thiserror::Error)]
#[error("{message}")]
#[non_exhaustive]
pub struct PartError {
    /// What is wrong.
    pub message: String,
    /// The bytes of the text where it is.
    pub span: Range<usize>,
}

pub(super) fn wrong<T>(span: Range<usize>, message: impl Into<String>) -> Result<T, PartError> {
    Err(PartError {
        message: message.into(),
        span,
    })
}
