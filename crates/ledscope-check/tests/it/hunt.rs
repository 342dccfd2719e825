//! Bugs that a controller could have, and correct designs that look odd.
//!
//! docs/rules.md lists the kinds of bug that only `--expect` can find.

use ledscope_check::{Outcome, Severity};

use crate::run;

const WORDS: [&str; 5] = ["1234", "beef", "0f05", "c3a6", "8001"];

/// `pattern` once for each word. `@` is the word, and `@h` and `@l` are its two bytes.
fn each_word(pattern: &str) -> String {
    let frame = |word: &str| {
        pattern
            .replace("@h", &word[..2])
            .replace("@l", &word[2..])
            .replace('@', word)
    };
    WORDS.map(frame).join(" ")
}

fn bits(word: &str) -> String {
    format!("{:016b}", u16::from_str_radix(word, 16).unwrap())
}

/// `pattern` for each bit of each word, where `@` is the bit, and `after` at the end of each word.
fn each_bit(pattern: &str, after: &str) -> String {
    let frame = |word: &str| {
        let bit = |bit: char| pattern.replace('@', &bit.to_string()) + " ";
        bits(word).chars().map(bit).collect::<String>() + after
    };
    WORDS.map(frame).join(" ")
}

/// Each word, changed on its way out.
fn sent_as(change: fn(u16) -> u16) -> String {
    let frame = |word| {
        format!(
            "f:{:04x} show",
            change(u16::from_str_radix(word, 16).unwrap())
        )
    };
    WORDS.map(frame).join(" ")
}

fn rules_that_fired(outcome: &Outcome) -> String {
    let proven = outcome
        .findings
        .iter()
        .filter(|found| found.severity != Severity::Inconclusive);
    proven
        .map(|found| found.rule.name())
        .collect::<Vec<_>>()
        .join(" ")
}

/// Each row is a design, its settings, its script, and the rules that fire.
fn assert_rules(rows: &[(&str, &str, String, &str)]) {
    let mut wrong = Vec::new();
    for (design, options, script, wanted) in rows {
        let fired = rules_that_fired(&run(&format!("must-light {options}"), script).0);
        if fired != *wanted {
            wrong.push(format!("{design}: `{fired}`, not `{wanted}`"));
        }
    }
    assert!(wrong.is_empty(), "{wrong:#?}");
}

const RESET: &str = "raw clk=0 sdi=0 oe=1 le=1 200";
const READ: &str = "r:11111111111111111";

#[test]
#[rustfmt::skip]
fn dead_and_dark_displays_are_caught() {
    let good = each_word("f:@ show");
    assert_rules(&[
        ("LE is never driven", "", each_word("s:@"), "no-activity"),
        ("LE is high in reset, and dead after it", "", format!("{RESET} le=0 {}", each_word("s:@")), "no-activity unlatched-data"),
        ("the state machine loses its latch state", "", format!("{good} {}", each_word("s:@ show")), "unlatched-data"),
        ("the clock's gate never opens", "", each_word("sdi=1 800 sdi=0 800 latch"), "no-activity"),
        ("SDI is not connected", "", format!("raw clk=0 sdi=z le=0 oe=1 {}", each_word("c:16 latch")), "no-activity"),
        ("the second lane is not connected", "sdi=sdi sdi=sdi2", format!("sdi2=z {good}"), "no-activity unknown-lit"),
        ("the brightness resets to zero", "", each_word("f:@ 2000"), "never-lit"),
        ("OE is left to its pull-up", "", format!("oe=z {}", each_word("f:@ 2000")), "never-lit"),
        ("the blanking frame comes before the enable", "", each_word("f:@ f:0000 show"), "never-lit"),
        ("OE resets to 0", "", format!("oe=0 {}", each_word("f:@")), "unlatched-enable"),
        ("OE is inverted", "", format!("oe=0 {}", each_word("f:@ oe=1 2000 oe=0")), "unlatched-enable"),
        ("a latch in reset hides an early enable", "", format!("{RESET} le=0 50 oe=0 {}", each_word("f:@")), "unknown-lit"),
        ("the bit counter resets to 1", "", format!("c:15 latch show {good}"), "unknown-lit"),
        ("the frame buffer is shown before it is written", "", format!("raw clk=0 sdi=x le=0 oe=1 f:xxxx show {good}"), "unknown-lit"),
        ("a read runs past the frame buffer", "", format!("{good} f:12xx show"), "unknown-level unknown-lit"),
        ("two drivers fight over LE", "", format!("{good} le=x 50 le=0 {good}"), "unknown-level"),
    ]);
}

