//! What a sampled trace proves, and what it leaves open.

use ledscope_check::Verdict;

use crate::{assert_findings, findings, run, run_with, settings, wave};

#[test]
fn a_measurement_is_known_to_one_sample() {
    assert_findings(&[
        ("rate=200MHz", "f:0000 oe=0 95 oe=1", "oe-width:1"),
        ("rate=200MHz", "f:0000 oe=0 95.001 oe=1", "oe-width?:1"),
        ("rate=200MHz", "f:0000 oe=0 104.999 oe=1", "oe-width?:1"),
        ("rate=200MHz", "f:0000 oe=0 105 oe=1", ""),
        (
            "rate=200MHz",
            "sdo=0 c:15 50 clk=1 27 sdo=1 23 clk=0 latch",
            "",
        ),
        (
            "rate=200MHz",
            "sdo=0 c:15 50 clk=1 36.999 sdo=1 13 clk=0 latch",
            "sdo-delay?:1",
        ),
        (
            "rate=200MHz",
            "sdo=0 c:15 50 clk=1 37 sdo=1 13 clk=0 latch",
            "sdo-delay:1",
        ),
        ("rate=200MHz", "oe=0 f:0000", ""),
    ]);
}

#[test]
fn rounded_times_count_as_whole_samples() {
    // The limit is 100 ns, and the file rounds each time to 1 ns, either way.
    for mhz in [24, 33, 120, 135, 151, 159, 290, 400u32] {
        for samples in mhz / 10 - 1..=mhz / 10 + 2 {
            let wanted = match ((samples + 1) * 10 <= mhz, (samples - 1) * 10 >= mhz) {
                (true, _) => "oe-width:1",
                (_, true) => "",
                _ => "oe-width?:1",
            };
            for ns in [samples * 1000 / mhz, (samples * 1000).div_ceil(mhz)] {
                let vcd = wave::vcd(&format!("200 clk=1 200 le=1 200 le=0 200 oe=0 {ns} oe=1"))
                    .replace("1ps", "1ns")
                    .replace("000\n", "\n");
                let (outcome, _) = run_with(&vcd, settings(&format!("rate={mhz}MHz"))).unwrap();
                assert_eq!(findings(&outcome), wanted, "{ns} ns at {mhz} MHz");
            }
        }
    }
}

#[test]
fn two_edges_in_one_sample() {
    let sdi = "c:15 50 clk=1 sdi=1 50 clk=0 latch";
    assert_findings(&[
        ("rate=100MHz", sdi, "sdi-setup?:1 sdi-hold?:1"),
        ("rate=200MHz", sdi, "sdi-setup:1 sdi-hold?:1"),
        ("rate=200MHz part=74hc595 chain=2", sdi, "sdi-setup?:1"),
        (
            "rate=200MHz",
            "c:15 50 clk=1 sdi=1 5 sdi=0 45 clk=0 latch",
            "sdi-setup:1 sdi-hold?:2",
        ),
        (
            "rate=1GHz",
            "c:15 50 clk=1 le=1 50 clk=0 le=0",
            "le-setup?:1",
        ),
        (
            "rate=100MHz",
            "c:16 le=1 50 clk=1 le=0 50 clk=0",
            "le-race:1",
        ),
        (
            "rate=50MHz",
            "c:16 le=1 50 clk=1 le=0 50 clk=0",
            "le-race?:1",
        ),
        (
            "rate=100MHz part=tlc5926",
            "c:16 le=1 50 clk=1 le=0 50 clk=0",
            "le-setup:1 le-hold?:1",
        ),
        (
            "rate=100MHz",
            "sdo=0 c:15 50 clk=1 sdo=1 50 clk=0 latch",
            "sdo-delay?:1",
        ),
        (
            "rate=50MHz",
            "f:0000 c:15 le=1 50 clk=1 le=0 50 clk=0 c:16 latch",
            "frame-short?:1 frame-long?:1 le-race?:1",
        ),
        (
            "rate=50MHz",
            "f:0000 c:14 le=1 50 clk=1 le=0 50 clk=0 c:17 latch",
            "frame-short:1 frame-long:1 le-race?:1",
        ),
        (
            "rate=50MHz",
            "c:16 le=1 50 clk=1 le=0 50 clk=0 latch",
            "frame-short?:1 le-race?:1",
        ),
        (
            "rate=100MHz",
            "f:0000 c:15 le=1 50 clk=1 oe=0 50 clk=0 le=0",
            "transparent-latch?:1",
        ),
        (
            "rate=100MHz",
            "f:0000 oe=0 c:15 le=1 c:1 le=0",
            "transparent-latch:1",
        ),
        (
            "rate=100MHz row=row",
            "row=0 f:0000 oe=0 200 oe=1 row=1",
            "ghost-row?:1",
        ),
        (
            "rate=100MHz",
            "f:0000 enter f:ffff oe=0 c:2 2000 clk=1 oe=1 50 clk=0 c:16 resume",
            "detect-clocks?:1 detect-time?:1",
        ),
        (
            "rate=100MHz",
            "f:0000 enter f:ffff oe=0 c:3 100 clk=1 oe=1 50 clk=0 c:16 resume",
            "detect-time:1",
        ),
        (
            "rate=100MHz",
            "f:0000 enter f:ffff 50 oe=0 clk=1 50 clk=0 2000 c:2 oe=1 c:16 resume",
            "detect-clocks?:1",
        ),
    ]);
}

#[test]
fn a_mismatch_on_a_doubtful_bit_is_inconclusive() {
    let doubtful = "50 clk=1 sdi=1 50 clk=0 sdi=0 c:15 latch";
    assert_findings(&[
        (
            "rate=100MHz",
            &format!("{doubtful} r:01"),
            "sdo-mismatch:1 sdi-setup?:1 sdi-hold?:1 sdo-mismatch?:1",
        ),
        (
            "rate=100MHz expect=0000",
            doubtful,
            "sdi-setup?:1 sdi-hold?:1 frame-mismatch?:1",
        ),
        (
            "rate=100MHz expect=0001",
            doubtful,
            "frame-mismatch:1 sdi-setup?:1 sdi-hold?:1",
        ),
        (
            "rate=200MHz",
            "f:8000 sdo=1 50 clk=1 20 clk=0 20 clk=1 20 clk=0",
            "sdo-mismatch?:1",
        ),
    ]);
}

#[test]
fn inconclusive_is_neither_a_pass_nor_a_failure() {
    let (outcome, _) = run("rate=50MHz", "f:0000 oe=0 110 oe=1");
    assert_eq!(
        (
            outcome.verdict(),
            outcome.findings[0].deciding_rate.unwrap().to_string()
        ),
        (Verdict::Inconclusive, "200 MHz".into())
    );
    let (open, mut options) = settings("rate=50MHz");
    options.deny_inconclusive = true;
    assert_eq!(
        run_with(&wave::vcd("f:0000 oe=0 110 oe=1"), (open, options))
            .unwrap()
            .0
            .verdict(),
        Verdict::Fail
    );
}

#[test]
fn spikes_get_a_hint() {
    let (outcome, _) = run("rate=100MHz", "f:0000 50 clk=1 10 clk=0 50 f:0000");
    assert_eq!(
        outcome.notes,
        ["CLK has 1 spike of one sample; if that is noise, --deglitch 15ns drops it"]
    );
    assert!(run("rate=20MHz", "f:0000").0.notes[0].contains("others may have been missed"));
    assert!(run("rate=100MHz", "f:0000").0.notes.is_empty());
}
