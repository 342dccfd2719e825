//! Faults that are legal on the pins: where each rule fires, and the nearest case where it does not.

use ledscope_check::{Limit, ObstacleKind, Rule, RuleLevel, RuleStatus, Verdict, Waiver};
use ledscope_model::Part;
use ledscope_wave::Time;

use crate::{assert_findings, findings, run, run_with, settings, wave};

const IN_RESET: &str = "raw clk=0 sdi=0 le=1 oe=1 100 le=0";

#[test]
fn a_frame_needs_a_known_bit_to_be_activity() {
    assert_findings(&[
        ("", &format!("{IN_RESET} s:1234"), "no-activity:1"),
        ("", &format!("{IN_RESET} b:1 latch"), "frame-short:1"),
        ("", &format!("{IN_RESET} f:1234"), ""),
        ("rate=1GHz", "latch 100 s:1234", "no-activity:1"),
    ]);
}

#[test]
fn a_display_that_never_lights() {
    assert_findings(&[
        ("must-light", "f:0001 f:0002", "never-lit:1"),
        ("must-light", "f:0001 f:0000 show", "never-lit:1"),
        ("must-light", "f:0000 show f:0001", "never-lit:1"),
        ("must-light", "f:0001 show f:0002", ""),
        ("must-light", "f:0001 oe=0", ""),
        ("must-light", "f:0000 oe=0 f:0001", ""),
        ("must-light", "f:0000 f:0000", ""),
        ("must-light", "f:0000 s:ffff", ""),
        ("must-light oe=none", "f:0001", ""),
        (
            "must-light chain=5",
            "f:10000000000000000000",
            "never-lit:1",
        ),
        (
            "must-light sdi=sdi sdi=sdi2",
            "sdi2=1 f:0000",
            "never-lit:1",
        ),
        ("must-light part=74hc595", "f:01", "never-lit:1"),
        ("must-light", "le=1 s:0001 50 le=0", "never-lit:1"),
    ]);
}

#[test]
fn unknown_bits_on_the_leds() {
    assert_findings(&[
        ("", "c:15 latch show show", "unknown-lit:1"),
        ("", "c:15 latch show 50 latch show", "unknown-lit:2"),
        ("", "c:15 latch oe=0", "unknown-lit:1"),
        ("", "c:15 latch f:0000 show", ""),
        ("oe=none", "c:15 latch f:0000", "unknown-lit:1"),
        ("oe=none", "c:13 le=1 c:3 le=0", ""),
        ("rate=1GHz", "c:15 latch show", ""),
        ("from=1ns", "c:15 latch show", ""),
        ("", &format!("{IN_RESET} show f:0000"), "unknown-lit:1"),
        ("oe=none", &format!("{IN_RESET} f:0000"), ""),
        (
            "",
            "raw clk=0 sdi=x le=0 oe=1 100 f:xxxx show f:0000",
            "unknown-lit:1",
        ),
        (
            "",
            "f:0000 gap 50 clk=0 sdi=0 le=0 oe=1 c:4 latch show",
            "lost-samples?:1",
        ),
    ]);
    let (outcome, _) = run(
        "chain=5 sdi=sdi sdi=sdi2",
        "sdi2=0 c:70 latch 1000 oe=0 500 oe=1",
    );
    let lit = &outcome.findings[0].instances[0];
    assert_eq!(lit.time, Time::from_ns(8150));
    assert!(
        lit.message.contains("chip 4 OUT6 in lane 0"),
        "{}",
        lit.message
    );
}

#[test]
fn a_dump_that_starts_late_is_not_from_power_up() {
    for (start, wanted) in [(0, "unknown-lit:1"), (10, "unknown-lit:1"), (11, "")] {
        let script = format!("raw {start} clk=0 sdi=0 le=0 oe=1 c:15 latch show");
        assert_eq!(findings(&run("", &script).0), wanted, "{start} ns");
    }
    let unknown_at_first = "raw clk=x 500 clk=0 sdi=0 le=0 oe=1 c:15 latch show";
    assert_eq!(findings(&run("", unknown_at_first).0), "unknown-lit:1");
}

