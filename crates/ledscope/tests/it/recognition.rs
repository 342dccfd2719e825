//! What is settled with no options besides the pins: the part, a shared bus, and `init`, which writes it all down.

use std::fmt::Write;

use serde_json::Value;

use crate::support::{Desk, findings};

/// A bus of three pins. Each word of `script` is a number of clocks at 5 MHz, or `/` or `\` for an edge of the latch.
/// `mid-frame` is 16 clocks, amid which the latch falls.
fn vcd(names: &str, script: &str) -> String {
    let mut text = String::from("$timescale 1ns $end\n");
    for (id, name) in ["c", "d", "l"].iter().zip(names.split(' ')) {
        writeln!(text, "$var wire 1 {id} {name} $end").unwrap();
    }
    text += "$enddefinitions $end\n#0\n0c\n0d\n0l\n";
    let mut now = 0;
    let mut later = |changes: &str| {
        now += 100;
        writeln!(text, "#{now}\n{changes}").unwrap();
    };
    for word in script.split_whitespace() {
        match word {
            "/" => later("1l"),
            "\\" => later("0l"),
            "mid-frame" => {
                for bit in 0..16 {
                    later(if bit == 8 { "0c\n0l" } else { "0c" });
                    later("1c");
                }
            }
            clocks => {
                for bit in 0..clocks.parse().unwrap() {
                    later(if bit % 3 == 0 { "0c\n1d" } else { "0c\n0d" });
                    later("1c");
                }
                later("0c");
            }
        }
    }
    later("");
    text
}

fn frames_of(clocks: u32) -> String {
    format!("{clocks} / \\ ").repeat(4)
}

fn checked(desk: &Desk, arguments: &str) -> Value {
    let said = desk.sh(&format!("ledscope check {arguments} --format json"));
    serde_json::from_str::<Value>(&said.out).unwrap()["traces"][0].take()
}

#[test]
fn a_part_is_taken_on_proof_and_suggested_on_a_hint() {
    let desk = Desk::new();
    let taken = "taken to be the 74HC595";
    let suggested = "give --part 74hc595";
    for (names, clocks, options, part, said) in [
        ("SRCLK SER RCLK", 8, "", "74HC595", taken),
        ("sh_cp ds st_cp", 24, "", "74HC595", taken),
        ("SRCLK SER RCLK", 16, "", "STP16DP05", suggested),
        ("clk sdi le", 8, "", "STP16DP05", suggested),
        ("clk sdi le", 15, "", "STP16DP05", "checked as the default"),
        ("SRCLK SER RCLK", 8, "--part stp16dp05", "STP16DP05", ""),
        ("clk sdi le", 16, "", "STP16DP05", ""),
    ] {
        desk.write("a.vcd", vcd(names, &frames_of(clocks)));
        let result = checked(&desk, &format!("a.vcd {options}"));
        let notes = result["notes"].to_string();
        assert_eq!(result["part"], part, "{names} {clocks}");
        assert!(notes.contains(said), "{names} {clocks}: {notes}");
        assert_eq!(notes == "[]", said.is_empty(), "{names} {clocks}: {notes}");
    }
}

#[test]
fn two_detections_after_one_key_suggest_a_ti_part() {
    let desk = Desk::new();
    let sense = "oe on; clocks 3; wait 3us; oe off; clocks 16";
    let script = format!(
        "part tlc5926; frame ffff; frame ffff; key enter; {sense}; {sense}; key resume; frame 1234; show 1us"
    );
    desk.generate("a.vcd", &script);
    let said = desk.sh("ledscope check a.vcd");
    assert!(
        said.err.contains("give --part tlc5926"),
        "{}{}",
        said.out,
        said.err
    );
}

#[test]
fn a_finding_names_the_supply_of_its_figure() {
    let desk = Desk::new();
    desk.write("a.vcd", vcd("SRCLK SER RCLK", &frames_of(8)));
    let said = desk.ends(1, "ledscope check a.vcd --vdd 3.3").out;
    let limit =
        "the minimum is 125 ns (the figure for 2 V, since the datasheet has none for 3.3 V)";
    assert!(said.contains(limit), "{said}");
    let said = desk
        .ends(1, "ledscope check a.vcd --vdd 2 --part 74hc595")
        .out;
    assert!(!said.contains("the figure for"), "{said}");
}

