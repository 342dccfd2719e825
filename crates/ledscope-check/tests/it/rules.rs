//! Every rule on exact traces: where it fires, and the nearest case where it does not.

use ledscope_check::{Limit, Rule, RuleLevel, Severity, Verdict, Waiver};
use ledscope_wave::Time;

use crate::{assert_findings, findings, run, run_with, settings, wave};

#[test]
fn each_limit_is_met_exactly_and_missed_by_a_picosecond() {
    // `@` is the interval; a negative wait goes back.
    let rows = [
        (
            "",
            "f:0000 50 clk=1 16 clk=0 -16 @ clk=1 20 clk=0 c:14 latch",
            Limit::ClkPeriod,
            33.334,
        ),
        (
            "chain=2",
            "f:00000000 50 clk=1 16 clk=0 -16 @ clk=1 20 clk=0 c:30 latch",
            Limit::CascadePeriod,
            48.0,
        ),
        (
            "chain=2 vdd=5",
            "f:00000000 50 clk=1 16 clk=0 -16 @ clk=1 20 clk=0 c:30 latch",
            Limit::CascadePeriod,
            35.0,
        ),
        ("", "c:15 50 clk=1 @ clk=0 50 latch", Limit::ClkHigh, 8.0),
        (
            "part=stp16dpp05",
            "c:15 @ clk=1 50 clk=0 latch",
            Limit::ClkLow,
            10.0,
        ),
        (
            "",
            "c:15 50 sdi=1 @ clk=1 50 clk=0 latch",
            Limit::SdiSetup,
            10.0,
        ),
        (
            "skew=2ns",
            "c:15 50 sdi=1 @ clk=1 50 clk=0 latch",
            Limit::SdiSetup,
            12.0,
        ),
        (
            "",
            "c:15 50 clk=1 @ sdi=1 50 clk=0 latch",
            Limit::SdiHold,
            5.0,
        ),
        ("", "c:16 le=1 @ le=0", Limit::LeHigh, 6.0),
        ("part=74hc595", "c:8 latch @ latch", Limit::LeLow, 20.0),
        (
            "",
            "c:15 50 clk=1 @ le=1 50 le=0 clk=0",
            Limit::LeRiseSetup,
            10.0,
        ),
        (
            "part=74hc595",
            "c:7 50 clk=1 @ le=1 50 le=0 clk=0",
            Limit::LeRiseSetup,
            19.0,
        ),
        (
            "part=tlc5926",
            "f:0000 @ clk=1 50 clk=0",
            Limit::LeFallSetup,
            18.0,
        ),
        (
            "part=mbi5026",
            "c:15 le=1 50 clk=1 @ le=0 50 clk=0",
            Limit::LeHold,
            5.0,
        ),
        (
            "part=stp16cpc26",
            "c:15 le=1 50 clk=1 @ le=0 50 clk=0",
            Limit::LeHold,
            5.0,
        ),
        (
            "",
            "c:15 le=1 50 clk=1 @ le=0 50 clk=0",
            Limit::LeFallAfter,
            10.0,
        ),
        ("", "f:0000 @ clk=1 50 clk=0", Limit::LeFallBefore, 10.0),
        ("skew=2ns", "f:0000 oe=0 @ oe=1", Limit::OeLow, 100.0),
        ("", "sdo=0 f:8000 -100 @ sdo=1", Limit::SdoRise, 32.0),
        (
            "vdd=5 skew=1ns",
            "sdo=1 f:0000 -100 @ sdo=0",
            Limit::SdoFall,
            25.0,
        ),
        (
            "",
            "f:0000 enter f:ffff oe=0 c:2 -200 @ clk=1 50 clk=0 oe=1 c:16 resume",
            Limit::DetectTime,
            1000.0,
        ),
        (
            "part=tlc5916",
            "f:ff enter oe=0 c:2 -200 @ clk=1 50 clk=0 oe=1 c:8 resume",
            Limit::DetectTime,
            2000.0,
        ),
        (
            "part=stp16dps05",
            "f:0001 oe=0 -50 @ oe=1",
            Limit::WakeUp,
            1053.0,
        ),
        (
            "part=tlc5926",
            "f:0000 c:1 50 oe=0 @ clk=1 1000 clk=0 oe=1 c:3",
            Limit::KeyOeSetup,
            7.0,
        ),
        (
            "part=tlc5926",
            "f:0000 c:1 oe=0 1000 clk=1 @ oe=1 50 clk=0 c:3",
            Limit::KeyOeHold,
            10.0,
        ),
        (
            "part=tlc5926",
            "f:0000 c:1 oe=0 c:1 1000 oe=1 c:1 50 le=1 @ clk=1 50 clk=0 le=0 c:1 resume",
            Limit::KeyLeSetup,
            7.0,
        ),
        (
            "part=tlc5926",
            "f:0000 c:12 oe=0 c:1 1000 oe=1 c:1 50 clk=1 @ le=1 50 clk=0 c:1 le=0",
            Limit::KeyLeHold,
            10.0,
        ),
        (
            "row=row blanking=80ns",
            "row=0 f:0000 100 oe=0 200 oe=1 @ row=1",
            Limit::DarkBeforeRow,
            80.0,
        ),
        (
            "row=row blanking=80ns",
            "row=0 f:0000 100 row=1 @ oe=0",
            Limit::DarkAfterRow,
            80.0,
        ),
        (
            "row=row blanking=80ns",
            "row=0 f:0000 100 oe=0 200 oe=1 @ latch",
            Limit::DarkBeforeLatch,
            80.0,
        ),
        (
            "row=row blanking=80ns",
            "row=0 f:0000 -50 @ oe=0",
            Limit::DarkAfterLatch,
            80.0,
        ),
    ];
    for (options, script, limit, ns) in rows {
        let worse = if limit.is_maximum() { 0.001 } else { -0.001 };
        for (interval, wanted) in [
            (ns, String::new()),
            (ns + worse, format!("{}:1", limit.rule())),
        ] {
            let (mut changes, end) = wave::changes(&script.replace('@', &interval.to_string()));
            changes.sort_by_key(|change| change.0);
            let (outcome, _) =
                run_with(&wave::write(&changes, end + 200_000), settings(options)).unwrap();
            assert_eq!(findings(&outcome), wanted, "{limit:?} at {interval} ns");
            let margin = outcome
                .margins
                .iter()
                .find(|margin| margin.limit == limit)
                .unwrap();
            let (slack, verdict) = if wanted.is_empty() {
                (0, Verdict::Pass)
            } else {
                (-1, Verdict::Fail)
            };
            assert_eq!(
                (margin.slack(), margin.verdict),
                (Some(Time::from_ps(slack)), Some(verdict)),
                "{limit:?}"
            );
        }
    }
}

