//! The exit statuses. Where several apply, the highest counts.

/// The trace passed, or the command did its job.
pub const PASSED: u8 = 0;
/// The trace has errors, or differs.
pub const FAILED: u8 = 1;
/// The tool could not do its job.
pub const UNABLE: u8 = 2;