#[test]
fn data_after_the_last_latch() {
    assert_findings(&[
        ("", "f:0000 c:32", ""),
        ("", "f:0000 c:33", "unlatched-data:1"),
        ("chain=2", "f:00000000 c:64", ""),
        ("", "f:0000 enter f:ffff sense c:40 resume", ""),
        ("", "f:0000 enter f:ffff sense c:40", "detect-unfinished:1"),
        (
            "",
            "f:0000 enter f:ffff sense c:16 resume c:33",
            "unlatched-data:1",
        ),
        ("", "c:40", "no-activity:1"),
    ]);
}

#[test]
fn latches_inside_bursts() {
    let bursts = |burst: &str, count: usize| format!("c:8 {}", format!("{burst} ").repeat(count));
    let early = "c:8 latch c:8 5000";
    assert_findings(&[
        ("", &bursts(early, 3), ""),
        ("", &bursts(early, 4), "latch-mid-burst:1"),
        ("", &bursts(early, 9), "latch-mid-burst:6"),
        ("", &bursts("c:15 latch c:1 5000", 4), "latch-mid-burst:1"),
        ("", &bursts("c:1 latch c:15 5000", 4), "latch-mid-burst:1"),
        (
            "",
            &bursts("c:8 latch c:16 latch c:8 5000", 4),
            "latch-mid-burst:1",
        ),
        // The clocks around the latch are 150 ns apart, so a pause starts at 600 ns.
        ("", &bursts("c:8 latch c:8 500", 4), "latch-mid-burst:1"),
        ("", &bursts("c:8 latch c:8 499", 4), ""),
        // The latch has a pause of its own.
        (
            "",
            &bursts("c:8 latch 649 c:8 5000", 4),
            "latch-mid-burst:1",
        ),
        ("", &bursts("c:8 latch 650 c:8 5000", 4), ""),
        ("", &bursts("c:16 latch 5000", 9), ""),
        ("", &bursts("c:16 latch", 9), ""),
        // Interrupts, which strike anywhere.
        ("", &bursts("c:3 5000 c:13 latch c:9 5000 c:7 latch", 5), ""),
    ]);
    let (outcome, _) = run("", &bursts("c:13 latch c:3 5000", 4));
    assert_eq!(
        outcome.findings[0].instances[0].message,
        "the latch comes 3 clocks before the end of a burst of 16"
    );
}

#[test]
fn a_result_that_nobody_drives() {
    let detection = |pattern: &str, result: &str| {
        format!("sdo=x f:0000 enter f:{pattern} sense r:1{result} resume")
    };
    assert_findings(&[
        ("", &detection("ffff", "1111111111111111"), ""),
        (
            "",
            &detection("ffff", "111111111111111x"),
            "detect-unknown:1",
        ),
        (
            "",
            &detection("ffff", "xxxxxxxxxxxxxxxx"),
            "detect-unknown:1",
        ),
        (
            "",
            &detection("fffe", "111111111111111x"),
            "detect-pattern:1",
        ),
        ("sdo=none", &detection("ffff", "xxxxxxxxxxxxxxxx"), ""),
        // What is never read is another rule's business.
        (
            "",
            "sdo=x f:0000 enter f:ffff sense r:11111",
            "detect-unfinished:1 detect-unknown:1",
        ),
        (
            "",
            "sdo=x f:0000 enter f:ffff sense r:11111 sdo=1",
            "detect-unfinished:1",
        ),
    ]);
}

#[test]
fn a_chip_wakes_at_the_clock_that_brings_its_one() {
    let part = "part=stp16dps05";
    assert_findings(&[
        (part, "le=1 c:16 5000 b:1 oe=0 1002 oe=1", "wake-up:1"),
        (part, "le=1 c:16 5000 b:1 oe=0 1003 oe=1", ""),
        (part, "le=1 c:16 5000 b:1 c:9 oe=0 103 oe=1", ""),
        // The one leaves the chip, which shuts down, and the next one wakes it again.
        (
            part,
            "le=1 c:16 b:1 5000 s:0000 b:1 oe=0 200 oe=1",
            "wake-up:1",
        ),
        (
            "part=stp16dps05 chain=2",
            "le=1 c:32 b:1 5000 s:0000 oe=0 200 oe=1",
            "wake-up:1",
        ),
    ]);
}

