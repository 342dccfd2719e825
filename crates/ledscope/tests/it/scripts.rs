//! `generate`.

use ledscope_model::Part;

use crate::support::{Desk, findings};

#[test]
fn a_script_is_legal_for_every_part_unless_it_says_otherwise() {
    let desk = Desk::new();
    for (part, vdd) in Part::all()
        .into_iter()
        .flat_map(|part| [3.3, 5.0].map(|vdd| (part.clone(), vdd)))
        .filter(|(part, vdd)| part.supply_range().0 <= *vdd)
    {
        let detect = if part.detection.is_some() {
            "detect; key enter; key resume"
        } else {
            ""
        };
        let chips = if part.channels() == 8 { 4 } else { 2 };
        // Latching again without data means nothing to a chip with commands or a status.
        let again = if part.family == ledscope_model::Family::ShiftAndLatch {
            "latch"
        } else {
            ""
        };
        desk.generate("a.vcd", &format!("part {}; vdd {vdd}; chain {chips}; fault 1:2=open; frame 12345678; show 2us; {detect}; frame 9abcdef0; {again}; show 2us", part.name));
        let result = &desk.results(&format!(
            "ledscope check a.vcd --part {} --vdd {vdd}",
            part.name
        ))[0];
        assert_eq!(
            findings(result),
            if detect.is_empty() { "" } else { "led-fault:1" },
            "{} at {vdd} V",
            part.name
        );
    }
}

#[test]
fn each_override_breaks_its_rule() {
    let desk = Desk::new();
    for (line, wanted) in [
        ("frame 0 period=33.333ns", "clk-period:15"),
        ("frame 0 clk-high=7ns", "clk-width:16"),
        ("frame 8000 sdi-setup=9ns", "sdi-setup:2"),
        ("frame 0100 sdi-hold = 4 ns", "sdi-hold:2"),
        ("show 1us; frame 8000 sdi-hold=2ns", "sdi-hold:1"),
        ("frame 0 le-setup=0", "le-setup:1"),
        ("set le-width 5ns; frame 0", "le-width:1"),
        ("frame 0 le-to-clk=9ns; frame 0", "le-race:1"),
        ("frame 8000 sdo-delay=33ns", "sdo-delay:1"),
        ("key resume key-oe-width=60ns", "oe-width:1"),
        ("detect detect-time=999ns", "detect-time:1"),
        ("frame x000", "unknown-level:4 unknown-lit:1"),
    ] {
        desk.generate("a.vcd", &format!("frame 0000; {line}; show 1us"));
        assert_eq!(
            findings(&desk.results("ledscope check a.vcd --chain 1")[0]),
            wanted,
            "{line}"
        );
    }
}

#[test]
fn a_script_of_format_1_as_people_save_it() {
    let desk = Desk::new();
    desk.write("a.txt", "\u{feff}Format 1\r\nPART = STP16DP05\r\nVdd 5 V\r\nChain 0x2\r\nCLOCK 2 MHz # slow\r\nRepeat 2\r\n\tFRAME 0xDEAD_BEEF Le_Width=30NS\r\n\tWait 1_000 ns\r\nEnd\r\nSHIFT 5 4\r\nLATCH");
    assert_eq!(
        desk.frames("<(ledscope generate a.txt -o -)"),
        ["deadbeef", "deadbeef", "eadbeef5"]
    );
    assert_eq!(
        desk.frames("<(printf 'frame 0e5e\\nwait 1e3 ns\\nframe 1e' | ledscope generate - -o -)"),
        ["0e5e", "001e"]
    );
    for (text, message) in [
        (
            "frame 1\n  frme 2",
            "a.txt:2:3: `frme` is not a command; did you mean `frame`?",
        ),
        ("frame 12g4", "a.txt:1:7: expected hexadecimal"),
        (
            "frame 1234\nframe 12345",
            "a.txt:2:7: this frame does not fit",
        ),
        ("wait 5", "a.txt:1:6: `5` is not a time"),
        ("frame 1 setup=3ns", "a.txt:1:9: `setup` is not an interval"),
        ("repeat 2\nframe 1", "a.txt:1:1: this `repeat` has no `end`"),
        ("frame 1\nchain 2", "a.txt:2:1: `chain` must come before"),
        (
            "fault 1:0=open\nframe 1",
            "a.txt:1:7: the chain has no such LED",
        ),
        (
            "part 74hc595\ndetect",
            "a.txt:2:1: the 74HC595 has no detection mode",
        ),
        (
            "frame 1 clk-high=200ns",
            ":1:1: clk-high 200 ns does not fit a period of 100 ns",
        ),
    ] {
        desk.write("a.txt", text);
        desk.refuses("ledscope generate a.txt -o a.vcd", message);
        assert!(!desk.path("a.vcd").exists());
    }
    desk.refuses(
        "ledscope generate examples/detection.txt -o a.vcd --sdo-after 1",
        "--sdo-after is for reading",
    );
}
