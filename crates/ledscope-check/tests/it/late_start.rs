//! Traces that begin in the middle of something, and frames that say nothing.

use crate::{assert_findings, findings, run_with, settings, wave};

/// Wherever the trace is entered before `last_start` ns, it has no finding.
fn assert_clean_from_anywhere(options: &str, script: &str, last_start: usize) {
    let vcd = wave::vcd(script);
    // Edges lie on a grid of 50 ns, so this starts between each two. Naming the pins saves their search.
    let options = format!("clk=clk sdi=sdi le=le oe=oe {options}");
    for from in (5..last_start).step_by(50) {
        let (outcome, _) = run_with(&vcd, settings(&format!("{options} from={from}ns"))).unwrap();
        assert_eq!(findings(&outcome), "", "{options} from {from} ns");
    }
}

#[test]
fn a_start_inside_a_frame_a_key_or_a_detection_is_no_finding() {
    // SDO shows a result of ones, which a model that missed the key does not expect after zeros.
    let read = "sdi=0 r:11111111111111111";
    let frames = "f:1234 show f:5678 show";
    let st = format!("sdo=x {frames} enter f:ffff sdi=0 sense {read} resume {frames}");
    assert_clean_from_anywhere("", &st, 17_500);
    let ti =
        format!("sdo=x f:ffff show enter 50 sdi=0 sense r:1111111111111111 resume 50 {frames}");
    assert_clean_from_anywhere("part=tlc5926", &ti.replace("f:5678", "50 f:5678"), 11_000);
    let slow = "f:12 show enter f:ff oe=0 c:14 oe=1 c:8 resume";
    assert_clean_from_anywhere("part=stp08dp05", slow, 5_200);
    let configured = format!("f:ffff show enter 50 f:00ff 50 resume 50 {frames}");
    assert_clean_from_anywhere("part=tlc5926", &configured, 8_500);
}

#[test]
fn a_start_inside_a_latch_shortens_no_dark_time() {
    let script = "row=0 c:16 le=1 300 le=0 oe=0 500 oe=1 400 f:0001";
    assert_clean_from_anywhere("row=row blanking=300ns", script, 2500);
}

#[test]
fn the_frame_that_a_start_cuts_need_not_be_expected() {
    let script = "f:1111 f:2222 f:3333";
    for expected in ["1111/2222/3333", "2222/3333"] {
        let vcd = wave::vcd(script);
        for from in (200..1650).step_by(100) {
            let options = settings(&format!("expect={expected} from={from}ns"));
            assert_eq!(
                findings(&run_with(&vcd, options).unwrap().0),
                "",
                "{from} ns"
            );
        }
    }
    assert_findings(&[
        (
            "from=900ns expect=1112/2222/3333",
            script,
            "frame-mismatch:1",
        ),
        ("from=900ns expect=3333", script, "frame-mismatch:1"),
        ("from=50ns expect=2222/3333", script, "frame-mismatch:1"),
    ]);
}

#[test]
fn a_resume_key_takes_back_only_what_a_detection_explains() {
    assert_findings(&[
        ("from=1ns", "f:0000 c:17 latch resume", ""),
        (
            "from=1ns",
            "f:0000 c:17 latch f:0000 resume",
            "frame-long:1",
        ),
        ("from=1ns", "f:0000 c:17 latch enter resume", "frame-long:1"),
        ("", "f:0000 c:17 latch resume", "frame-long:1"),
    ]);
}

#[test]
fn a_blank_frame_meets_only_a_line_of_x() {
    let select = "raw clk=0 sdi=0 oe=1 le=1 100 le=0 s:1111 le=1 100 le=0 s:2222 le=1 100";
    assert_findings(&[
        ("expect=1111/2222", select, ""),
        ("expect=xxxx/1111/2222", select, ""),
        ("expect=xxxx/2222", select, ""),
        ("expect=beef/1111/2222", select, "frame-mismatch:1"),
        ("expect=xxx0/1111/2222", select, "frame-mismatch:1"),
        ("expect=xxxx/xxxx/1111/2222", select, "frame-mismatch:1"),
        ("expect=1111/2222 rate=1GHz", select, ""),
        (
            "expect=beef/1111/2222 rate=1GHz",
            select,
            "frame-mismatch:1",
        ),
        ("expect=1111/2222 fold", select, ""),
    ]);
}

#[test]
fn an_expected_bit_that_meets_an_unknown_one_is_inconclusive() {
    assert_findings(&[
        ("expect=1234", "f:234", "frame-mismatch?:1"),
        ("expect=x234", "f:234", ""),
        ("expect=1234 rate=1GHz", "f:234", ""),
        (
            "expect=0000/1234 from=1ns",
            "f:0000 f:x234",
            "unknown-level:4 frame-mismatch?:1",
        ),
    ]);
}