#[test]
fn faults_among_many_good_clocks() {
    assert_findings(&[
        (
            "",
            "c:8 50 clk=1 95 clk=0 5 clk=1 50 clk=0 c:6 latch",
            "clk-width:1",
        ),
        (
            "",
            "c:8 50 clk=1 5 clk=0 95 clk=1 50 clk=0 c:6 latch",
            "clk-width:1",
        ),
        (
            "",
            "c:14 50 sdi=1 2 clk=1 2 clk=0 2 clk=1 50 clk=0 latch",
            "clk-period:1 clk-width:2 sdi-setup:2",
        ),
    ]);
}

#[test]
fn findings_name_their_moment_and_lane() {
    for (options, script, ns, message) in [
        (
            "sdi=sdi sdi=sdi2",
            "sdi2=0 c:15 sdi2=x c:1 latch",
            1650,
            "SDI in lane 1 is unknown when CLK rises",
        ),
        (
            "sdi=sdi sdi=sdi2",
            "sdi2=0 c:15 45 sdi2=1 5 clk=1 50 clk=0 latch",
            1650,
            "in lane 1",
        ),
        ("", "latch", 250, "CLK never rises"),
        ("", "f:0000 c:15 latch", 3300, "frame 1 follows 15 clocks"),
        (
            "",
            "f:0000 enter f:ffff oe=0 c:3 500 oe=1 c:16 resume",
            5150,
            "the last clock of a detection",
        ),
        (
            "part=tlc5926",
            "f:0000 c:1 50 oe=0 5 clk=1 1000 clk=0 oe=1 c:3",
            1905,
            "in a key, OE changes 5 ns before",
        ),
        (
            "part=tlc5926",
            "f:0000 c:1 oe=0 1000 clk=1 5 oe=1 50 clk=0 c:3",
            2855,
            "in a key, OE changes 5 ns after",
        ),
    ] {
        let found = run(options, script)
            .0
            .findings
            .remove(0)
            .instances
            .remove(0);
        assert!(
            found.time == Time::from_ns(ns) && found.message.contains(message),
            "{script}: {} {}",
            found.time,
            found.message
        );
    }
}

