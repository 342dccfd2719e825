//! What snapshots and `diff` hold: rows, brightness, and each stored format.

use crate::support::Desk;

const PANEL: &str = include_str!("../stored/panel.txt");
const FORMAT_1: &str = include_str!("../stored/panel.format-1.snap");
const FORMAT_2: &str = include_str!("../stored/panel.format-2.snap");

fn panel_desk() -> Desk {
    let desk = Desk::new();
    desk.generate("a.vcd", PANEL);
    desk.write("ledscope.toml", "row = \"row\"\n");
    desk
}

#[test]
fn the_stored_sample_of_format_2_matches_and_is_what_is_written() {
    let desk = panel_desk();
    desk.ok("ledscope snapshot a.vcd --update --times --brightness");
    assert_eq!(desk.read("a.vcd.snap"), FORMAT_2);
    let as_saved = format!(
        "\u{feff}# a remark\r\n\r\n{}",
        FORMAT_2.replace('\n', "  \r\n")
    );
    desk.write("a.vcd.snap", &as_saved);
    assert_eq!(
        desk.ok("ledscope snapshot a.vcd --update"),
        "ok a.vcd.snap\n"
    );
    assert_eq!(desk.read("a.vcd.snap"), as_saved);
}

/// A stored file of format 2 is compared on all rules, so a new rule could fail it.
#[test]
fn format_2_knows_every_rule() {
    assert_eq!(
        ledscope_check::Rule::ALL.len(),
        58,
        "a new rule needs a new snapshot format, and format 2 needs a list like that in compare/first_format.rs"
    );
}

#[test]
fn format_1_is_compared_on_what_it_knew_until_it_is_migrated() {
    let desk = panel_desk();
    desk.write("a.vcd.snap", FORMAT_1);
    let said = desk.ends(0, "ledscope snapshot a.vcd");
    assert!(
        said.err
            .contains("format 1, which does not hold a panel's rows"),
        "{said:?}"
    );
    assert_eq!(desk.read("a.vcd.snap"), FORMAT_1);
    desk.ends(1, "ledscope snapshot a.vcd --brightness");
    desk.generate("b.vcd", &PANEL.replace("1234", "1235"));
    desk.ends(1, "cp a.vcd.snap b.vcd.snap; ledscope snapshot b.vcd");

    desk.ok("ledscope snapshot a.vcd --update --brightness=false");
    let migrated = desk.read("a.vcd.snap");
    assert!(
        migrated.starts_with("ledscope snapshot 2 with times\n")
            && migrated.contains("beef row 0 at")
    );
}

#[test]
fn a_later_rule_fails_only_a_later_format() {
    let desk = Desk::new();
    desk.generate("dark.vcd", "frame beef; wait 10us");
    let lines = "chain 1 lane of 16 bits\nframe beef\n";
    desk.write("dark.vcd.snap", format!("ledscope snapshot 1\n{lines}"));
    let said = desk.ends(0, "ledscope snapshot dark.vcd");
    assert!(said.err.contains("`warning never-lit x1`"), "{said:?}");
    desk.write("dark.vcd.snap", format!("ledscope snapshot 2\n{lines}"));
    assert!(
        desk.ends(1, "ledscope snapshot dark.vcd")
            .out
            .contains("+ warning never-lit x1")
    );

    let report = ledscope::Check::new().file(desk.path("dark.vcd")).unwrap();
    assert_eq!(report.to_string(), format!("ledscope snapshot 1\n{lines}"));
    assert_eq!(
        report.snapshot(),
        format!("ledscope snapshot 2\n{lines}warning never-lit x1\n")
    );
}

#[test]
fn one_bus_is_updated_in_the_format_that_the_others_have() {
    let desk = panel_desk();
    desk.write(
        "ledscope.toml",
        "[bus.front]\nchain = 1\n[bus.rear]\nchain = 1\n",
    );
    desk.write("a.vcd.snap", "ledscope snapshot 1\nbus front\nbus rear\n");
    desk.ok("ledscope snapshot a.vcd --update --bus front && ledscope snapshot a.vcd --update --bus rear");
    assert!(
        desk.read("a.vcd.snap")
            .starts_with("ledscope snapshot 1\nbus front\nchain")
    );
    desk.ok("ledscope snapshot a.vcd");
    desk.refuses(
        "ledscope snapshot a.vcd --bus rear --brightness",
        "leave out --bus",
    );
}

