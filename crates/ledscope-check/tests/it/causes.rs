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