#[test]
fn an_absurd_clock_points_to_the_timescale() {
    let desk = Desk::new();
    desk.write("a.vcd", vcd("clk sdi le", &frames_of(16)));
    for (tick, is_absurd) in [("1ps", true), ("1ns", false), ("100ms", true)] {
        let said = desk
            .sh(&format!("ledscope check a.vcd --timescale {tick}"))
            .err;
        assert_eq!(
            said.contains("timescale may be wrong"),
            is_absurd,
            "{tick}: {said}"
        );
    }
}

#[test]
fn an_unknown_part_is_not_taken_for_one_with_another_number() {
    let desk = Desk::new();
    for name in ["tlc5971", "max7219", "mbi5051", "74hc165"] {
        let said = desk.ends(2, &format!("ledscope parts {name}")).err;
        assert!(!said.contains("did you mean"), "{said}");
    }
    desk.refuses("ledscope parts 74hct595", "did you mean 74hc595");
}

#[test]
fn a_shared_bus_counts_only_while_the_chain_is_selected() {
    let desk = Desk::new();
    for (last, wanted) in [(16, ""), (15, "frame-short")] {
        let script = format!("{} {last} /", "16 / 24 \\ ".repeat(3));
        desk.write("a.vcd", vcd("sck mosi cs_n", &script));
        let result = checked(&desk, "a.vcd --part 74hc595");
        assert_eq!(result["bits"], 16);
        assert_eq!(findings(&result).split(':').next(), Some(wanted));
        assert!(result["notes"].to_string().contains("another device"));
    }
}

/// The top bit of a counter makes a good RCLK: it is high for half of each frame.
#[test]
fn a_latch_that_falls_amid_the_clocks_is_no_chip_select() {
    let desk = Desk::new();
    desk.write("a.vcd", vcd("sck ser rclk", &"mid-frame / ".repeat(4)));
    let result = checked(&desk, "a.vcd --part 74hc595");
    assert_eq!(result["bits"], 16);
    assert!(!result["notes"].to_string().contains("another device"));
}

#[test]
fn init_leaves_nothing_to_find() {
    let desk = Desk::new();
    desk.write("a.vcd", vcd("SRCLK SER#\"1 RCLK", &frames_of(24)));
    for arguments in ["a.vcd", "traces/capture.sr", "traces/icarus-wrong-edge.vcd"] {
        let before = checked(&desk, &format!("{arguments} --no-config"));
        desk.ok(&format!("ledscope init {arguments} --force"));
        let after = checked(&desk, arguments);
        for field in ["part", "bits", "frames", "verdict"] {
            assert_eq!(before[field], after[field], "{arguments}: {field}");
        }
        assert_eq!(findings(&before), findings(&after));
        let pins = after["pins"].as_array().unwrap();
        assert!(pins.iter().all(|pin| pin["reason"].is_null()), "{pins:?}");
        assert_eq!(after["notes"].to_string(), "[]");
    }
}

#[test]
fn init_keeps_options_and_replaces_no_file_unasked() {
    let desk = Desk::new();
    desk.write("a.vcd", vcd("clk sdi le", &frames_of(20)));
    desk.ok("ledscope init - --bits 20 --timescale 2ns --deny warnings --fold-repeats < a.vcd");
    let written = desk.read("ledscope.toml");
    for line in [
        "bits = 20",
        "timescale = \"2ns\"",
        "deny = \"warnings\"",
        "fold-repeats = true",
    ] {
        assert!(written.contains(line), "{written}");
    }
    desk.ok("ledscope check a.vcd");

    desk.refuses("ledscope init a.vcd", "--force replaces it");
    desk.write("b.vcd", vcd("x y z", ""));
    desk.refuses("ledscope init b.vcd --force", "cannot find");
    assert_eq!(desk.read("ledscope.toml"), written);
}