#[test]
fn a_femtosecond_trace_can_meet_30_mhz() {
    for (period, wanted) in [
        (33_333_334, ""),
        (33_333_000, "clk-period:15"),
        (33_332_500, "clk-period:15"),
    ] {
        let clocks: String = (1..=16i64)
            .map(|n| format!("#{} 1c #{} 0c\n", n * period, n * period + 15_000_000))
            .collect();
        let vcd = format!(
            "$timescale 1fs $end $var wire 1 c clk $end $var wire 1 d sdi $end $var wire 1 l le $end $enddefinitions $end #0 0c 0d 0l {clocks} #900000000 1l #990000000 0l\n"
        );
        assert_eq!(
            findings(&run_with(&vcd, settings("")).unwrap().0),
            wanted,
            "{period}"
        );
    }
}

#[test]
fn changes_in_a_clocks_own_step() {
    assert_findings(&[
        (
            "",
            "c:15 50 clk=1 sdi=1 1 sdi=0 50 clk=0 latch",
            "sdi-hold:1",
        ),
        ("part=74hc595", "c:7 50 clk=1 sdi=1 50 clk=0 latch", ""),
        ("", "c:15 50 clk=1 le=1 50 clk=0 le=0", "le-setup:1"),
        ("part=tlc5926", "c:15 50 clk=1 le=1 50 clk=0 le=0", ""),
        ("", "c:15 le=1 50 clk=1 le=0 50 clk=0 c:1", "le-race:1"),
        (
            "part=tlc5926",
            "c:15 le=1 50 clk=1 le=0 50 clk=0",
            "le-hold:1",
        ),
        (
            "",
            "sdo=0 sdi=1 c:1 sdi=0 c:14 50 clk=1 sdo=1 50 clk=0 latch 500 clk=1 sdo=0 50 clk=0",
            "",
        ),
    ]);
}

#[test]
fn unknown_levels_and_dead_buses() {
    assert_findings(&[
        ("", "f:00x0", "unknown-level:4"),
        ("", "f:0000 sdi=x 50 sdi=0 f:0000", ""),
        (
            "",
            "f:0000 clk=x 1 clk=1 1 clk=0 50 le=x 1 le=1 1 le=0 50 oe=0 1 oe=x 1 oe=1",
            "unknown-level:3",
        ),
        (
            "",
            "f:0000 oe=0 200 oe=z le=z 200 oe=0 1 oe=z",
            "oe-width:1",
        ),
        ("part=74hc595", "f:00 oe=z 50 le=z", "unknown-level:2"),
        (
            "",
            "raw clk=x sdi=x le=x oe=x 100 clk=0 le=0 oe=1 c:2 49 sdi=1 1 clk=1 50 clk=0 f:0000",
            "",
        ),
        ("", "raw clk=0 sdi=x le=0 oe=1 f:xxxx", "no-activity:1"),
        ("sdi=sdi sdi=sdi2", "sdi2=x f:0000", "no-activity:1"),
        ("", "latch", "no-activity:1"),
        ("", "s:1234", "no-activity:1"),
        (
            "",
            "f:0000 c:3 oe=0 1 gap 1 clk=0 sdi=x le=0 oe=0 1 oe=1 1 clk=1 50 clk=0 sdi=0 c:2 latch",
            "lost-samples?:1",
        ),
        (
            "",
            "f:0000 c:3 50 clk=1 oe=0 1 gap 1 clk=1 sdi=1 le=1 oe=0 1 clk=0 le=0 oe=1 c:2 latch",
            "frame-short:1 lost-samples?:1",
        ),
    ]);
}

