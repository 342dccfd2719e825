//! Findings name their cause where it can be recognised.

use ledscope_check::Rule;

use crate::run;

#[test]
fn causes() {
    let frames = "f:a5c3 f:1e6b f:93d0 f:77a1";
    // SDO shows each bit after `delay` clocks.
    let echoed = |delay: usize, flip: u64| -> String {
        let bit = |at: usize| 0xa5c3_1e6b_93d0_77a1u64 >> (63 - at % 64) & 1;
        (0..128usize)
            .map(|at| {
                format!(
                    "sdi={} r:{} {}",
                    bit(at),
                    at.checked_sub(delay)
                        .map_or("x".into(), |at| (bit(at) ^ flip).to_string()),
                    if at % 16 == 15 { "latch " } else { "" }
                )
            })
            .collect()
    };
    for (options, script, rule, cause) in [
        (
            "clk=!clk",
            frames.into(),
            Rule::SdiHold,
            "the SPI mode is wrong",
        ),
        (
            "clk=le le=clk",
            frames.into(),
            Rule::FrameShort,
            "LE moves far more often than CLK",
        ),
        (
            "clk=sdi sdi=clk",
            frames.into(),
            Rule::FrameShort,
            "SDI moves more often than CLK",
        ),
        (
            "le=sdi sdi=le",
            frames.into(),
            Rule::FrameShort,
            "LE moves like data",
        ),
        (
            "le=!le",
            format!("oe=0 {frames}"),
            Rule::TransparentLatch,
            "may be inverted",
        ),
        (
            "chain=2",
            frames.into(),
            Rule::FrameShort,
            "LE pulses after every chip",
        ),
        (
            "",
            "f:00000000 f:00000000 f:00000000".into(),
            Rule::FrameLong,
            "fits --chain 2",
        ),
        ("", "c:15 latch ".repeat(4), Rule::FrameShort, "off by one"),
        ("", "c:20 latch ".repeat(4), Rule::FrameLong, "--bits 20"),
        (
            "",
            "20 clk=1 10 clk=0 ".repeat(16) + "latch",
            Rule::ClkPeriod,
            "runs at 33.33 MHz, and the limit is 30 MHz",
        ),
        ("", echoed(32, 0), Rule::SdoMismatch, "use --chain 2"),
        ("chain=2", echoed(16, 0), Rule::SdoMismatch, "--sdo-after 1"),
        (
            "",
            echoed(15, 0),
            Rule::SdoMismatch,
            "a register of 15 bits",
        ),
        ("", echoed(16, 1), Rule::SdoMismatch, "the inverse"),
        (
            "sdi=sdo sdo=sdi",
            echoed(16, 0),
            Rule::SdoMismatch,
            "the two are swapped",
        ),
        (
            "",
            format!("sdo=0 {frames}"),
            Rule::SdoMismatch,
            "never moves",
        ),
        (
            "readout=early",
            "sdi=1 enter f:ffff sense r:00000000000000000".into(),
            Rule::SdoMismatch,
            "--readout late",
        ),
    ] {
        let (outcome, _) = run(options, &script);
        let found = outcome
            .findings
            .iter()
            .find(|finding| finding.rule == rule)
            .and_then(|finding| finding.cause.clone());
        assert!(
            found.as_ref().is_some_and(|found| found.contains(cause)),
            "{options} {rule}: {found:?}"
        );
    }
}

fn cause_of(options: &str, script: &str, rule: Rule) -> Option<String> {
    let (outcome, _) = run(options, script);
    let finding = outcome.findings.iter().find(|found| found.rule == rule);
    let finding = finding.unwrap_or_else(|| panic!("{options}: no {rule}"));
    finding.cause.clone()
}

/// Four frames at 1 MHz, on a grid of 40 ns. SDI changes `delay` ns after each rising edge.
fn driven_after_rising_edge(data: u64, delay: u32) -> String {
    let clock = |at: u32| {
        let latch = if at % 16 == 15 {
            "200 le=1 200 le=0"
        } else {
            ""
        };
        let next = data >> (63 - at) & 1;
        format!(
            "520 clk=1 {delay} sdi={next} {} clk=0 {latch} ",
            480 - delay
        )
    };
    "20 ".to_owned() + &(0..64).map(clock).collect::<String>()
}