#[test]
#[rustfmt::skip]
fn misplaced_latches_are_caught() {
    let good = each_word("f:@ show");
    assert_rules(&[
        ("the bit counter ends one early", "", format!("{good} {}", each_word("c:15 latch show")), "frame-short"),
        ("the bit counter ends one late", "", each_word("s:@ c:1 latch show"), "frame-long"),
        ("LE pulses after every chip", "chain=2", each_word("f:@ 50 f:@ show"), "frame-short"),
        ("LE pulses after every byte", "", each_word("f:@h 50 f:@l show"), "frame-short"),
        ("the latch waits for an empty buffer, not an idle bus", "", format!("c:8 {}", each_word("s:@h latch s:@l show")), "latch-mid-burst"),
        ("LE is decoded one state early", "", format!("c:1 {}", each_word("c:15 latch b:1 show")), "latch-mid-burst"),
        ("LE has a pipeline stage that CLK lacks", "", format!("c:15 {}", each_word("b:1 latch c:15 show")), "latch-mid-burst"),
        ("a decoder glitches LE in mid-frame", "", format!("{good} s:12 le=1 2 le=0 s:34 latch"), "le-width frame-short"),
        ("a restart drops half a frame", "", format!("{good} s:12 500 {good}"), "frame-long"),
        ("LE is inverted", "", format!("f:0000 oe=0 {}", each_word("50 le=1 s:@ le=0")), "transparent-latch"),
        ("LE rises with the last clock", "", each_word("c:15 sdi=1 50 clk=1 le=1 50 clk=0 le=0 show"), "le-setup"),
        ("the next frame starts as LE falls", "", format!("{good} c:16 latch 2 clk=1 50 clk=0 c:15 latch"), "le-race"),
        ("LE lasts one cycle of a 200 MHz clock", "", each_word("s:@ le=1 5 le=0 show"), "le-width"),
    ]);
}

#[test]
#[rustfmt::skip]
fn bad_clocks_and_dimming_are_caught() {
    let good = each_word("f:@ show");
    assert_rules(&[
        ("the SPI unit is in mode 1", "", each_word("m1:@ latch show"), "sdi-hold"),
        ("SDI and CLK are set in one cycle", "", each_bit("50 sdi=@ clk=1 50 clk=0", "latch show"), "sdi-hold"),
        ("SDI leads CLK by one fast cycle", "", each_bit("45 sdi=@ 5 clk=1 50 clk=0", "latch show"), "sdi-setup"),
        ("the divider is off by one", "", each_bit("sdi=@ 15 clk=1 15 clk=0", "latch show"), "clk-period"),
        ("one chip's top speed in a chain", "chain=2", each_bit("sdi=@ 20 clk=1 20 clk=0 20 clk=1 20 clk=0", "latch show"), "cascade-period"),
        ("CLK is a one-cycle strobe", "", each_bit("sdi=@ 50 clk=1 5 clk=0 45", "latch show"), "clk-width"),
        ("the clock's gate closes in mid-pulse", "", each_word("s:@ 50 clk=1 1 clk=0 50 latch show"), "clk-width frame-long"),
        ("the lowest brightness is one cycle", "", each_word("f:@ oe=0 20 oe=1"), "oe-width"),
        ("dimming spells the resume key", "", format!("{good} {}", each_word("c:4 oe=0 c:1 oe=1 c:11 latch")), "stray-resume"),
        ("dimming and LE spell the entry key", "", format!("{good} c:13 oe=0 c:1 oe=1 c:1 le=1 c:1 le=0 c:16 latch"), "detect-unfinished"),
        ("a dim frame follows a black one", "part=stp16dps05", each_word("f:0000 f:@ oe=0 200 oe=1"), "wake-up"),
    ]);
}