#[test]
fn a_wrong_row_is_a_difference() {
    let desk = panel_desk();
    desk.generate("b.vcd", &PANEL.replace("row 1", "row 2"));
    desk.generate("slow.vcd", &format!("clock 1MHz\n{PANEL}"));
    let said = desk.ends(1, "ledscope diff a.vcd b.vcd").out;
    assert!(
        said.contains("frame 1234 rows 1 0") && said.contains("frame 1234 rows 2 0"),
        "{said}"
    );
    desk.ok("ledscope diff a.vcd slow.vcd");
    assert!(
        desk.ok("ledscope diff a.vcd b.vcd -- --row none")
            .contains("rows are not compared")
    );
    desk.ok("ledscope snapshot a.vcd --update");
    desk.ends(1, "cp a.vcd.snap b.vcd.snap; ledscope snapshot b.vcd");

    // Equal data on another row is no repeat.
    desk.generate(
        "two.vcd",
        "row 0; frame 1111; show 1us; row 1; frame 1111; show 1us",
    );
    desk.generate(
        "one.vcd",
        "row 0; frame 1111; show 1us; frame 1111; show 1us; row 1",
    );
    desk.ends(1, "ledscope diff one.vcd two.vcd --fold-repeats");
}

#[test]
fn brightness_is_compared_on_request() {
    let desk = Desk::new();
    let dimmed = |lit: u32, dark: u32, end: u32| {
        format!("frame 1111; show {lit}ms; wait {dark}ms; frame 2222; show 1ms; wait {end}ms")
    };
    desk.generate("a.vcd", &dimmed(25, 75, 1));
    desk.generate("slower.vcd", &dimmed(50, 150, 9));
    desk.generate("brighter.vcd", &dimmed(30, 70, 1));
    desk.ok("ledscope diff a.vcd brighter.vcd && ledscope diff a.vcd slower.vcd --brightness");
    let said = desk
        .ends(1, "ledscope diff a.vcd brighter.vcd --brightness")
        .out;
    assert!(
        said.contains("frame 1111 lit 25.0%") && said.contains("frame 1111 lit 30.0%"),
        "{said}"
    );
    desk.ok("ledscope snapshot a.vcd --update --brightness");
    desk.ends(1, "cp brighter.vcd a.vcd; ledscope snapshot a.vcd");
}

#[test]
fn diff_passes_over_a_blank_frame() {
    let desk = Desk::new();
    desk.generate("pulses.vcd", "frame 1111; frame 2222");
    desk.generate("select.vcd", "latch; frame 1111; frame 2222");
    assert_eq!(desk.frames("select.vcd").len(), 3);
    desk.ok("ledscope diff pulses.vcd select.vcd");
}

#[test]
fn a_snapshot_whose_trace_is_gone_fails_its_folder() {
    let desk = Desk::new();
    desk.generate("t/a.vcd", "frame 1111; show 1us");
    desk.generate("t/deep/b.vcd", "frame 2222; show 1us");
    desk.write("t/another_tools.snap", "---\nsource: tests/it.rs\n---\n");
    desk.ok("ledscope snapshot t --update && ledscope snapshot t && rm t/deep/b.vcd");
    for command in ["t", "t --update", "t/deep"] {
        let said = desk.ends(1, &format!("ledscope snapshot {command}")).out;
        assert!(
            said.contains("ORPHANED t/deep/b.vcd.snap: its trace t/deep/b.vcd is gone"),
            "{said}"
        );
    }
    desk.ok("ledscope snapshot t/a.vcd");

    // A table that the search no longer takes for a trace is not passed over either.
    desk.ok("mv t/deep/b.vcd.snap t/deep/b.csv.snap; echo 'not, a table' > t/deep/b.csv");
    desk.refuses("ledscope snapshot t", "b.csv");
}
