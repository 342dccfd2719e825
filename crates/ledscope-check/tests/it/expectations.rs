//! `--expect`.

use ledscope_check::Expectation;

use crate::{assert_findings, run, run_with, settings, wave};

#[test]
fn each_wrong_missing_or_extra_frame_is_one_finding() {
    let script = "f:1111 f:2222 f:3333 f:4444";
    assert_findings(&[
        ("expect=1111/2222/3333/4444", script, ""),
        ("expect=0x1111/22_22/#c/X3x3#c//0X4444", script, ""),
        (
            "expect=1111/2222/9999/3333/4444",
            script,
            "frame-mismatch:1",
        ),
        ("expect=2222/3333/4444", script, "frame-mismatch:1"),
        (
            "expect=1111/2223/3333/4444/5555",
            script,
            "frame-mismatch:2",
        ),
        ("expect=11111/2222/3333/4444", script, "frame-mismatch:1"),
        ("expect=0x12/ff", "f:0f12 f:00ff", "frame-mismatch:1"),
        ("expect=0x12", "f:0f12", "frame-mismatch:1"),
        ("expect=0_x12/0xxx/0xx5", "f:0f12 f:0fff f:0ff5", ""),
        ("expect=0x12/0xff", "f:0f12 f:00ff", "frame-mismatch:1"),
        (
            "expect=1111/2222",
            "f:1111 f:1111 f:2222 f:2222",
            "frame-mismatch:2",
        ),
        ("expect=1111/2222/2222 fold", "f:1111 f:1111 f:2222", ""),
        (
            "expect=1111/2222 fold",
            "f:1111 f:2222 f:1111",
            "frame-mismatch:1",
        ),
        ("expect=123x/123x/123x fold", "f:1234 f:1235 f:1236", ""),
        ("expect=123x/123x/123x fold", "f:1234", ""),
        ("expect=xxxx/1234/5678 fold", "f:1234 f:1234 f:5678", ""),
        (
            "expect=1234/xxxx/123x fold",
            "f:1234 f:1234",
            "frame-mismatch:1",
        ),
        ("expect=1234/xxxx fold", "f:1234", "frame-mismatch:1"),
        (
            "expect=1234/555x/555x fold",
            "f:1234 f:1234",
            "frame-mismatch:2",
        ),
        ("expect=123x/123x", "f:1234", "frame-mismatch:1"),
        ("expect=1234", "f:34", "frame-mismatch?:1"),
        ("expect=1234 from=1ns", "f:34", ""),
        ("expect=1111,ffff sdi=sdi sdi=sdi2", "sdi2=1 f:1111", ""),
    ]);
}

#[test]
fn messages_name_the_frame_the_line_and_the_channel() {
    let (outcome, _) = run(
        "chain=2 expect=00040000/11111111/22222222/33333333",
        "f:00000000 f:11111111 f:33333333",
    );
    let messages: Vec<_> = outcome.findings[0]
        .instances
        .iter()
        .map(|instance| instance.message.as_str())
        .collect();
    assert_eq!(
        messages[0],
        "frame 0 is 00000000, expected 00040000 (e:1): chip 1 OUT2 should be on"
    );
    assert_eq!(messages.len(), 2);
    let (outcome, _) = run("expect=1111/2222/3333", "f:1111 f:3333");
    assert_eq!(
        outcome.findings[0].instances[0].message,
        "the expected frame 2222 (e:2) is missing"
    );
}

#[test]
fn the_channel_is_named_in_a_long_chain_with_lanes() {
    let zeros = "0".repeat(20);
    let options = format!(
        "chain=5 sdi=sdi sdi=sdi2 expect={zeros},0002{}",
        &zeros[4..]
    );
    let message = run(&options, &format!("sdi2=0 f:{zeros}"))
        .0
        .findings
        .remove(0)
        .instances
        .remove(0)
        .message;
    assert!(
        message.ends_with("chip 4 OUT1 in lane 1 should be on"),
        "{message}"
    );
}

#[test]
fn frames_beyond_those_that_are_held_still_count() {
    let vcd = wave::vcd(&format!("f:1234 {}", "50 latch ".repeat(100_100)));
    assert_eq!(
        run_with(&vcd, settings("expect=1234")).unwrap().0.findings[0].count,
        100_100
    );
}

#[test]
fn bits_that_were_never_sent_are_pointed_out() {
    let notes = |options| run(options, "f:2222 f:3333").0.notes;
    assert_eq!(
        notes("chain=2 from=1ns expect=11112222/22223333"),
        ["--expect could not compare the unknown bits of 1 frame; `decode` shows them as x"]
    );
    assert!(notes("chain=2 expect=xxxx2222/22223333").is_empty());
    let (outcome, _) = run("expect=11112222", "f:2222");
    assert!(
        outcome.findings[0]
            .cause
            .as_ref()
            .unwrap()
            .contains("wider than the chain")
    );
}

#[test]
fn reorderings_are_recognised() {
    for (sent, cause) in [
        ("1e6a2c48", "bit-reversed: "),
        ("2c481e6a", "bit-reversed within each chip"),
        ("56781234", "chip-reversed"),
        ("34127856", "byte-swapped within"),
        ("78563412", "byte-swapped as a whole"),
        ("edcba987", "inverted"),
        ("2468acf1", "one output too far"),
        ("891a2b3c", "one output short"),
        ("12345678 f:12345678", "--fold-repeats"),
    ] {
        let (outcome, _) = run("chain=2 expect=12345678", &format!("f:{sent}"));
        assert!(
            outcome.findings[0].cause.as_ref().unwrap().contains(cause),
            "{sent}: {:?}",
            outcome.findings[0].cause
        );
    }
    assert_eq!(
        run("chain=2 expect=12345678", "f:12345679").0.findings[0].cause,
        None
    );
    assert_eq!(
        run("chain=1 expect=1235/1111", "c:1 latch f:1111")
            .0
            .findings[0]
            .cause,
        None
    );
}

#[test]
fn mistakes_have_a_line_and_column() {
    assert!(
        Expectation::parse("e", "1234\n  12g4\n")
            .unwrap_err()
            .to_string()
            .starts_with("e:2:5: `g` is not a hexadecimal digit or x\n")
    );
    assert_eq!(
        Expectation::parse("e", "# nothing\n")
            .unwrap_err()
            .to_string(),
        "e: there is no frame in this file"
    );
    let error = run_with(&wave::vcd("f:0000"), settings("expect=0f00/0x12")).unwrap_err();
    assert!(
        error
            .to_string()
            .starts_with("e:2:1: this has two readings; write 0x0012 for a number, or 0_x12")
    );
    let error = run_with(&wave::vcd("f:0000"), settings("expect=0000/0000,0000")).unwrap_err();
    assert!(
        error
            .to_string()
            .starts_with("e:2:1: this line has 2 values, but the bus has 1 lane")
    );
}