#[test]
#[rustfmt::skip]
fn bad_detections_and_panels_are_caught() {
    let with = |detection: &str| format!("sdo=x f:1234 show {detection} f:5678 show");
    let rows = |row: &str| format!("row=0 {}", each_word(&format!("{} {}", row.replace('#', "1"), row.replace('#', "0"))));
    assert_rules(&[
        ("the resume key is forgotten", "", with(&format!("enter f:ffff sense {READ} 50 latch")), "frame-long detect-unfinished"),
        ("a retry enters twice", "", with(&format!("enter enter f:ffff sense {READ} resume")), "mode-sequence"),
        ("the picture is the test pattern", "", with(&format!("enter f:1234 sense {READ} resume")), "detect-pattern"),
        ("the outputs get no time to settle", "", with(&format!("enter f:ffff oe=0 c:3 oe=1 {READ} resume")), "detect-time"),
        ("only one byte is read", "", with("enter f:ffff sense r:111111111 sdo=1 resume sdo=x"), "detect-unread"),
        ("the testbench has no chip on SDO", "", with("enter f:ffff sense c:16 resume"), "detect-unknown"),
        ("the row changes before the blanking", "row=row", rows("f:@ oe=0 2000 row=# 50 oe=1"), "ghost-row"),
        ("the latch comes before the blanking", "row=row", rows("f:@ oe=1 50 row=# 50 oe=0"), "ghost-latch"),
        ("the row counter has no reset", "row=row", format!("row=x {}", each_word("f:@ show")), "unknown-level"),
        ("the row driver gets no time", "row=row blanking=500ns", rows("f:@ 500 show row=#"), "blanking"),
    ]);
}

#[test]
#[rustfmt::skip]
fn wrong_data_is_legal_on_the_pins_and_needs_an_expectation() {
    let late_by_a_frame = format!("f:0000 show {}", each_word("f:@ show").rsplit_once(" f:").unwrap().0);
    let without = |word: &str, instead: &str| each_word("f:@ show").replace(word, instead);
    for (design, script) in [
        ("the lowest bit goes first", sent_as(u16::reverse_bits)),
        ("the bytes are swapped", sent_as(u16::swap_bytes)),
        ("the data is inverted", sent_as(|word| !word)),
        ("SDI has a pipeline stage that CLK lacks", sent_as(|word| word >> 1)),
        ("the register shifts before its first bit is out", sent_as(|word| word << 1)),
        ("the data bus is one bit too narrow", sent_as(|word| word & 0x7fff)),
        ("SDI is stuck at 0", sent_as(|_| 0)),
        ("the buffers swap a frame late", late_by_a_frame),
        ("a frame is dropped", without("f:beef show", "")),
        ("a frame is sent twice", without("f:beef", "f:beef f:beef")),
        ("the buffer changes in mid-frame", without("f:beef", "f:be05")),
        ("the clock stops while LE goes on", without("f:8001", "latch")),
    ] {
        assert_eq!(rules_that_fired(&run("must-light", &script).0), "", "{design}");
        let expecting = format!("expect={}", WORDS.join("/"));
        assert_eq!(rules_that_fired(&run(&expecting, &script).0), "frame-mismatch", "{design}");
    }
}

/// OE pulses of 700 ns each 1.9 µs from `start` on, whatever the other pins do.
fn with_free_dimming(script: &str, start: i64) -> String {
    let (mut changes, end) = crate::wave::changes(script);
    for fall in (start * 1000..end - 700_000).step_by(1_900_000) {
        changes.extend([(fall, 3, '0'), (fall + 700_000, 3, '1')]);
    }
    changes.sort_by_key(|change| change.0);
    let mut now = 0;
    let mut words = String::from("raw");
    for (time, pin, level) in changes {
        let wait = (time - now) as f64 / 1000.0;
        words += &format!(" {wait} {}={level}", crate::wave::PINS[pin]);
        now = time;
    }
    words
}