#[test]
fn frames_and_outputs() {
    assert_findings(&[
        ("", "c:3 latch f:0000 50 latch c:16 latch", ""),
        ("", "f:0000 c:15 latch c:1 latch", "frame-short:2"),
        ("", "f:0000 c:17 latch", "frame-long:1"),
        ("bits=20", "f:00000 f:00000 f:0000", "frame-short:1"),
        ("", "f:0000 enter resume f:0000 c:17 latch", "frame-long:1"),
        ("", "f:0000 enter resume latch", "frame-short:1"),
        ("", "f:0000 oe=0 c:13 le=1 c:3 le=0", "transparent-latch:3"),
        (
            "detail",
            "f:0000 oe=0 c:13 le=1 c:3 le=0",
            "transparent-latch:3",
        ),
        ("", "f:0000 le=1 c:16 le=0", ""),
        ("oe=none", "oe=0 le=1 c:16 le=0", ""),
        ("part=74hc595", "f:00 oe=0 c:8 le=1 c:3 le=0", ""),
        ("", "oe=0 200 oe=1 200 oe=0 f:0000", "unlatched-enable:1"),
        ("", "c:16 le=1 oe=0 50 le=0", ""),
        (
            "row=row",
            "row=0 f:0000 oe=0 200 row=1 200 oe=1 row=0 200 oe=0 row=1",
            "ghost-row:1",
        ),
        (
            "row=row",
            "row=x oe=0 200 oe=1 f:0000 row=0 50 oe=0 200 oe=1 row=x",
            "unlatched-enable:1",
        ),
        (
            "row=row",
            "row=z f:0000 oe=0 200 oe=1 row=0 50 oe=0 200 row=x 50 oe=1",
            "unknown-level:2",
        ),
        (
            "row=row",
            "row=0 f:0000 oe=0 200 latch 200 oe=1 le=1 50 oe=0 50 le=0",
            "ghost-latch:2",
        ),
        ("", "row=0 f:0000 oe=0 200 row=1 latch", ""),
    ]);
}

#[test]
fn sdo_against_the_model() {
    assert_findings(&[
        ("", "f:a000 r:1010", ""),
        ("", "f:a000 r:1x01", "sdo-mismatch:2"),
        ("chain=2 after=1", "f:0000a000 r:1010", ""),
        (
            "chain=5",
            "f:a0000000000000000005 r:1010 c:72 r:0100",
            "sdo-mismatch:1",
        ),
        ("", "f:a000 r:1 oe=0 r:0 oe=1 r:110", "sdo-mismatch:1"),
        // The second edge comes before SDO must have fallen, so the bit before passes; at 38 ns it does not.
        (
            "",
            "f:8000 sdo=1 50 clk=1 18 clk=0 19.999 clk=1 20 clk=0",
            "",
        ),
        (
            "",
            "f:8000 sdo=1 50 clk=1 18 clk=0 20 clk=1 20 clk=0",
            "sdo-mismatch:1",
        ),
        (
            "",
            "f:4000 sdo=0 50 clk=1 18 clk=0 16 clk=1 20 clk=0",
            "sdo-mismatch:1",
        ),
        (
            "",
            "f:0000 sdo=1 50 clk=1 18 clk=0 16 clk=1 20 clk=0",
            "sdo-mismatch:2",
        ),
        (
            "",
            "f:8000 sdo=1 50 clk=1 18 clk=0 oe=0 19 clk=1 200 clk=0",
            "",
        ),
    ]);
}