#[test]
fn the_wrong_clock_phase_is_named_in_captures_and_on_sparse_data() {
    let busy = 0xa5c3_1e6b_93d0_77a1;
    let sparse = 0x0100_0200_0400_0800;
    for (options, data, delay, rule) in [
        ("rate=25MHz", busy, 0, Rule::SdiSetup),
        ("rate=25MHz", sparse, 0, Rule::SdiSetup),
        ("", sparse, 0, Rule::SdiHold),
        ("", busy, 2, Rule::SdiHold),
    ] {
        let cause = cause_of(options, &driven_after_rising_edge(data, delay), rule);
        assert!(
            cause.is_some_and(|cause| cause.contains("clock phase")),
            "{options} {delay}"
        );
    }
    // A whole sample later, the hold time may well be met.
    let late = driven_after_rising_edge(busy, 40);
    assert_eq!(cause_of("rate=25MHz", &late, Rule::SdiHold), None);
}

#[test]
fn a_capture_gives_the_rate_of_a_clock_that_is_too_fast() {
    let script = "20 clk=1 10 clk=0 ".repeat(16) + "latch";
    let cause = cause_of("rate=100MHz", &script, Rule::ClkPeriod).unwrap();
    assert!(cause.contains("about 33.3 MHz"), "{cause}");
}

#[test]
fn an_inverted_oe_is_told_from_one_that_never_blanks() {
    let rows = |between: &str| -> String {
        let row = |row| {
            format!(
                "s:a5c3 oe=0 200 row={} 200 latch 200 {between} 1000 ",
                row % 2
            )
        };
        "row=0 ".to_owned() + &(0..6).map(row).collect::<String>()
    };
    for rule in [Rule::GhostRow, Rule::GhostLatch] {
        let cause = cause_of("row=row", &rows("oe=1"), rule);
        assert!(cause.is_some_and(|cause| cause.contains("looks inverted")));
        assert_eq!(cause_of("row=row", &rows(""), rule), None);
    }
}

#[test]
fn frames_that_are_late_by_any_number_of_bits() {
    let data = 0xa5c3_1e6b_93d0_77a1_u64;
    let frames = |data: u64, form: &dyn Fn(u64) -> String| -> String {
        (0..4)
            .map(|frame| form(data >> (48 - 16 * frame) & 0xffff))
            .collect()
    };
    let expect = format!("expect={}", frames(data, &|frame| format!("{frame:04x}/")));
    let cause = |sent: u64| {
        let script = frames(sent, &|frame| format!("f:{frame:04x} "));
        cause_of(&expect, &script, Rule::FrameMismatch).unwrap_or_default()
    };
    for late in (2..16).chain(17..32) {
        let said = cause(data >> late);
        assert!(
            said.ends_with(&format!("comes {late} clocks late")),
            "{late}: {said}"
        );
    }
    assert!(cause(data >> 16).contains("1 frame late"));
    assert!(cause(data << 5).ends_with("5 clocks early"));
    assert_eq!(cause(0x1234_5678_9abc_def0), "");
    assert_eq!(cause(data ^ 0x10), "");
}

#[test]
fn pins_are_not_called_swapped_unless_that_would_give_frames() {
    let walk = |at: u32| format!("sdi={} c:1 latch ", u8::from(at.is_multiple_of(16)));
    let running_light: String = (0..96).map(walk).collect();
    let cause = cause_of("", &running_light, Rule::FrameShort).unwrap();
    assert!(cause.contains("after every clock"), "{cause}");
    for dead_clock in ["latch 100 ", "sdi=1 100 sdi=0 100 "] {
        let script = dead_clock.repeat(32) + "latch";
        assert_eq!(cause_of("", &script, Rule::NoActivity), None);
    }
}