#[test]
fn a_keys_timing_stands_whatever_follows() {
    let key = "f:0000 c:1 50 oe=0 2 clk=1 1000 clk=0 oe=1 c:2";
    let dimming = "oe=0 2000 oe=1 500 ".repeat(20);
    assert_findings(&[
        ("part=tlc5926", key, "key-timing:1"),
        (
            "part=tlc5926",
            &format!("{key} {dimming} c:1"),
            "key-timing:1",
        ),
    ]);
}

#[test]
fn each_clock_of_a_five_edge_key_is_timed() {
    let part = include_str!("../../../ledscope-model/parts/stp16dp05.toml").replace(
        "[timing]",
        "[timing]\nkey_le_setup_ns = 20\nkey_oe_setup_ns = 20\nkey_hold_ns = 15",
    );
    let late = "35 @ 15 clk=1 50 clk=0";
    let early = "50 clk=1 14 @ 36 clk=0";
    for (clocks, limit) in [
        (
            [
                &late.replace('@', "oe=1"),
                "oe=0 c:1 oe=1",
                "c:1",
                "le=1 c:1",
                "le=0 c:1",
            ],
            Limit::KeyOeSetup,
        ),
        (
            [
                "oe=1 c:1",
                &(late.replace('@', "oe=0") + " 99 oe=1"),
                "c:1",
                "le=1 c:1",
                "le=0 c:1",
            ],
            Limit::KeyOeSetup,
        ),
        (
            [
                "oe=1 c:1",
                "oe=0 c:1 oe=1",
                "c:1",
                &late.replace('@', "le=1"),
                "le=0 c:1",
            ],
            Limit::KeyLeSetup,
        ),
        (
            [
                "oe=1 c:1",
                "oe=0 c:1 oe=1",
                "c:1",
                "le=1 c:1",
                &late.replace('@', "le=0"),
            ],
            Limit::KeyLeSetup,
        ),
        (
            [
                "oe=1 c:1",
                "oe=0 c:1 oe=1",
                "c:1 le=1",
                &early.replace('@', "le=0"),
                "c:1",
            ],
            Limit::KeyLeHold,
        ),
        (
            [
                "oe=1 c:1",
                "oe=0 c:1 oe=1",
                "c:1",
                "le=1 c:1 le=0",
                &early.replace('@', "oe=0"),
            ],
            Limit::KeyOeHold,
        ),
    ] {
        let script = format!("f:0000 oe=0 500 {}", clocks.join(" "));
        let (open, mut options) = settings("");
        options.part = Part::from_toml(&part).unwrap();
        let (outcome, _) = run_with(&wave::vcd(&script), (open, options)).unwrap();
        assert_eq!(
            findings(&outcome),
            "key-timing:1 detect-unfinished:1",
            "{script}"
        );
        let measurement = outcome.findings[0].instances[0].measurement.as_ref();
        assert_eq!(measurement.unwrap().limit, limit, "{script}");
    }
}

#[test]
fn instances_are_in_the_order_of_time_whichever_pass_found_them() {
    let (outcome, _) = run(
        "row=row",
        "row=x f:0000 show row=0 f:000x f:0000 row=x show",
    );
    let times: Vec<Time> = outcome.findings[0]
        .instances
        .iter()
        .map(|found| found.time)
        .collect();
    assert_eq!((times.len(), times[0]), (6, Time::from_ns(1800)));
    assert!(times.is_sorted());
}

