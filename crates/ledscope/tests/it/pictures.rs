//! The report, plots, the annotated VCD, the power estimate and panels.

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

/// Runs in the page: what is wrong with its layout, and what its filter leaves.
const PROBE: &str = r##"<script>
const faults = [];
for (const svg of document.querySelectorAll("svg")) {
  const frame = svg.getBoundingClientRect(), texts = [...svg.querySelectorAll("text")].map((text) => [text.textContent.trim(), text.getBoundingClientRect()]);
  if (svg.querySelectorAll("rect, polyline").length < 3) faults.push("empty plot");
  texts.forEach(([words, a], at) => {
    if (a.left < frame.left - 1 || a.right > frame.right + 1) faults.push("cut off: " + words);
    for (const [others, b] of texts.slice(at + 1))
      if (a.left < b.right && b.left < a.right && a.top + 2 < b.bottom && b.top + 2 < a.bottom) faults.push("overlap: " + words + " / " + others);
  });
}
if (document.documentElement.scrollWidth > innerWidth) faults.push("the page scrolls sideways");
for (const link of document.querySelectorAll("a")) if (!document.getElementById(link.getAttribute("href").slice(1))) faults.push("dead link");
if (document.querySelector("injected, [onerror]")) faults.push("markup from a trace");
for (const form of document.querySelectorAll(".filter")) { form.elements.words.value = "oe-w"; form.dispatchEvent(new Event("input")); }
const shown = [...document.querySelectorAll("tr[data-severity]:not([hidden]) a")].map((link) => link.textContent);
document.body.textContent = "RESULT " + document.querySelectorAll("svg").length + " plots; shown: " + shown + "; faults: " + faults.join(" | ") + " END";
</script>"##;

#[test]
fn the_report_in_chromium() {
    let desk = Desk::new();
    desk.generate("a.vcd", EVENTFUL);
    desk.write(
        "t/<injected>.vcd",
        desk.read("a.vcd")
            .replace("leds", "</text></svg><injected><img/src=x/onerror=1>"),
    );
    desk.write("t/z.vcd", "$var <injected>");
    desk.ends(2, "ledscope check t traces/icarus-good.vcd traces/capture.sr --part stp16dps05 --rext 1k --vled 5 --vf 3 --report r.html");
    let page = desk.read("r.html");
    assert!(
        !page
            .replace("http://www.w3.org/2000/svg", "")
            .contains("://")
            && !page.contains("<injected")
    );
    desk.write(
        "probed.html",
        page.replace("</body>", &format!("{PROBE}</body>")),
    );
    for width in [1200, 500] {
        let dom = desk.ok(&format!(
            "chromium --headless --disable-gpu --no-first-run --disable-background-networking --disable-component-update --disable-sync \
             $([ $(id -u) = 0 ] && echo --no-sandbox) --user-data-dir=profile --window-size={width},900 --dump-dom \"file://$PWD/probed.html\""
        ));
        let result = dom
            .split_once("<body>RESULT ")
            .and_then(|rest| rest.1.split_once(" END"))
            .unwrap()
            .0;
        let (plots, rest) = result.split_once(' ').unwrap();
        assert!(plots.parse::<u32>().unwrap() > 40);
        assert_eq!(
            rest, "plots; shown: oe-width; faults: ",
            "at {width} pixels"
        );
    }
}

#[test]
fn a_report_stays_small() {
    let desk = Desk::new();
    desk.generate("a.vcd", "chain 8; set clk-high=4ns; repeat 500; frame 0123456789abcdef5a5aa5a53c3c9669; show 50ns; frame fedcba9876543210a5a55a5ac3c36996; detect; end");
    desk.ends(1, "cat a.vcd | ledscope check - --report r.html");
    assert!(desk.read("r.html").len() < 600_000);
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
