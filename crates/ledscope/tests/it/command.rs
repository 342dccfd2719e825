//! `check`, `decode`, `signals`, `parts` and `explain`; exit statuses, pipes and failures.

use std::io::{BufRead, BufReader, Write};
use std::process::Stdio;

use crate::support::{Desk, findings};

#[test]
fn the_sample_traces() {
    let desk = Desk::new();
    for (name, status) in [
        ("icarus-good.vcd", 0),
        ("icarus-wrong-edge.vcd", 1),
        ("verilator-good.vcd", 0),
        ("verilator-bit-short.vcd", 1),
        ("capture.sr", 0),
    ] {
        let checked = desk
            .ends(status, &format!("ledscope check traces/{name}"))
            .out;
        insta::assert_snapshot!(
            name,
            checked + "\n" + &desk.ok(&format!("ledscope decode traces/{name}"))
        );
    }
}

#[test]
fn the_fixed_formats() {
    let desk = Desk::new();
    desk.generate(
        "a.vcd",
        "part stp16dps05; fault 0:0=open; frame 0001; detect; frame 0; frame 8000 sdi-setup=7ns; shift 1 1; key enter",
    );
    let decode = |format| {
        desk.ok(&format!(
            "ledscope decode a.vcd --part STP16DPS05XTTR --chain 1 --format {format}"
        ))
    };
    insta::assert_snapshot!(decode("jsonl") + "\n" + &decode("csv"));
    let result = &desk.results("ledscope check a.vcd --chain 1")[0];
    assert_eq!(
        (&result["path"], &result["verdict"], &result["frames"]),
        (&"a.vcd".into(), &"fail".into(), &4.into())
    );
    let instance = &result["findings"][0]["instances"][0];
    assert_eq!(
        (
            findings(result).as_str(),
            &instance["measured_ps"],
            &instance["limit_ps"]
        ),
        (
            "sdi-setup:2 detect-unfinished:1 led-fault:1",
            &7000.into(),
            &10_000.into()
        )
    );
    let signals = desk.ok("ledscope signals traces/icarus-good.vcd --format json");
    assert!(
        signals.contains(r#"{"path":"tb_spi_driver.led_clk","width":1,"rises":96}"#)
            && signals.contains(r#"{"path":"tb_spi_driver.lit","width":32}"#)
    );
}

#[test]
fn output_is_the_same_for_any_threads_chunks_and_source() {
    let desk = Desk::new();
    desk.generate(
        "a.vcd",
        "chain 2; repeat 60; frame 1234abcd sdi-hold=2ns; show 60ns; detect; frame 1 le-width=5ns; end",
    );
    for command in [
        "check - --leds --format json",
        "check -",
        "decode - --format vcd",
        "decode -",
    ] {
        let run = |how: &str| desk.sh(&format!("ledscope {command} {how}")).out;
        let wanted = run("< a.vcd");
        assert!(wanted.len() > 1000);
        for how in ["-j 1 --chunk-bytes 100", "-j 7 --chunk-bytes 999"] {
            assert_eq!(run(&format!("{how} < a.vcd")), wanted, "{command} {how}");
            assert_eq!(
                desk.sh(&format!(
                    "ledscope {} {how}",
                    command.replacen(" -", " a.vcd", 1)
                ))
                .out
                .replace("a.vcd", "-"),
                wanted,
                "{command} {how}"
            );
        }
    }
}

#[test]
fn frames_are_printed_as_they_arrive() {
    let desk = Desk::new();
    let mut decoder = desk
        .command("exec ledscope decode -")
        .stdin(Stdio::piped())
        .stdout(Stdio::piped())
        .stderr(Stdio::null())
        .spawn()
        .unwrap();
    let (mut input, mut lines) = (
        decoder.stdin.take().unwrap(),
        BufReader::new(decoder.stdout.take().unwrap()).lines(),
    );
    let trace = desk.read("traces/icarus-good.vcd");
    let (first, rest) = trace.split_at(trace.find("#4000000").unwrap());
    input.write_all(first.as_bytes()).unwrap();
    assert!(lines.next().unwrap().unwrap().contains("deadbeef"));
    input.write_all(rest.as_bytes()).unwrap();
    assert!(lines.next().unwrap().unwrap().contains("0000ffff"));
    drop(input);
    assert_eq!(
        (lines.count(), decoder.wait().unwrap().code()),
        (1, Some(0))
    );
}

#[test]
fn sigroks_last_frame_does_not_wait_for_another_edge() {
    let desk = Desk::new();
    let trace = desk.ok("sigrok-cli -i traces/capture.sr -O vcd");
    let latch_falls = trace
        .lines()
        .filter(|line| line.ends_with(" 0#"))
        .nth(1)
        .unwrap();
    let mut decoder = desk.command("exec ledscope decode - --clk D2 --sdi D0 --le D3 --chain 2");
    let mut decoder = decoder
        .stdin(Stdio::piped())
        .stdout(Stdio::piped())
        .stderr(Stdio::null())
        .spawn()
        .unwrap();
    let mut input = decoder.stdin.take().unwrap();
    writeln!(
        input,
        "{}{latch_falls}",
        trace.split_once(latch_falls).unwrap().0
    )
    .unwrap();
    let mut lines = BufReader::new(decoder.stdout.take().unwrap()).lines();
    assert!(lines.nth(1).unwrap().unwrap().contains("frame      1"));
    drop(input);
    assert_eq!(decoder.wait().unwrap().code(), Some(0));
}

#[test]
fn bad_usage_and_bad_files_end_with_2() {
    let desk = Desk::new();
    desk.write(
        "untimed.vcd",
        desk.read("traces/verilator-good.vcd")
            .replace("$timescale 1ps $end", ""),
    );
    assert_eq!(desk.frames("untimed.vcd").len(), 3);
    desk.ok("ledscope check untimed.vcd --timescale 1ps");
    for (arguments, words) in [
        ("check untimed.vcd", "--timescale"),
        ("check absent.vcd", "absent.vcd: cannot open it"),
        ("check rtl", "rtl: no trace in this folder"),
        ("check rtl/stp16_chip.v", "not a trace"),
        (
            "check traces/icarus-good.vcd --clk led_clck",
            "did you mean tb_spi_driver.led_clk",
        ),
        (
            "check traces/icarus-good.vcd --part stp16dp5",
            "did you mean stp16dp05",
        ),
        (
            "check traces/icarus-good.vcd --vdd 12",
            "runs from 3 V to 5.5 V",
        ),
        (
            "check traces/icarus-good.vcd --chain 70000",
            "outside the limit",
        ),
        (
            "check traces/icarus-good.vcd --sdo-after 3",
            "not inside a chain of 2 chips",
        ),
        (
            "check traces/icarus-good.vcd --allow sdi-hld",
            "did you mean sdi-hold",
        ),
        (
            "check traces/icarus-good.vcd --from 2us --to 1us",
            "is not before",
        ),
        (
            "check --report traces/icarus-good.vcd traces/verilator-good.vcd",
            "would replace a file of another kind",
        ),
        (
            "check traces/icarus-good.vcd --report absent/r.html",
            "absent/r.html: cannot write it",
        ),
        ("check traces/icarus-good.vcd > /dev/full", "No space left"),
        ("decode traces/icarus-good.vcd > /dev/full", "No space left"),
        (
            "check traces/icarus-good.vcd --report /dev/full",
            "No space left",
        ),
        ("explain setup", "there is no rule"),
    ] {
        desk.refuses(&format!("ledscope {arguments}"), words);
    }
}

#[test]
fn a_closed_pipe_is_quiet_and_keeps_the_verdict() {
    let desk = Desk::new();
    desk.generate("long.vcd", "repeat 9000; frame beef; end");
    let said = desk.ends(0, "set -o pipefail; ledscope decode long.vcd | head -n 1");
    assert!(!said.err.contains("error"), "{}", said.err);
    assert_eq!(
        desk.ends(
            1,
            "exec > >(true); wait $!; ledscope check traces/icarus-wrong-edge.vcd --part stp16dp05"
        )
        .err,
        ""
    );
}

#[test]
fn a_full_disk_or_an_interrupt_leaves_the_old_file_and_no_other() {
    let desk = Desk::new();
    desk.write("out/a.vcd", "old");
    desk.write("endless.txt", "repeat 1000000000\nframe beef\nend");
    desk.refuses(
        "trap '' XFSZ; ulimit -f 64; ledscope generate endless.txt -o out/a.vcd",
        "out/a.vcd: cannot write it",
    );
    desk.ends(130, "set -m; ledscope generate endless.txt -o out/a.vcd & until [ -s out/.ledscope-* ]; do sleep 0.01; done; kill -INT $!; wait $!");
    assert_eq!(desk.ok("ls -A out; cat out/a.vcd"), "a.vcd\nold");
}

#[test]
fn limits_hold_under_a_memory_cap() {
    let desk = Desk::new();
    for (input, words) in [
        (
            "printf '$comment '; yes | tr -d '\\n'",
            "longer than the limit",
        ),
        ("yes '$scope module a $end'", "nested deeper than the limit"),
        ("yes '$var wire 1 ! a $end'", "more signals than the limit"),
        (
            "head -n 99 traces/icarus-good.vcd; yes 0 | tr -d '\\n'",
            "longer than the limit",
        ),
    ] {
        desk.refuses(
            &format!("({input}) | (ulimit -d 400000; ledscope check -j 2 -)"),
            words,
        );
    }
}

#[test]
fn parts_and_rules_can_be_looked_up() {
    let desk = Desk::new();
    insta::assert_snapshot!(
        desk.ok("ledscope parts; ledscope parts STP16DPP05MTR; ledscope explain le-race")
    );
    desk.ok("ledscope parts tlc5926 --toml > mine.toml");
    assert_eq!(
        desk.ok("ledscope parts mine.toml"),
        desk.ok("ledscope parts tlc5926")
    );
    desk.write(
        "mine.toml",
        "name = 'A'\nextends = 'tlc5926'\n[timing]\n  sdi_setup = 3\n",
    );
    desk.refuses(
        "ledscope check traces/icarus-good.vcd --part mine.toml",
        "mine.toml:4:3: unknown variant `sdi_setup`",
    );
    assert!(
        desk.ok("ledscope completions bash")
            .contains("--sample-rate")
            && desk.ok("ledscope man").contains(".TH ledscope 1")
    );
    assert!(
        desk.ok("ledscope man pages; ls pages")
            .contains("ledscope-check.1")
    );
}

#[test]
fn fit_lists_the_parts_whose_limits_are_met() {
    let desk = Desk::new();
    desk.generate(
        "a.vcd",
        "chain 2; set period=40ns le-width=10ns; frame 12345678; frame 9abcdef0; show 2us",
    );
    let listed = desk.ok("ledscope parts --fit a.vcd");
    let fitting: Vec<_> = listed
        .lines()
        .filter(|line| line.contains(" fits "))
        .filter_map(|line| line.split("  ").next())
        .collect();
    assert_eq!(
        fitting,
        [
            "STP16DP05 at 5 V",
            "STP16DPS05 at 5 V",
            "STP16CP05 at 3.3 V",
            "STP16CP05 at 5 V"
        ],
        "{listed}"
    );
}