#[test]
fn keys_and_detection() {
    assert_findings(&[
        ("", "f:0000 enter f:ffff sense c:16 resume", ""),
        ("", "f:0000 enter enter resume", "mode-sequence:1"),
        ("", "f:0000 resume", ""),
        ("", "f:0000 resume resume", "stray-resume:1"),
        ("", "f:0000 enter resume resume", "stray-resume:1"),
        ("part=stp16cp05", "f:0000 resume resume", ""),
        ("", "f:0000 enter", "detect-unfinished:1"),
        (
            "",
            "f:0000 enter f:ffff oe=0 2000 oe=1 resume",
            "detect-clocks:1",
        ),
        (
            "",
            "f:0000 enter f:ffff oe=0 2000 c:2 oe=1 c:16 resume",
            "detect-clocks:1",
        ),
        (
            "",
            "f:0000 enter f:ffff oe=0 2000 c:9 oe=1 c:16 oe=0 2000 oe=1 resume",
            "",
        ),
        (
            "",
            "f:0000 enter f:ffff sense c:16 oe=0 c:5 oe=1 c:1 oe=0 c:2 oe=1 c:2 resume",
            "detect-repeat:2",
        ),
        (
            "",
            "f:0000 enter f:7ffe sense c:16 resume",
            "detect-pattern:1",
        ),
        ("", "f:0000 enter f:ffff sense c:15 resume", ""),
        (
            "",
            "f:0000 enter f:ffff sense c:14 resume",
            "detect-unread:1",
        ),
        (
            "",
            "f:0000 enter f:fff0 sense r:10111111111100000 resume",
            "detect-pattern:1 led-fault:2",
        ),
        (
            "",
            "f:0000 enter f:ffff sense c:16 resume enter f:ffff sense c:16 resume",
            "",
        ),
        (
            "part=tlc5916",
            "f:ff resume resume enter enter sense c:8 sense c:7 resume",
            "",
        ),
        ("part=tlc5916", "f:ff enter f:7f oe=0 5000 oe=1 resume", ""),
        (
            "part=tlc5916",
            "f:ff enter f:7f resume enter oe=0 5000 oe=1 resume",
            "detect-clocks:1",
        ),
        (
            "part=tlc5916",
            "f:ff enter sense c:6 resume",
            "detect-unread:1",
        ),
        (
            "part=tlc5916",
            "f:ff enter sense c:8 oe=0 2000 c:2 oe=1 c:8 oe=0 600 oe=1 resume",
            "detect-clocks:1",
        ),
        (
            "part=tlc5916",
            "f:ff c:6 oe=0 600 c:1 oe=1 c:1 latch",
            "stray-resume:1",
        ),
        (
            "part=tlc5916",
            "f:ff enter f:ff c:7 latch resume",
            "frame-short:1",
        ),
    ]);
}

#[test]
fn waking_up() {
    assert_findings(&[
        (
            "part=stp16dps05",
            "f:0001 oe=0 200 oe=1 100 oe=0 200 oe=1 1000 oe=0 200 oe=1",
            "wake-up:2",
        ),
        ("part=stp16dps05", "f:0001 f:0002 oe=0 200 oe=1", ""),
        ("part=stp16dps05", "f:0000 oe=0 200 oe=1", ""),
        (
            "part=stp16dps05 chain=2",
            "f:00000001 f:00010001 oe=0 200 oe=1",
            "wake-up:1",
        ),
        (
            "part=stp16dps05",
            "f:0000 c:15 sdi=1 le=1 c:1 oe=0 200 oe=1 50 le=0",
            "wake-up:1",
        ),
        ("part=stp16dps05 rate=1GHz", "f:0001 oe=0 200 oe=1", ""),
        ("part=stp16dp05", "f:0001 oe=0 200 oe=1", ""),
    ]);
}

#[test]
fn many_findings_are_one_entry_with_the_first_and_the_worst() {
    let pulses: String = (0..40)
        .map(|n| {
            format!(
                "oe=0 {} oe=1 100 ",
                if n == 30 || n == 35 { 20 } else { 50 }
            )
        })
        .collect();
    let (outcome, _) = run("", &format!("f:0000 {pulses}"));
    let [found] = &outcome.findings[..] else {
        panic!()
    };
    assert_eq!(
        (found.count, found.instances.len(), found.worst),
        (40, 17, 16)
    );
    assert_eq!(
        (found.instances[0].time, found.instances[16].time),
        (Time::from_ns(1800), Time::from_ns(6270))
    );
    assert_eq!(
        found.instances[16].message,
        "OE is low for 20 ns; the minimum is 100 ns"
    );
    assert!([0, 16].iter().all(|&at| {
        found.instances[at]
            .excerpt
            .as_ref()
            .unwrap()
            .steps
            .iter()
            .any(|step| step.time() == found.instances[at].time)
    }));
}

