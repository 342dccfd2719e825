//! Boards that tie OE low or LE high.

use ledscope_check::Rule;

use crate::{assert_findings, findings, run, run_with, settings, wave};

#[test]
fn with_oe_tied_low_the_outputs_are_known_to_be_on() {
    assert_findings(&[
        ("oe=tied-low must-light", "f:1234 f:5678", ""),
        (
            "oe=tied-low",
            "f:1234 c:13 le=1 c:3 le=0",
            "transparent-latch:3",
        ),
        ("oe=tied-low", "c:15 latch", "unknown-lit:1"),
        (
            "oe=tied-low row=row",
            "row=0 f:1234 100 row=1",
            "ghost-row:1 ghost-latch:1",
        ),
    ]);
    let (outcome, _) = run("oe=tied-low", "f:1234");
    for rule in [Rule::OeWidth, Rule::UnlatchedEnable, Rule::DetectTime] {
        let obstacle = outcome.rules[rule as usize].obstacle.as_ref();
        assert_eq!(obstacle.unwrap().reason, "OE is tied low");
    }
}

#[test]
fn with_le_tied_high_a_frame_is_what_the_outputs_show() {
    const TIED: &str = "le=tied-high oe=tied-low";
    for (options, script, frames, found) in [
        (
            "le=tied-high",
            "s:1234 show show s:5678 show",
            "1234 5678",
            "",
        ),
        ("le=tied-high", "s:12 9000 s:34 show", "1234", ""),
        (
            "le=tied-high",
            "s:1234 show s:567 show",
            "1234 4567",
            "frame-short:1",
        ),
        ("le=tied-high", "s:1234 show s:56", "1234", ""),
        (
            "le=tied-high",
            "s:123 show s:5678 show",
            "x123 5678",
            "unknown-lit:1",
        ),
        ("le=tied-high must-light", "s:1234", "1234", "never-lit:1"),
        (
            "le=tied-high",
            "s:1234 oe=0 500 s:5678 500 oe=1",
            "1234 5678",
            "transparent-latch:16",
        ),
        (
            "le=tied-high row=row",
            "row=0 s:1234 show row=1 s:5678 show",
            "1234 5678",
            "",
        ),
        (TIED, "s:1234 300 s:5678 300 s:9abc", "1234 5678 9abc", ""),
        (TIED, "s:1234 299 s:5678", "5678", ""),
        (
            TIED,
            "s:12 500 s:34 5000 s:56 500 s:78 5000",
            "1234 5678",
            "",
        ),
        (
            TIED,
            "s:1234 3100 s:567 3100 s:9abc",
            "1234 4567 9abc",
            "frame-short:1",
        ),
        (TIED, "s:123", "", "no-activity:1"),
        (
            "le=tied-high oe=none",
            "s:1234 500 s:5678 500",
            "1234 5678",
            "",
        ),
        (
            "le=tied-high oe=tied-low bits=8",
            "s:12 500 s:34 500",
            "12 34",
            "",
        ),
    ] {
        let (outcome, events) = run(options, script);
        assert_eq!(
            (events.as_str(), findings(&outcome).as_str()),
            (frames, found),
            "{options}: {script}"
        );
    }
}

#[test]
fn the_chain_is_inferred_from_the_pauses() {
    for frame in ["s:12345678 1000 ", "s:12 500 s:34 500 s:56 500 s:78 2000 "] {
        let (outcome, events) = run("le=tied-high oe=tied-low chain=auto", &frame.repeat(3));
        assert_eq!(
            (outcome.bus.bits, events.as_str()),
            (32, "12345678 12345678 12345678")
        );
    }
}

#[test]
fn an_edge_latch_cannot_be_tied() {
    let options = settings("le=tied-high part=74hc595");
    let error = run_with(&wave::vcd("s:12 show"), options).unwrap_err();
    assert!(
        error.to_string().contains("only at an edge of LE"),
        "{error}"
    );
}
