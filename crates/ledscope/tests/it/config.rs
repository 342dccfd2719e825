//! `ledscope.toml`.

use crate::support::{Desk, findings};

#[test]
fn it_is_found_upward_and_options_override_it() {
    let desk = Desk::new();
    desk.generate(
        "sim/deep/a.vcd",
        "frame 1234; frame 5678 le-width=10ns; show 1us",
    );
    desk.write("frames.txt", "1234\n5678\n");
    desk.write("ledscope.toml", "\u{feff}Part = 'STP16DPP05'\r\nVDD = '3.3V'\r\nbits = 0x10\r\nsdo = 'none'\r\nexpect = 'frames.txt'\r\n[Rules]\r\nLE_WIDTH = 'Warn'\r\n");
    let result = |options: &str| {
        let result = &desk.results(&format!("cd sim/deep; ledscope check a.vcd {options}"))[0];
        format!(
            "{} {}",
            result["verdict"].as_str().unwrap(),
            findings(result)
        )
    };
    assert_eq!(result(""), "pass le-width:1");
    assert_eq!(result("--deny le-width"), "fail le-width:1");
    assert_eq!(result("--deny warnings"), "fail le-width:1");
    assert_eq!(result("--part stp16dp05"), "pass ");
    assert_eq!(
        result("--chain 2"),
        "fail frame-short:1 frame-mismatch:1 le-width:1 frame-mismatch?:1"
    );
    assert_eq!(result("--no-config"), "pass ");
}

#[test]
fn globs_skew_and_waivers() {
    let desk = Desk::new();
    ["sim/a.vcd", "bench/b.vcd", "bench/old/c.vcd"]
        .iter()
        .for_each(|name| {
            desk.generate(
                name,
                "frame 0; frame 8000 sdi-setup=11ns; show 50ns; show 50ns",
            )
        });
    desk.write("ledscope.toml", "sdo = 'none'\n[[trace]]\nfiles = 'bench/*.vcd'\nskew = '2ns'\n[[trace]]\nfiles = ['x.*', 'bench/old']\nallow = 'oe-width'\n\
        [[waiver]]\nrule = 'oe-width'\nto = '3.6us'\nreason = 'start-up'\n[[waiver]]\nrule = 'le-race'\nreason = 'never happens'\n");
    assert_eq!(
        desk.results("cd sim; ledscope check . ../bench")
            .iter()
            .map(findings)
            .collect::<Vec<_>>(),
        ["oe-width:1", "sdi-setup:2 oe-width:1", ""]
    );
    let said = desk.ends(1, "ledscope check sim");
    assert!(
        said.out.contains("waived 1 finding of oe-width: start-up"),
        "{}",
        said.out
    );
    assert!(
        said.err
            .starts_with("warning: ledscope.toml:12:1: this waiver of le-race is unused")
            && !said.err.contains("oe-width"),
        "{}",
        said.err
    );
}

#[test]
fn several_buses_are_checked_in_one_pass() {
    let desk = Desk::new();
    desk.generate("a.vcd", "frame 1234; frame 5678; show 150ns");
    desk.write("ledscope.toml", "clk = 'clk'\nle = 'le'\nsdo = 'none'\n[bus.Left]\nsdi = 'sdi'\n[bus.right_2]\nsdi = '!sdi'\npart = 'mbi5026'\n");
    let results = desk.results("cat a.vcd | ledscope check -");
    assert_eq!(
        results
            .iter()
            .map(|result| format!("{} {}", result["bus"], findings(result)))
            .collect::<Vec<_>>(),
        ["\"Left\" ", "\"right_2\" oe-width:1"]
    );
    assert_eq!(desk.frames("a.vcd --bus right_2"), ["edcb", "a987"]);
    desk.refuses("ledscope decode a.vcd", "choose with --bus: Left, right_2");
    assert!(
        desk.ok("ledscope snapshot a.vcd --update; cat a.vcd.snap")
            .contains("bus right_2\nchain 1 lane of 16 bits\nframe edcb\n")
    );
    let stored = desk.read("a.vcd.snap");
    desk.ok("sed -i s/edcb/0000/ a.vcd.snap; ledscope snapshot a.vcd --bus Left");
    desk.ok("ledscope snapshot a.vcd --bus right_2 --update");
    desk.refuses(
        "ledscope snapshot a.vcd --bus right_2 --update --times",
        "leave out --bus",
    );
    assert_eq!(desk.read("a.vcd.snap"), stored);
}

#[test]
fn mistakes_are_shown_at_their_line_and_column() {
    let desk = Desk::new();
    for (text, message) in [
        (
            "vdd = 5\n  chian = 2",
            "2:3: unknown key `chian`; did you mean `chain`?",
        ),
        ("chain = 0", "1:9: expected a whole number"),
        ("part = 'stp16'", "1:8: there is no part"),
        ("skew = 2", "1:8: `2` is not a time"),
        (
            "deny = ['warnings', 'le-rac']",
            "there is no rule `le-rac`; did you mean le-race?",
        ),
        (
            "[rules]\nle-race = 'never'",
            "2:11: expected \"allow\", \"warn\" or \"deny\"",
        ),
        ("[[waiver]]\nrule = 'le-race'", "1:1: missing key `reason`"),
        ("[[trace]]\nchain = 1", "1:1: a [[trace]] needs `files`"),
        ("chain = 1\nChain = 2", "this key is set twice"),
        (
            "format = 2\nnew = 1",
            "1:10: `format` is this file's version",
        ),
        ("part = stp16dp05", "1:8: "),
    ] {
        desk.write("ledscope.toml", text);
        desk.refuses("ledscope check traces/icarus-good.vcd", message);
    }
}
