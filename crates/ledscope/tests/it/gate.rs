//! Expectations, snapshots, diff, and the formats for CI.

use crate::support::{Desk, findings};

#[test]
fn expectations_as_people_save_them() {
    let desk = Desk::new();
    let text = "\u{feff}# frames\r\n0xDEAD_BEEF\r\n\r\n  0X0000FFFF  # two\r\n1234XXXX";
    for content in [
        text.as_bytes().to_vec(),
        text.encode_utf16().flat_map(u16::to_le_bytes).collect(),
    ] {
        desk.write("frames.txt", content);
        desk.ok("ledscope check traces/icarus-good.vcd --expect frames.txt");
    }
    let shifted = desk
        .ends(
            1,
            "ledscope check traces/icarus-wrong-edge.vcd --expect frames.txt --allow sdi-hold",
        )
        .out;
    assert!(
        shifted.contains("would match if shifted by one"),
        "{shifted}"
    );
    desk.refuses(
        "printf 'beef\\n 12o4' > bad.txt; ledscope check traces/icarus-good.vcd --expect bad.txt",
        "bad.txt:2:4: `o` is not",
    );
}

#[test]
fn a_snapshot_is_written_only_on_update() {
    let desk = Desk::new();
    desk.generate(
        "t/a.vcd",
        "frame 1111; frame 2222; detect; frame 3333; show 50ns",
    );
    assert!(
        desk.ends(1, "ledscope snapshot t")
            .out
            .starts_with("MISSING t/a.vcd.snap")
    );
    assert_eq!(
        desk.ok("ls t; ledscope snapshot t --update"),
        "a.vcd\nwrote t/a.vcd.snap\n"
    );
    let stored = desk.read("t/a.vcd.snap");
    desk.generate(
        "t/a.vcd",
        "clock 1MHz; frame 1111; frame 2222; detect; frame 3333; show 60ns",
    );
    desk.ok("ledscope snapshot t");
    desk.generate("t/a.vcd", "frame 2222; detect; frame 3334; show 50ns");
    insta::assert_snapshot!(desk.ends(1, "ledscope snapshot t").out);
    assert_eq!(desk.read("t/a.vcd.snap"), stored);

    desk.ok("ledscope snapshot t --update --times && ledscope snapshot t");
    desk.generate(
        "t/a.vcd",
        "wait 1ns; frame 2222; detect; frame 3334; show 50ns",
    );
    desk.ends(1, "ledscope snapshot t");
    desk.write("t/a.vcd.snap", "ledscope snapshot 3\n");
    desk.refuses(
        "ledscope snapshot t --update",
        "t/a.vcd.snap:1:1: this snapshot has format 3",
    );
}

#[test]
fn a_snapshot_of_format_1_still_matches() {
    let desk = Desk::new();
    desk.generate("a.vcd", "fault 0:1=open; frame 1111; detect; show 50ns");
    let stored = "\u{feff}ledscope snapshot 1\r\nchain 1 lane of 16 bits\r\n# a remark\r\nframe 1111\r\nmode detection\r\nframe ffff\r\n\
                  detection fffd faults 0:1\r\nmode normal\r\nerror oe-width x1\r\nwarning led-fault x1\r\n";
    desk.write("a.vcd.snap", stored);
    desk.ok("ledscope snapshot a.vcd");
    desk.ok("cp traces/icarus-good.vcd.snap traces/verilator-good.vcd.snap; ledscope snapshot traces/*-good.vcd");
}

#[test]
fn diff_shows_the_first_difference_with_both_times() {
    let desk = Desk::new();
    desk.generate("a.vcd", "frame 1111; frame 2222; frame 3333; frame 4444");
    desk.generate(
        "b.vcd",
        "clock 1MHz; shift 11; latch; frame 3333; frame 4445",
    );
    desk.generate("dead.vcd", "clocks 20");
    insta::assert_snapshot!(desk.ends(1, "ledscope diff a.vcd b.vcd").out);
    desk.ok("sed 's/ clk / tick /' a.vcd > c.vcd; ledscope diff a.vcd c.vcd -- --clk tick");
    assert!(
        desk.ends(1, "ledscope diff dead.vcd dead.vcd")
            .out
            .contains("nothing to compare")
    );
    desk.generate("a.vcd", "shift 7 3; latch; frame 1111");
    desk.generate("b.vcd", "shift 5 3; latch; frame 1111");
    desk.generate("c.vcd", "frame 0007; frame 1111");
    assert!(
        desk.ends(1, "ledscope diff a.vcd b.vcd --chain 1")
            .out
            .contains("frame xxx[x101]")
    );
    desk.ok("ledscope diff a.vcd c.vcd --chain 1");
    desk.ends(1, "ledscope diff c.vcd b.vcd --chain 1");
}