#[test]
#[rustfmt::skip]
fn unusual_correct_designs_have_no_finding_and_meet_their_expectation() {
    let select = |word: &str| format!("{RESET} {}", each_word(&format!("le=0 50 {word} 50 le=1 show")));
    let good = each_word("f:@ show");
    let rows = [
        ("SPI mode 0", "", good.clone()),
        ("SPI mode 3", "", format!("raw clk=1 sdi=0 le=0 oe=1 100 {}", each_word("m3:@ latch show"))),
        ("a chip select as LE", "", select("s:@")),
        ("a chip select in mode 3", "", select("m3:@").replace("clk=0", "clk=1")),
        ("a chip select, and no OE", "oe=none", select("s:@")),
        ("a chip select, and OE tied low", "oe=tied-low", select("s:@")),
        ("a chip select on an edge latch", "part=74hc595 chain=2", select("s:@")),
        ("a chip select that rests between its bytes", "", select("s:@h 3000 s:@l")),
        ("LE is high in reset", "", format!("{RESET} le=0 {good}")),
        ("the pins are unknown until reset", "", format!("raw clk=x sdi=x le=x oe=x 500 clk=0 sdi=0 le=0 oe=1 {good}")),
        ("the pins float until the program starts", "", format!("raw clk=z sdi=z le=z oe=z 500 clk=0 sdi=0 le=0 oe=1 {good}")),
        ("SDI floats between frames", "", each_word("f:@ sdi=z show")),
        ("an interrupt sends each byte", "", each_word("s:@h 4000 s:@l 4000 latch 50 oe=0")),
        ("bit-banging with an uneven beat", "", each_word("s:@h 130 s:@l 900 latch 700 show")),
        ("the next frame shifts while this one shows", "", each_word("s:@ oe=1 50 latch 50 oe=0")),
        ("a frame is latched as the next one starts", "", each_word("s:@ 9000 latch oe=0")),
        ("the clock never rests", "", each_word("f:@ oe=0")),
        ("LE covers the last clocks", "oe=none", each_word("s:@h le=1 s:@l le=0 2000")),
        ("LE is high while shifting in the dark", "", each_word("le=1 s:@ le=0 show")),
        ("free-running dimming", "", with_free_dimming(&each_word("f:@ 3000"), 1810)),
        ("binary-coded modulation", "", each_word("f:@ oe=0 100 oe=1 50 oe=0 200 oe=1 50 oe=0 400 oe=1 50 oe=0 800 oe=1")),
        ("a panel with binary-coded modulation", "row=row blanking=50ns", format!("row=0 {}", each_word("f:@ row=1 60 oe=0 100 oe=1 60 row=0 60 oe=0 200 oe=1 60"))),
        ("each frame is latched twice", "fold", each_word("f:@ 100 latch show")),
        ("each frame is refreshed", "fold", each_word("f:@ show f:@ show")),
        ("the trace ends inside a frame", "", format!("{good} s:123")),
        ("every limit is met exactly", "", each_bit("sdi=@ 10 clk=1 8 clk=0 15.334", "le=1 6 le=0 oe=0 100 oe=1")),
        ("a resume key at start-up", "", good.replacen("show", "show resume", 1)),
        ("LE is tied high", "le=tied-high", each_word("s:@ show")),
        ("both pins are tied", "le=tied-high oe=tied-low", each_word("s:@ 5000")),
    ];
    let expecting = format!("expect={}", WORDS.join("/"));
    for (design, options, script) in rows {
        let (outcome, _) = run(&format!("must-light {expecting} {options}"), &script);
        assert_eq!(crate::findings(&outcome), "", "{design}");
    }
}

#[test]
#[rustfmt::skip]
fn padding_gets_only_the_warning_that_is_about_it() {
    assert_rules(&[
        ("a byte of padding", "", each_word("s:00 f:@ show"), "frame-long"),
        ("12 outputs from a 16-bit SPI unit", "bits=12", each_word("f:@ show"), "frame-long"),
        ("another device on the same SPI bus", "", each_word("s:a5a5a5 500 f:@ show"), "frame-long"),
        ("the chain is flushed at start-up", "", format!("c:64 latch {}", each_word("f:@ show")), ""),
        ("a detection between frames", "", format!("sdo=x {}", each_word(&format!("f:@ show enter f:ffff sense {READ} resume"))), ""),
    ]);
}
