//! Every format says which rules ran, and points out data that cannot be trusted.

use serde_json::{Value, json};

use crate::support::Desk;

const SILENCED: &str =
    "ledscope check traces/icarus-wrong-edge.vcd --oe none --deny oe-width --allow le-race";

#[test]
fn every_format_names_each_rule_that_did_not_have_its_say() {
    let desk = Desk::new();
    desk.write(
        "ledscope.toml",
        "[[waiver]]\nrule = \"sdi-hold\"\nreason = \"a known fault\"\n",
    );
    let rules = desk.results(SILENCED)[0]["rules"]
        .as_array()
        .unwrap()
        .clone();
    let rule = |name: &str| {
        rules
            .iter()
            .find(|rule| rule["rule"] == name)
            .unwrap()
            .clone()
    };
    assert_eq!(
        rule("clk-period"),
        json!({"rule": "clk-period", "status": "ran"})
    );
    assert_eq!(
        rule("le-race"),
        json!({"rule": "le-race", "status": "allowed", "set_aside": 0})
    );
    assert_eq!(
        rule("sdi-hold"),
        json!({"rule": "sdi-hold", "status": "waived", "set_aside": 36})
    );
    assert_eq!(
        rule("oe-width"),
        json!({"rule": "oe-width", "status": "could not run", "reason": "no OE", "denied": true})
    );

    let page = "--report r.html > /dev/null; cat r.html";
    for format in [
        "",
        "--quiet 2>&1",
        "--format junit",
        "--format github",
        page,
    ] {
        let said = desk.ok(&format!("{SILENCED} {format}"));
        for rule in rules.iter().filter(|rule| rule["status"] != "ran") {
            let name = rule["rule"].as_str().unwrap();
            assert!(said.contains(name), "{format} does not name {name}");
        }
        for words in [
            "oe-width is denied, but could not run (no OE)",
            "not checked (no OE): oe-width, ",
            "not checked (no --expect): frame-mismatch",
            "allowed: le-race (no finding)",
            "waived 36 findings of sdi-hold: a known fault",
        ] {
            assert!(said.contains(words), "{format} lacks `{words}`:\n{said}");
        }
    }
    let xml = desk.ok(&format!("{SILENCED} --format junit"));
    assert!(
        xml.contains(r#"<skipped message="waived: 36 findings (a known fault)""#),
        "{xml}"
    );
    assert!(xml.contains(r#"<skipped message="allowed: no finding""#));
}

#[test]
fn quiet_says_once_what_does_not_apply() {
    let said = Desk::new().ends(0, "ledscope check traces/*-good.vcd --quiet");
    assert_eq!(
        said.out.lines().filter(|line| !line.is_empty()).count(),
        3,
        "{said:?}"
    );
    assert_eq!(said.err.matches("not applicable:").count(), 1, "{said:?}");
}

#[test]
fn the_output_says_what_the_run_exercised() {
    let desk = Desk::new();
    desk.generate(
        "a.vcd",
        "frame 80ff; show 1us; frame 8000; show 1us; detect",
    );
    let said = desk.ok("ledscope check a.vcd");
    let line =
        "exercised: 3 frames, 8 of 16 outputs never changed (7 never on, 1 always on), 1 detection";
    assert!(said.contains(line), "{said}");
    assert_eq!(
        desk.results("ledscope check a.vcd")[0]["exercised"],
        json!({"outputs": 16, "never_on": 7, "always_on": 1, "detections": 1})
    );
}

fn frames(desk: &Desk, arguments: &str) -> Vec<Value> {
    let lines = desk.ok(&format!("ledscope decode --format jsonl {arguments}"));
    lines
        .lines()
        .map(|line| serde_json::from_str(line).unwrap())
        .collect()
}

#[test]
fn decode_and_plot_mark_the_frames_that_broke_setup() {
    let desk = Desk::new();
    desk.generate(
        "a.vcd",
        "frame 1111; frame 5555 sdi-setup=3ns; frame 3333; show 1us",
    );
    let broke: Vec<Value> = frames(&desk, "a.vcd")
        .iter()
        .map(|frame| frame["broke"].clone())
        .collect();
    assert_eq!(broke, [Value::Null, json!(["sdi-setup"]), Value::Null]);
    assert!(
        desk.ok("ledscope decode a.vcd")
            .contains("5555  (16 clocks, broke sdi-setup)")
    );
    assert!(
        desk.ok("ledscope decode a.vcd --format csv")
            .contains(",sdi-setup\n")
    );
    for command in [
        "decode --format vcd",
        "plot -o p.svg",
        "plot --kind frames -o q.svg",
    ] {
        let said = desk.ends(0, &format!("ledscope {command} a.vcd"));
        assert!(said.err.contains("the data break sdi-setup"), "{command}");
    }
    assert!(
        desk.read("p.svg").contains("? 5555") && desk.read("q.svg").contains("break sdi-setup")
    );
    assert!(
        !desk
            .ends(0, "ledscope decode traces/icarus-good.vcd")
            .err
            .contains("note")
    );
}

#[test]
fn decode_marks_the_bits_that_changed_in_their_clocks_sample() {
    let desk = Desk::new();
    desk.generate("a.vcd", "frame 0000; frame 00f0 sdi-setup=0ns; show 1us");
    let frames = frames(&desk, "a.vcd --sample-rate 100MHz");
    assert_eq!(frames[0]["doubt"], Value::Null);
    assert_eq!(frames[1]["doubt"], json!(["0088"]));
    assert!(
        desk.ends(0, "ledscope decode a.vcd --sample-rate 100MHz")
            .err
            .contains("in doubt")
    );
}

#[test]
fn github_gets_the_most_useful_ten_and_a_summary_of_the_rest() {
    let desk = Desk::new();
    desk.ok("mkdir t; for n in $(seq 10 24); do cp traces/icarus-wrong-edge.vcd t/$n.vcd; done");
    desk.ok("cp traces/icarus-wrong-edge.vcd 't/y##[error]|<b>*.vcd'; cp traces/verilator-bit-short.vcd t/z.vcd");
    desk.write("summary.md", "an earlier step\n");
    let log = desk
        .ends(
            1,
            "GITHUB_STEP_SUMMARY=summary.md ledscope check t --format github",
        )
        .out;
    let of_level =
        |level: &str| -> Vec<&str> { log.lines().filter(|line| line.starts_with(level)).collect() };
    let errors = of_level("::error ");
    assert_eq!([errors.len(), of_level("::notice ").len()], [10, 10]);
    assert!(
        errors[0].contains("title=sdi-hold") && errors[1].contains("title=frame-short"),
        "{log}"
    );
    assert!(
        log.contains("in t/24.vcd: error[sdi-hold]") && !log.contains("##["),
        "{log}"
    );

    let summary = desk.read("summary.md");
    assert!(summary.starts_with("an earlier step\n\n## ledscope: 17 results: 17 failed\n"));
    assert_eq!(summary.matches("    error[sdi-hold]").count(), 7);
    assert_eq!(summary.matches("\n| failed |").count(), 17);
    assert!(
        summary.contains(r"| t/y\#\#\[error\]\|&lt;b>\*.vcd |"),
        "{summary}"
    );
    desk.refuses(
        "GITHUB_STEP_SUMMARY=no/s.md ledscope check t/z.vcd --format github",
        "no/s.md",
    );
}
