//! What a snapshot of format 1 can hold. This list never changes.

const RULES: [&str; 33] = [
    "clk-period",
    "clk-width",
    "sdi-setup",
    "sdi-hold",
    "le-width",
    "le-setup",
    "le-hold",
    "oe-width",
    "sdo-delay",
    "sdo-mismatch",
    "unknown-level",
    "no-activity",
    "frame-short",
    "frame-mismatch",
    "mode-sequence",
    "key-timing",
    "detect-clocks",
    "detect-time",
    "detect-repeat",
    "frame-long",
    "le-race",
    "transparent-latch",
    "cascade-period",
    "unlatched-enable",
    "stray-resume",
    "detect-pattern",
    "detect-unread",
    "detect-unfinished",
    "led-fault",
    "wake-up",
    "ghost-row",
    "ghost-latch",
    "blanking",
];

/// Whether a line is an event of a kind that came after format 1.
pub(super) fn is_later_event(line: &str) -> bool {
    line.starts_with("register ") || line.starts_with("levels ")
}

/// A line of a later snapshot as format 1 would have it. `None` if that had no words for it.
pub(super) fn reduce(line: &str) -> Option<String> {
    let mut words = line.split(' ');
    match words.next()? {
        "bus" | "chain" | "config" | "mode" | "detection" => Some(line.into()),
        "frame" => Some(without_showing(line)),
        "error" | "warning" | "inconclusive" if RULES.contains(&words.next()?) => Some(line.into()),
        _ => None,
    }
}

/// `frame beef row 3 lit 50.0% at 2 µs` becomes `frame beef at 2 µs`.
fn without_showing(line: &str) -> String {
    let (event, time) = line.split_at(line.find(" at ").unwrap_or(line.len()));
    let showing = event.find(" row").or_else(|| event.find(" lit "));
    format!("{}{time}", &event[..showing.unwrap_or(event.len())])
}

#[cfg(test)]
mod tests {
    use ledscope_check::Rule;

    /// A snapshot lists its findings in the order of the rules.
    #[test]
    fn the_rules_keep_their_names_and_their_order() {
        let mut rules = Rule::ALL.to_vec();
        rules.sort();
        let mut names: Vec<&str> = rules.into_iter().map(Rule::name).collect();
        names.retain(|name| super::RULES.contains(name));
        assert_eq!(names, super::RULES);
    }
}
