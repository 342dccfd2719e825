//! Small helpers for messages.

/// `count` and a noun that takes an `s` in the plural.
pub fn counted(count: impl Into<u64>, noun: &str) -> String {
    let count = count.into();
    format!("{count} {noun}{}", if count == 1 { "" } else { "s" })
}
