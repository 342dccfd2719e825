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

/// Whether format 1 had words for a line.
pub(super) fn knows(line: &str) -> bool {
    let mut words = line.split(' ');
    match words.next() {
        Some("ledscope" | "bus" | "chain" | "frame" | "config" | "mode" | "detection") => true,
        Some("error" | "warning" | "inconclusive") => {
            words.next().is_some_and(|rule| RULES.contains(&rule))
        }
        _ => false,
    }
}