#[test]
fn dark_times_are_shown_without_a_limit() {
    let (outcome, _) = run("row=row rate=1GHz", "row=0 f:0001 show row=1 70 oe=0");
    let dark = |limit| {
        outcome
            .margins
            .iter()
            .find(|margin| margin.limit == limit)
            .unwrap()
    };
    for (limit, ns) in [(Limit::DarkBeforeRow, 50), (Limit::DarkAfterRow, 70)] {
        let margin = dark(limit);
        assert_eq!(margin.worst.unwrap().0, Time::from_ns(ns));
        assert_eq!(
            (margin.has_limit, margin.slack(), margin.verdict),
            (false, None, None)
        );
    }
    assert_eq!(
        outcome.rules[Rule::Blanking as usize].status,
        RuleStatus::CouldNotRun
    );
    assert_eq!(outcome.verdict(), Verdict::Pass);
}

#[test]
fn every_rule_has_a_status() {
    let (open, mut options) = settings("sdo=none");
    options.levels.insert(Rule::FrameLong, RuleLevel::Allow);
    options.levels.insert(Rule::SdoDelay, RuleLevel::Deny);
    options.waivers = vec![
        Waiver::new(Rule::OeWidth, Time::MIN..=Time::MAX, "known"),
        Waiver::new(Rule::LeWidth, Time::MIN..=Time::MAX, "unused"),
    ];
    let vcd = wave::vcd("f:0000 c:17 latch oe=0 50 oe=1 50 oe=0 50 oe=1");
    let (outcome, _) = run_with(&vcd, (open, options)).unwrap();
    assert!(
        outcome
            .rules
            .iter()
            .map(|report| &report.rule)
            .eq(Rule::ALL)
    );

    let of = |rule: Rule| {
        let report = &outcome.rules[rule as usize];
        let kind = report.obstacle.as_ref().map(|obstacle| obstacle.kind);
        (report.status, kind, report.set_aside, report.denied)
    };
    let cannot = |kind, denied| (RuleStatus::CouldNotRun, Some(kind), 0, denied);
    assert_eq!(of(Rule::LeWidth), (RuleStatus::Ran, None, 0, false));
    assert_eq!(of(Rule::FrameLong), (RuleStatus::Allowed, None, 1, false));
    assert_eq!(of(Rule::OeWidth), (RuleStatus::Waived, None, 2, false));
    assert_eq!(of(Rule::SdoDelay), cannot(ObstacleKind::MissingPin, true));
    assert_eq!(
        of(Rule::FrameMismatch),
        cannot(ObstacleKind::NotAskedFor, false)
    );
    for rule in [
        Rule::WakeUp,
        Rule::CascadePeriod,
        Rule::LeHold,
        Rule::GhostRow,
    ] {
        assert_eq!(
            of(rule),
            cannot(ObstacleKind::NotApplicable, false),
            "{rule}"
        );
    }
}

#[test]
fn what_the_frames_exercised() {
    let counts = |options, script| {
        let exercised = run(options, script).0.exercised;
        (
            exercised.outputs(),
            exercised.never_on(),
            exercised.always_on(),
            exercised.never_changed(),
        )
    };
    assert_eq!(counts("", "f:00ff f:0f0f"), (16, 4, 4, 8));
    assert_eq!(
        counts("", "f:0000 enter f:ffff sense c:16 resume"),
        (16, 16, 0, 16)
    );
    assert_eq!(
        counts(
            "bits=68 sdi=sdi sdi=sdi2",
            "sdi2=1 f:80000000000000001 f:00000000000000001"
        ),
        (136, 66, 69, 135)
    );
    assert_eq!(counts("from=1ns", "f:f"), (16, 12, 4, 16));
}

#[test]
fn an_open_latch_is_pointed_out_where_oe_is_not_known() {
    let notes = |options| {
        run(options, "le=1 c:16 le=0 50 le=1 c:16 le=0")
            .0
            .notes
            .concat()
    };
    assert!(notes("oe=none").starts_with("LE is high at 32 of 32 clocks"));
    assert_eq!(notes(""), "");
    assert_eq!(run("oe=none", "c:8 le=1 c:8 le=0").0.notes.concat(), "");
}
