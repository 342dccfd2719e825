//! Gaps, cut-off files and clocks that are too fast for the sample rate.

use ledscope_check::{Doubt, Limit, Rule, RuleLevel, RuleStatus, Verdict};

use crate::{assert_findings, findings, run, run_with, settings, wave};

const GAP: &str = "50 gap 5000 clk=0 sdi=0 le=0 oe=1";

#[test]
fn a_gap_makes_the_result_inconclusive() {
    let script = format!("f:1111 {GAP} f:3333");
    let (outcome, _) = run("", &script);
    assert_eq!(outcome.verdict(), Verdict::Inconclusive);
    assert_eq!(outcome.findings[0].doubt, Some(Doubt::LostSamples));
    assert_eq!(
        outcome.rules[Rule::UnknownLit as usize].status,
        RuleStatus::CouldNotRun
    );

    for (level, verdict) in [
        (RuleLevel::Allow, Verdict::Pass),
        (RuleLevel::Deny, Verdict::Fail),
    ] {
        let (open, mut options) = settings("");
        options.levels.insert(Rule::LostSamples, level);
        assert_eq!(
            run_with(&wave::vcd(&script), (open, options))
                .unwrap()
                .0
                .verdict(),
            verdict
        );
    }
    let (open, mut options) = settings("");
    options.deny_warnings = true;
    let (outcome, _) = run_with(&wave::vcd(&script), (open, options)).unwrap();
    assert_eq!(outcome.verdict(), Verdict::Inconclusive);
}

#[test]
fn a_dump_that_stops_with_the_run_has_lost_nothing() {
    let (changes, _) = wave::changes("f:1111 50 gap");
    let stop = changes.last().unwrap().0;
    for (end, wanted) in [(stop, ""), (stop + 1, "lost-samples?:1")] {
        let (outcome, _) = run_with(&wave::write(&changes, end), settings("")).unwrap();
        assert_eq!(findings(&outcome), wanted);
    }
}

#[test]
fn only_what_a_gap_could_explain_is_in_doubt() {
    let script = &format!("f:1111 f:2222 {GAP} f:5555");
    assert_findings(&[
        (
            "expect=1111/2222/3333/4444/5555",
            script,
            "frame-mismatch?:2 lost-samples?:1",
        ),
        (
            "expect=1111/9999/2222/5555",
            script,
            "frame-mismatch:1 lost-samples?:1",
        ),
        (
            "expect=1111/2222/5556",
            script,
            "frame-mismatch:1 lost-samples?:1",
        ),
        (
            "expect=1111/2222",
            script,
            "frame-mismatch:1 lost-samples?:1",
        ),
        ("must-light", script, "never-lit?:1 lost-samples?:1"),
        (
            "",
            &format!("{script} c:15 latch {GAP}"),
            "frame-short:1 lost-samples?:2",
        ),
    ]);
}

#[test]
fn what_a_cut_off_file_lacks_is_in_doubt() {
    for (options, script, wanted) in [
        ("", "f:1111", "lost-samples?:1"),
        (
            "expect=1111/2222",
            "f:1111",
            "frame-mismatch?:1 lost-samples?:1",
        ),
        (
            "expect=2222/1111",
            "f:1111",
            "frame-mismatch:1 lost-samples?:1",
        ),
        ("", "f:0000 enter", "detect-unfinished?:1 lost-samples?:1"),
        (
            "expect=1111/2222",
            "f:1111 s:22 le=1 s:2",
            "frame-mismatch?:1 lost-samples?:1",
        ),
        (
            "must-light",
            "f:1111 c:40",
            "never-lit?:1 unlatched-data?:1 lost-samples?:1",
        ),
        ("", "f:1111 c:15 latch", "frame-short:1 lost-samples?:1"),
    ] {
        let cut = wave::vcd(script) + "b1";
        let (outcome, _) = run_with(&cut, settings(options)).unwrap();
        assert_eq!(findings(&outcome), wanted, "{options}: {script}");
    }
}

/// Legal frames at a clock of `megahertz`, as a 25 MHz analyzer sees them.
fn capture(megahertz: f64, clocks: usize, options: &str) -> ledscope_check::Outcome {
    let half = 500.0 / megahertz;
    let bits = [1, 0, 1, 1, 0, 1, 0, 0, 1, 0, 1, 0, 1, 1, 0, 0]
        .iter()
        .cycle()
        .take(clocks);
    let frame: String = bits
        .map(|bit| format!("sdi={bit} {half} clk=1 {half} clk=0 "))
        .collect();
    let (changes, end) = wave::changes(&format!("{frame} 207 le=1 200 le=0 show ").repeat(8));
    let next_sample = |time: i64| (time as u64).next_multiple_of(40_000) as i64;
    let sampled: Vec<_> = changes
        .iter()
        .map(|&(time, pin, level)| (next_sample(time), pin, level))
        .collect();
    let vcd = wave::write(&sampled, next_sample(end));
    run_with(&vcd, settings(&format!("rate=25MHz {options}")))
        .unwrap()
        .0
}

#[test]
fn no_legal_clock_fails_for_being_too_fast_to_sample() {
    for tenths in (40..=200).step_by(3) {
        let megahertz = f64::from(tenths) / 10.0;
        for chain in ["chain=2", "chain=auto"] {
            let outcome = capture(megahertz, 32, chain);
            let found = findings(&outcome);
            let is_proven = |finding: &&str| !finding.is_empty() && !finding.contains('?');
            assert_eq!(
                found.split(' ').find(is_proven),
                None,
                "{megahertz} MHz, {chain}: {found}"
            );
            assert!(
                megahertz < 13.0 || found.contains("lost-samples"),
                "{megahertz} MHz: {found}"
            );
        }
    }
}

#[test]
fn a_capture_that_has_every_clock_still_proves_its_faults() {
    let has = |outcome, finding| findings(&outcome).split(' ').any(|found| found == finding);
    assert!(has(capture(5.0, 15, ""), "frame-short:7"));
    assert!(has(capture(10.0, 15, ""), "frame-short?:7"));
    assert!(has(capture(10.0, 17, ""), "frame-long:7"));
    // Each frame has its 16 clocks, so none was lost.
    assert!(!findings(&capture(10.0, 16, "")).contains("lost-samples"));
    assert!(findings(&capture(10.0, 16, "expect=0000")).contains("frame-mismatch:"));
}

#[test]
fn a_fault_before_the_clock_speeds_up_stands() {
    let fast = "10 clk=1 10 clk=0 ".repeat(6);
    let frames = |script: &str| {
        let (outcome, _) = run("rate=100MHz part=74hc595 vdd=5", script);
        let short = outcome
            .findings
            .iter()
            .find(|found| found.rule == Rule::FrameShort);
        short.unwrap().doubt
    };
    assert_eq!(
        frames(&format!("f:00 c:7 latch 100 {fast} 100 latch")),
        None
    );
    assert_eq!(
        frames(&format!("f:00 f:00 100 {fast} 100 latch")),
        Some(Doubt::LostSamples)
    );
}

#[test]
fn a_margin_is_in_doubt_with_its_rule() {
    let fast = "10 clk=1 10 clk=0 ".repeat(6);
    let (outcome, _) = run("rate=100MHz", &format!("sdo=0 {fast} 500 sdo=1 latch"));
    let margin = outcome
        .margins
        .iter()
        .find(|margin| margin.limit == Limit::SdoRise);
    assert_eq!(margin.unwrap().verdict, Some(Verdict::Inconclusive));
}
