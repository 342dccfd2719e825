//! Plots, the annotated VCD, the power estimate and panels.

use std::io::Cursor;

use crate::support::{Desk, findings};

const EVENTFUL: &str = "part stp16dps05; fault 0:3=open; frame beef; show 2us; frame 1234 sdi-setup=7ns; frame 0; detect; frame 5555 sdi-setup=3ns; show 60ns";

/// Width, height and RGB bytes.
fn pixels(desk: &Desk, name: &str) -> (usize, usize, Vec<u8>) {
    let mut reader = png::Decoder::new(Cursor::new(std::fs::read(desk.path(name)).unwrap()))
        .read_info()
        .unwrap();
    let mut bytes = vec![0; reader.output_buffer_size().unwrap()];
    let frame = reader.next_frame(&mut bytes).unwrap();
    (frame.width as usize, frame.height as usize, bytes)
}

#[test]
fn every_plot_alone_in_both_formats() {
    let desk = Desk::new();
    desk.generate("a.vcd", EVENTFUL);
    for (kind, words) in [
        ("waveform --from 1.7us --to 6us", "1234"),
        ("margins", "-7 ns"),
        ("histograms --rule sdi-setup", "min 10 ns"),
        ("findings", "led-fault (warning, 1)"),
        ("first --rule sdi-setup", "measured 7 ns"),
        ("worst", "measured 3 ns"),
        ("modes", "shut down"),
        ("frames", "chip 0"),
        ("detection", "1 fault"),
        ("duty", "Duty"),
    ] {
        desk.ok(&format!(
            "for ending in svg png; do ledscope plot a.vcd --part stp16dps05 --kind {kind} -o p.$ending || exit; done"
        ));
        assert!(desk.read("p.svg").contains(words), "{kind}");
        let (width, _, bytes) = pixels(&desk, "p.png");
        assert!(
            bytes[..3 * width * 22]
                .iter()
                .filter(|&&byte| byte < 128)
                .count()
                > 150,
            "{kind} has no title"
        );
    }
    desk.refuses("ledscope plot a.vcd --kind panel -o q.png", "--row");
    desk.refuses("ledscope plot a.vcd -o q.pdf", ".svg or .png");
}

#[test]
fn the_annotated_vcd_opens_in_gtkwave_and_checks_the_same() {
    let desk = Desk::new();
    desk.generate("a.vcd", EVENTFUL);
    let back = desk.ok("set -e; ledscope decode a.vcd --format vcd > b.vcd; vcd2fst b.vcd b.fst >&2; fst2vcd b.fst");
    for wanted in [
        " frame ",
        " outputs ",
        " detection_mode ",
        " finding ",
        "b1011111011101111 ",
        "ssdi-setup ",
    ] {
        assert!(back.contains(wanted), "{wanted}");
    }
    desk.ok("ledscope decode traces/capture.sr --format vcd > c.vcd");
    for (original, annotated) in [("a.vcd", "b.fst"), ("traces/capture.sr", "c.vcd")] {
        let [original, annotated] = [original, annotated]
            .map(|file| findings(&desk.results(&format!("ledscope check {file}"))[0]));
        assert_eq!(original, annotated);
    }
}

#[test]
fn the_power_estimate() {
    let desk = Desk::new();
    // Of 1 s, eight LEDs of the first chip are lit for half, and the second chip sleeps.
    desk.generate("a.vcd", "frame 000000ff; show 500ms; wait 500ms");
    let leds = |options: &str| {
        desk.results(&format!("ledscope check a.vcd --part stp16dps05 {options}"))[0]["leds"]
            .clone()
    };
    let estimate = leds("--rext 976 --vled 5V --vf 3 --package TSSOP-24 --ambient 40");
    for (key, wanted) in [
        ("output_ma", 20.0),
        ("average_ma", 80.0),
        ("peak_ma", 160.0),
        ("headroom_volts", 1.841),
        ("saved_ma", 4.837),
        ("dissipation_mw", 177.3),
        ("junction_c", 49.75),
    ] {
        assert!(
            (estimate[key].as_f64().unwrap() / wanted - 1.0).abs() < 0.001,
            "{key}: {}",
            estimate[key]
        );
    }
    assert_eq!(
        (
            &estimate["on_time_ps"][0][7],
            &estimate["on_time_ps"][0][8],
            &estimate["warnings"]
        ),
        (
            &500_000_000_000i64.into(),
            &0.into(),
            &serde_json::json!([])
        )
    );
    for (options, warning) in [
        (
            "--leds --from 100ms",
            "for 400 ms the outputs are enabled with unknown bits",
        ),
        ("--rext 150", "outside the recommended"),
        ("--rext 1k --vled 3.1 --vf 3", "below the dropout"),
        ("--rext 1k --vled 24 --vf 23", "it stands 20 V"),
        ("--rext 220 --vled 12 --vf 3", "thermal shutdown"),
    ] {
        assert!(
            leds(options)["warnings"].to_string().contains(warning),
            "{options}"
        );
    }
    assert!(
        desk.ok("ledscope check a.vcd --rext 1k")
            .contains("estimates from the datasheet's typical values")
    );
    desk.refuses(
        "ledscope check a.vcd --rext 1k --package dip",
        "comes in these packages",
    );
}

#[test]
fn a_panels_picture_comes_back() {
    let desk = Desk::new();
    let simulate = |parameters: &str| {
        desk.ok(&format!(
            "iverilog -g2012 {parameters} testbenches/tb_panel.sv && vvp a.out"
        ))
    };
    simulate("");
    desk.ok("ledscope plot panel.vcd --kind panel -o p.png && ledscope check panel.vcd --blanking 200ns --deny warnings --report r.html");
    let (width, height, bytes) = pixels(&desk, "p.png");
    let scale = width / 32;
    assert_eq!(height, 16 * scale);
    for (x, y) in (0..width).flat_map(|x| (0..height).map(move |y| (x, y))) {
        let (column, row) = ((x / scale) as u8, (y / scale) as u8);
        assert_eq!(
            bytes[3 * (y * width + x)..][..3],
            [column / 2 * 17, row * 17, 255 * u8::from(column == 2 * row)],
            "at {x}, {y}"
        );
    }
    assert!(desk.read("r.html").contains("The panel's picture"));
    assert_eq!(
        findings(&desk.results("ledscope check panel.vcd --blanking 260ns")[0]),
        "blanking:96"
    );
    simulate("-Ptb_panel.GHOSTS=1");
    assert_eq!(
        findings(&desk.results("ledscope check panel.vcd")[0]),
        "ghost-row:23 ghost-latch:95"
    );
    assert_eq!(
        findings(&desk.results("ledscope check panel.vcd --row none")[0]),
        ""
    );
}
