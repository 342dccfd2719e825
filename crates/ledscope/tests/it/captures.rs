//! Analyzers' and simulators' files, as the real tools write them.

use crate::support::{Desk, findings};

const FRAMES: [&str; 6] = [
    "deadbeef", "01234567", "89abcdef", "ffffffff", "5a5ac3c3", "0f0f1234",
];

#[test]
fn one_trace_gives_the_same_frames_in_every_format() {
    let desk = Desk::new();
    desk.ok("set -e; ledscope generate examples/detection.txt -o a.vcd
        vcd2fst a.vcd a.fst; vcd2fst -c a.vcd wrapped.fst; gzip -k a.vcd; zstd -q a.vcd; iconv -t utf-16 a.vcd > wide.vcd
        sigrok-cli -I vcd:downsample=10000 -i a.vcd -o a.sr; cp a.sr misnamed.csv
        sigrok-cli -i a.sr -O vcd > sigrok.vcd; sigrok-cli -i a.sr -O csv > rows.csv; gzip -k rows.csv
        sigrok-cli -i a.sr -O csv:time=true:dedup=true:label=channel > times.csv
        sigrok-cli -i a.sr -O csv:time=true > units.csv");
    for file in [
        "a.vcd",
        "a.fst",
        "wrapped.fst",
        "a.vcd.gz",
        "a.vcd.zst",
        "wide.vcd",
        "a.sr",
        "misnamed.csv",
        "sigrok.vcd",
        "rows.csv",
        "rows.csv.gz",
        "times.csv",
        "units.csv",
    ] {
        assert_eq!(desk.frames(file), FRAMES, "{file}");
        assert_eq!(
            desk.frames(&format!("- < <(cat {file})")),
            FRAMES,
            "{file} from a pipe"
        );
        assert_eq!(
            findings(
                &desk.results(&format!(
                    "ledscope check {file} --allow sdo-delay --allow detect-time"
                ))[0]
            ),
            "led-fault:2",
            "{file}"
        );
    }
    let times = |file| desk.ok(&format!("ledscope decode {file} --format csv"));
    for file in ["sigrok.vcd", "rows.csv", "times.csv", "units.csv"] {
        assert_eq!(times(file), times("a.sr"), "{file}");
    }
    desk.ok("ledscope diff a.fst traces/capture.sr");
}

#[test]
fn at_24_mhz_times_do_not_drift() {
    let desk = Desk::new();
    let clocks = (0..16)
        .flat_map(|bit| [0, 0, 1, 1].map(|clk| clk | ((0xbeefu16 >> (15 - bit) & 1) as u8 * 2)));
    desk.write(
        "raw",
        [0].repeat(240_000)
            .into_iter()
            .chain(clocks)
            .chain([4; 8])
            .chain([0; 4])
            .collect::<Vec<u8>>(),
    );
    desk.ok("set -e; sigrok-cli -I binary:numchannels=3:samplerate=24000000 -i raw -o a.sr; sigrok-cli -i a.sr -O csv:time=true:dedup=true:label=channel > a.csv");
    for file in ["a.sr", "a.csv"] {
        assert!(
            desk.ok(&format!("ledscope decode {file} --format csv"))
                .contains("frame,10003000000,0,16,beef"),
            "{file}"
        );
    }
}

#[test]
fn sigroks_spi_decoder_sees_the_same_words() {
    let desk = Desk::new();
    let words: Vec<String> = (1..=40u32)
        .map(|n| format!("{:04x}", n.wrapping_mul(2_654_435_761) >> 16 | 0x1000))
        .collect();
    desk.generate(
        "a.vcd",
        &words
            .iter()
            .map(|word| format!("frame {word};"))
            .collect::<String>(),
    );
    desk.ok("sigrok-cli -I vcd:downsample=12500 -i a.vcd -o a.sr");
    let theirs = desk
        .ok("sigrok-cli -i a.sr -P spi:clk=clk:mosi=sdi:wordsize=16 -A spi=mosi-data")
        .to_lowercase()
        .replace("spi-1: ", "");
    assert_eq!(desk.frames("a.sr"), theirs.lines().collect::<Vec<_>>());
    assert_eq!(desk.frames("a.sr"), words);
}

#[test]
fn a_dumpoff_is_a_gap_in_icarus_vcd_and_fst() {
    let desk = Desk::new();
    desk.write("tb.v", "`timescale 1ns/1ps\nmodule tb; reg clk = 0, sdi = 1, le = 0;
        task frame(input integer bits); begin repeat (bits) begin #50 clk = 1; #50 clk = 0; end le = 1; #50 le = 0; #50; end endtask
        initial begin $dumpfile(`FILE); $dumpvars; frame(16); le = 1; $dumpoff; frame(16); $dumpon; frame(4); end endmodule");
    desk.ok(r#"set -e; iverilog -DFILE='"a.vcd"' tb.v; vvp a.out; iverilog -DFILE='"a.fst"' tb.v; vvp a.out -fst"#);
    for file in ["a.vcd", "a.fst"] {
        assert_eq!(
            desk.frames(&format!("{file} --chain 1")),
            ["ffff", "xxxf"],
            "{file}"
        );
        assert_eq!(
            findings(&desk.results(&format!("ledscope check {file} --chain 1"))[0]),
            "lost-samples?:1",
            "{file}"
        );
    }
    desk.refuses(
        "head -c 400 a.fst > cut.fst; ledscope check cut.fst",
        "cut.fst: the FST file is damaged",
    );
}

#[test]
fn a_range_and_a_glitch_filter() {
    let desk = Desk::new();
    desk.generate(
        "a.vcd",
        "frame 1111; frame 2222; shift 0 1 clk-high=2ns; frame 3333; frame 4444; show 1us",
    );
    assert_eq!(
        desk.frames("a.vcd --from 3.4us --to 6us --chain 1"),
        ["xxxx", "3333"]
    );
    assert_eq!(
        findings(&desk.results("ledscope check a.vcd --sdo none")[0]),
        "clk-width:1 frame-long:1"
    );
    assert!(
        desk.ends(0, "ledscope check a.vcd --sdo none --deglitch 3ns")
            .err
            .contains("dropped 1 pulse shorter than 3 ns")
    );
}