#[test]
fn a_folder_is_checked_in_order_whatever_one_file_does() {
    let desk = Desk::new();
    desk.write("traces/broken.vcd", "$var wire");
    desk.write("traces/utilisation.csv", "cell,count\nLUT,some\n");
    let verdicts: Vec<_> = desk
        .results("ledscope check traces")
        .iter()
        .map(|result| format!("{} {}", result["path"], result["verdict"]).replace(['"', '/'], " "))
        .collect();
    let wanted = "traces broken.vcd error traces capture.sr inconclusive traces icarus-good.vcd pass traces icarus-wrong-edge.vcd fail \
                  traces verilator-bit-short.vcd fail traces verilator-good.vcd pass";
    assert_eq!(
        verdicts
            .join(" ")
            .split_whitespace()
            .collect::<Vec<_>>()
            .join(" "),
        wanted
    );
    let said = desk.ends(2, "ledscope check traces -q");
    assert!(
        said.out
            .ends_with("6 results: 2 passed, 1 inconclusive, 2 failed, 1 unreadable\n")
            && said.err.contains("broken.vcd:1:"),
        "{said:?}"
    );
}

#[test]
fn levels_change_the_status() {
    let desk = Desk::new();
    for (status, options) in [
        (0, ""),
        (1, "--deny warnings"),
        (1, "--deny led-fault"),
        (0, "--deny warnings --allow led-fault"),
        (1, "--deny inconclusive"),
    ] {
        desk.ends(
            status,
            &format!("ledscope check traces/capture.sr {options}"),
        );
    }
    assert_eq!(
        findings(&desk.results("ledscope check traces/icarus-wrong-edge.vcd --allow sdi-hold")[0]),
        ""
    );
}

#[test]
fn names_stay_text_in_junit_github_and_terminals() {
    let desk = Desk::new();
    let name = "a,b:%<&\n::error::\u{1b}[2J.vcd";
    desk.write(
        &format!("odd/{name}"),
        desk.read("traces/icarus-wrong-edge.vcd")
            .replace("tb_spi_driver", "]]><x>&\u{9b}"),
    );
    desk.write("odd/z.vcd", "$var \u{7f}");
    let xml = desk.ends(2, "ledscope check odd --format junit").out;
    let (mut reader, mut elements) = (quick_xml::Reader::from_str(&xml), Vec::new());
    loop {
        match reader.read_event().unwrap() {
            quick_xml::events::Event::Start(element) | quick_xml::events::Event::Empty(element) => {
                elements.push(String::from_utf8_lossy(element.name().as_ref()).into_owned())
            }
            quick_xml::events::Event::Eof => break,
            _ => {}
        }
    }
    let count = |name: &str| elements.iter().filter(|element| *element == name).count();
    assert!(xml.contains("not checked: no --expect") && xml.contains("not checked: no row lines"));
    assert_eq!(
        ["testsuite", "failure", "error", "x"].map(count),
        [2, 1, 1, 0]
    );
    let commands = desk.ends(2, "ledscope check odd --format github").out;
    assert_eq!(
        commands
            .lines()
            .map(|line| line.split(' ').next().unwrap())
            .collect::<Vec<_>>(),
        ["::error", "::error", "::notice"]
    );
    assert!(
        commands.starts_with(
            r"::error file=odd/a%2Cb%3A%25<&\n%3A%3Aerror%3A%3A\u{1b}[2J.vcd,title=sdi-hold::"
        ),
        "{commands}"
    );
    let said = desk.ends(2, "ledscope check odd");
    assert!(!(said.out + &said.err).contains(|c: char| c.is_control() && c != '\n'));
}