#[test]
fn the_distribution_keeps_each_interval_on_its_side_of_the_limit() {
    let pulses: String = [50.0, 99.999, 100.0, 100.0, 100.001, 400.0]
        .map(|ns| format!("oe=0 {ns} oe=1 100 "))
        .concat();
    let (outcome, _) = run("detail", &format!("f:0000 {pulses}"));
    let bars = outcome
        .margins
        .iter()
        .find(|margin| margin.limit == Limit::OeLow)
        .unwrap()
        .distribution();
    let sides: Vec<_> = bars
        .iter()
        .map(|&(time, count)| (time >= Time::from_ns(100), count))
        .collect();
    assert_eq!(
        (bars[0].0, sides),
        (
            Time::from_ns(50),
            vec![(false, 1), (false, 1), (true, 3), (true, 1)]
        )
    );
}

#[test]
fn levels_and_waivers() {
    let vcd = wave::vcd("f:0000 c:17 latch oe=0 50 oe=1 1000 oe=0 50 oe=1");
    let with = |change: &dyn Fn(&mut ledscope_check::Options)| {
        let (open, mut options) = settings("");
        change(&mut options);
        let (outcome, _) = run_with(&vcd, (open, options)).unwrap();
        (
            outcome.count(Severity::Error),
            outcome.count(Severity::Warning),
            outcome.verdict(),
        )
    };
    assert_eq!(with(&|_| {}), (2, 1, Verdict::Fail));
    assert_eq!(
        with(&|options| options.deny_warnings = true),
        (3, 0, Verdict::Fail)
    );
    assert_eq!(
        with(&|options| options.levels = [(Rule::OeWidth, RuleLevel::Allow)].into()),
        (0, 1, Verdict::Pass)
    );
    assert_eq!(
        with(&|options| options.levels = [
            (Rule::OeWidth, RuleLevel::Warn),
            (Rule::FrameLong, RuleLevel::Deny)
        ]
        .into()),
        (1, 2, Verdict::Fail)
    );
    assert_eq!(
        with(&|options| options.waivers = vec![Waiver::new(
            Rule::OeWidth,
            Time::ZERO..=Time::from_ns(3550),
            "start-up"
        )]),
        (1, 1, Verdict::Fail)
    );
}

#[test]
fn rules_that_cannot_run_are_named() {
    let unchecked = |options| {
        run(options, "sdo=x f:0000")
            .0
            .unchecked
            .iter()
            .map(|(rule, why)| format!("{rule}: {why}"))
            .collect::<Vec<_>>()
    };
    assert!(unchecked("").is_empty());
    assert_eq!(
        unchecked("sdo=none"),
        [
            "sdo-delay: no SDO",
            "sdo-mismatch: no SDO",
            "led-fault: no SDO",
            "detect-unknown: no SDO"
        ]
    );
    assert_eq!(
        unchecked("part=74hc595 oe=none"),
        [
            "oe-width: the 74HC595 datasheet gives no limit",
            "unlatched-enable: no OE",
            "never-lit: no OE"
        ]
    );
    assert_eq!(
        unchecked("part=mbi5026"),
        ["sdo-delay: the MBI5026 datasheet gives only a typical figure"]
    );
    assert_eq!(unchecked("oe=none").len(), 15);
    assert!(unchecked("blanking=1us").contains(&"blanking: no row lines".into()));
}

#[test]
fn a_frame_that_needs_a_keys_clocks_gets_a_note() {
    let notes = |script| crate::run("part=tlc5916 chain=1", script).0.notes.concat();
    assert_eq!(
        notes("f:ff enter c:6 latch resume"),
        "1 LE pulse, first at 3.1 µs, came fewer than 8 clocks after a key, and latched bits from before it"
    );
    assert_eq!(notes("f:ff enter c:7 latch resume latch"), "");
}
