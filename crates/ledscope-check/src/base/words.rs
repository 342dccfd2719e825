//! Small helpers for messages.

/// `count` and a noun that takes an `s` in the plural.
pub fn counted(count: impl Into<u64>, noun: &str) -> String {
    let count = count.into();
    format!("{count} {noun}{}", if count == 1 { "" } else { "s" })
}

/// Such as `3, 11 or 12`, where `joint` is `or`.
pub(crate) fn listed(items: impl IntoIterator<Item = impl ToString>, joint: &str) -> String {
    let items: Vec<String> = items.into_iter().map(|item| item.to_string()).collect();
    match &items[..] {
        [earlier @ .., last] if !earlier.is_empty() => {
            format!("{} {joint} {last}", earlier.join(", "))
        }
        _ => items.concat(),
    }
}
