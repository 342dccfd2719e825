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
            .contains("warning: ledscope.toml:12:1: this waiver of le-race is unused")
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

#[test]
fn the_output_names_the_file_and_the_sections_that_applied() {
    let desk = Desk::new();
    desk.generate("sim/a.vcd", "frame 1234; show 1us");
    desk.write("b.sr", "");
    desk.write(
        "ledscope.toml",
        "[bus.front]\nchain = 1\n[[trace]]\nfiles = '*.sr'\n[[trace]]\nfiles = 'sim'\n",
    );
    let line = "settings from ledscope.toml, with [[trace]] sim (line 5), [bus.front] (line 1)";
    for command in [
        "check",
        "check --format junit",
        "check --format github",
        "check --clk nothing",
        "check --report /dev/stderr --quiet",
        "decode",
        "signals",
        "snapshot --update",
        "plot -o a.svg",
        "parts --fit",
    ] {
        let said = desk.sh(&format!("ledscope {command} sim/a.vcd"));
        let all = said.out + &said.err;
        assert!(
            all.contains(line) && !all.contains("fits no"),
            "{command}: {all}"
        );
    }
    let settings = &desk.results("cd sim; ledscope check a.vcd")[0]["settings"];
    assert_eq!(settings["file"], "../ledscope.toml");
    assert_eq!(settings["sections"][1], "[bus.front] (line 1)");
    assert!(
        !desk
            .ok("ledscope check sim --no-config")
            .contains("settings from")
    );
}

#[test]
fn a_pattern_that_fits_no_file_is_reported() {
    let desk = Desk::new();
    desk.generate("sim/a.vcd", "frame 1234; show 1us");
    for (files, is_reported) in [
        ("'sims/*.vcd'", true),
        ("'*.vdc'", true),
        ("'sim/*.sr'", true),
        ("['sim/*.vcd', 'bnech']", true),
        ("'traces/*.sr'", false),
        ("'**/capture.sr'", false),
        ("'*.sr'", false),
        ("'traces/'", false),
    ] {
        desk.write("ledscope.toml", format!("[[trace]]\nfiles = {files}\n"));
        let said = desk.ends(0, "ledscope check sim").err;
        let warned = said.contains("ledscope.toml:2:") && said.contains("fits no file");
        assert_eq!(warned, is_reported, "{files}: {said}");
    }
}

#[test]
fn a_section_fits_a_file_through_any_link() {
    let desk = Desk::new();
    let script = "frame 1234; frame 5678; show 1us";
    for name in [
        "real/sim/a.vcd",
        "store/b.vcd",
        "scratch/c.vcd",
        "store/free.vcd",
    ] {
        desk.generate(name, script);
    }
    desk.write(
        "real/ledscope.toml",
        "sdo = 'none'\n[[trace]]\nfiles = ['sim/*.vcd', 'out/*.vcd']\nchain = 2\n",
    );
    desk.ok("ln -s real link; ln -s sim/a.vcd real/latest.vcd; \
        ln -s ../../store/b.vcd real/sim/b.vcd; ln -s ../scratch real/out");
    for trace in [
        "sim/a.vcd",
        "$PWD/sim/a.vcd",
        "latest.vcd",
        "sim/b.vcd",
        "../store/b.vcd",
        "out/c.vcd",
        "../scratch/c.vcd",
        "sim/a.vcd --config $PWD/ledscope.toml",
    ] {
        desk.ends(1, &format!("cd link; ledscope check {trace}"));
    }
    desk.ok("cd link; ledscope check ../store/free.vcd");
}

#[test]
fn the_tables_of_one_bus_stack_key_by_key() {
    let desk = Desk::new();
    desk.generate("a.vcd", "frame 1234; show 1us");
    desk.write("frames.txt", "ffff\n");
    desk.write(
        "ledscope.toml",
        "[bus.front]\nexpect = 'frames.txt'\nclk = 'wrong'\n\
         [[trace]]\nfiles = 'a.vcd'\n[trace.bus.front]\nclk = 'clk'\n",
    );
    let results = desk.results("ledscope check a.vcd");
    assert_eq!(findings(&results[0]), "frame-mismatch:1");
}

#[test]
fn no_option_is_dropped_in_silence() {
    let desk = Desk::new();
    desk.generate("a.vcd", "chain 1; frame 1234; show 1us");
    desk.write("two.toml", "[bus.left]\n[bus.right]\n");
    for (command, words) in [
        (
            "check a.vcd --config two.toml --sdi sdi",
            "(left, right) are not checked",
        ),
        (
            "check a.vcd --allow le-race --deny le-race",
            "le-race is set to both allow and deny",
        ),
        (
            "diff a.vcd a.vcd --oe none --to 9us -- --to 8us",
            "it is read without --oe\n",
        ),
        (
            "decode a.vcd --expect a.vcd --rext 1k",
            "no use for --expect, --rext",
        ),
        ("signals a.vcd --deny warnings", "no use for --deny"),
        ("parts mbi5026 --vdd 5", "no use for --vdd"),
        (
            "generate script.txt -o b.vcd --chain 2",
            "settings win over --chain",
        ),
    ] {
        let said = desk.sh(&format!("ledscope {command}")).err;
        assert!(said.contains(words), "{command}: {said}");
    }
}

#[test]
fn fit_answers_for_the_users_own_part_and_bits() {
    let desk = Desk::new();
    desk.generate("a.vcd", "bits 20; frame 12345; frame 6789a; show 1us");
    let line = |options: &str, part: &str| {
        let table = desk
            .sh(&format!("ledscope parts --fit a.vcd --bits 20 {options}"))
            .out;
        let line = table.lines().find(|line| line.starts_with(part));
        line.unwrap_or_else(|| panic!("no {part} in {table}"))
            .to_owned()
    };
    assert!(line("", "STP16DP05 at 3.3 V").contains(" fits "));
    assert!(line("--vdd 4", "STP16DP05 at 4 V").contains(" fits "));
    desk.write(
        "low.toml",
        "name = 'LOW16'\nextends = 'stp16cp05'\nsupply = { min = 1.8, max = 2.7 }\n",
    );
    assert!(line("--part low.toml", "LOW16 at ").contains(" fits "));
    desk.write(
        "slow.toml",
        "name = 'STP16DP05'\nextends = 'stp16dp05'\n[timing]\noe_width_ns = { value = 5000 }\n",
    );
    assert!(line("--part slow.toml", "STP16DP05 (yours) at 3.3 V").contains("oe-width"));
}

#[test]
fn a_file_of_a_later_format_is_refused_for_that() {
    let desk = Desk::new();
    desk.generate("a.vcd", "frame 1234");
    desk.write("later.toml", "new = 1\nformat = 99\n[newer]\n");
    desk.write("later.txt", "format 99\nnew 1\n");
    desk.write("a.vcd.snap", "ledscope snapshot 99\nnew\n");
    for command in [
        "check a.vcd --config later.toml",
        "parts later.toml",
        "generate later.txt -o b.vcd",
        "snapshot a.vcd",
    ] {
        desk.refuses(&format!("ledscope {command}"), "this release reads");
    }
}
