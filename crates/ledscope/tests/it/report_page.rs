//! The HTML reports, in a real browser.

use serde_json::{Value, json};

use crate::support::Desk;

const EVENTFUL: &str = "part stp16dps05; fault 0:3=open; frame beef; show 2us; frame 1234 sdi-setup=7ns; frame 0; \
                        detect; frame 5555 sdi-setup=3ns; show 60ns; key enter; key enter; key resume";
const MOST_BYTES: usize = 2_000_000;

/// What probe.js finds in r.html, in a window of this width.
fn probe(desk: &Desk, width: u32) -> Value {
    let script = format!("<script>{}</script></body>", include_str!("probe.js"));
    desk.write(
        "probed.html",
        desk.read("r.html").replace("</body>", &script),
    );
    let dom = desk.ok(&format!(
        "chromium --headless --disable-gpu --no-first-run --disable-background-networking --disable-component-update \
         --disable-sync $([ $(id -u) = 0 ] && echo --no-sandbox) --user-data-dir=profile --window-size={width},900 \
         --dump-dom \"file://$PWD/probed.html\""
    ));
    let (_, rest) = dom.split_once("<body>RESULT ").expect("the probe ran");
    let found: Value = serde_json::from_str(rest.split_once(" END").unwrap().0).unwrap();
    assert_eq!(found["faults"], json!([]), "at {width} pixels");
    found
}

/// The card of a rule's finding, as it reads without scripts.
fn card(page: &str, rule: &str) -> String {
    let mut cards = page.split("<details class=\"finding ").skip(1);
    let card = cards
        .find(|card| card.contains(&format!(" {rule}: ")))
        .expect(rule);
    card.split("<dl>").next().unwrap().replace('\n', "")
}

#[test]
fn the_report_leads_with_the_fault_and_can_be_explored() {
    let desk = Desk::new();
    desk.generate("a.vcd", EVENTFUL);
    desk.ends(1, "ledscope check a.vcd --part stp16dps05 --report r.html");
    let found = probe(&desk, 1200);
    assert!(
        found["firstFigureBottom"].as_f64().unwrap() < 700.0,
        "{found}"
    );
    assert_eq!(found["openFolds"], 0);
    assert_eq!(found["filtered"], json!(["oe-width"]));
    insta::assert_snapshot!(format!("{:#}", found["explored"]));
}

#[test]
fn an_index_of_odd_traces_fits_a_narrow_window() {
    let desk = Desk::new();
    desk.generate("a.vcd", EVENTFUL);
    let renamed = desk.read("a.vcd").replace(
        "leds",
        "</text></svg></script><injected><img/src=x/onerror=1>",
    );
    desk.write("t/<injected>.vcd", renamed);
    desk.write("t/z.vcd", "$var <injected>");
    desk.ends(2, "ledscope check t traces/icarus-good.vcd traces/capture.sr --part stp16dps05 --rext 1k --vled 5 --vf 3 --report r.html");
    let page = desk.read("r.html");
    assert!(
        !page
            .replace("http://www.w3.org/2000/svg", "")
            .contains("://")
    );
    assert!(!page.contains("<injected"));
    assert!(probe(&desk, 500)["plots"].as_u64().unwrap() > 40);
}

#[test]
fn each_finding_gets_the_picture_that_fits_it() {
    let desk = Desk::new();
    desk.generate("a.vcd", EVENTFUL);
    desk.write("frames.txt", "beef\n1235\n0000\nffff\n5555\n");
    desk.ends(
        1,
        "ledscope check a.vcd --part stp16dps05 --expect frames.txt --report r.html",
    );
    let page = desk.read("r.html");
    for (rule, pieces) in [
        (
            "sdi-setup",
            &["measured 7 ns", "required at least 10 ns"][..],
        ),
        (
            "led-fault",
            &[">chip 0<", ">X<", "test: 3 clocks", "readout: fff7"],
        ),
        (
            "frame-mismatch",
            &[
                ">expected<",
                ">1235<",
                ">seen<",
                ">1234<",
                "1 difference",
                "frame 1: 1234",
            ],
        ),
        (
            "mode-sequence",
            &[">clock<", ">5<", "spell the entry key", "detection mode"],
        ),
    ] {
        let card = card(&page, rule);
        for piece in pieces {
            assert!(card.contains(piece), "{rule} lacks {piece}");
        }
    }
}

#[test]
fn a_fault_deep_in_a_long_trace_has_its_waveform() {
    let desk = Desk::new();
    let frames = "repeat 700; frame 5555; show 1us; end";
    let detections = "sdo off; repeat 9; detect; end; sdo on; repeat 9; detect; end";
    desk.generate(
        "a.vcd",
        &format!("fault 0:3=open; {frames}; frame 1234; {frames}; {detections}; {frames}"),
    );
    let expected = [
        "5555\n".repeat(700),
        "5555\n".repeat(700),
        "ffff\n".repeat(18),
        "5555\n".repeat(700),
    ];
    desk.write(
        "frames.txt",
        format!("{}1235\n{}", expected[0], expected[1..].concat()),
    );
    let check = "ledscope check a.vcd --expect frames.txt --report";
    desk.ends(1, &format!("{check} one.html --jobs 1; {check} r.html"));
    let page = desk.read("r.html");
    assert!(card(&page, "frame-mismatch").contains("frame 700: 1234"));
    let fault = card(&page, "led-fault");
    assert!(fault.contains(">X<") && fault.contains("detection mode"));
    assert!(page == desk.read("one.html") && page.len() < 600_000);
}

#[test]
fn many_traces_get_an_index_and_details_for_the_failing_ones() {
    let desk = Desk::new();
    desk.generate("good.vcd", "frame 1234; show 1us");
    desk.generate("bad.vcd", "frame 1234; show 50ns");
    for number in 100..300 {
        let source = if number % 4 == 0 {
            "bad.vcd"
        } else {
            "good.vcd"
        };
        desk.write(&format!("t/{number}.vcd"), desk.read(source));
    }
    desk.ends(
        1,
        "cp traces/icarus-wrong-edge.vcd t/last.vcd; ledscope check t --quiet --report r.html",
    );
    let page = desk.read("r.html");
    assert!(page.len() < MOST_BYTES);
    assert_eq!(page.matches("<tr class=\"entry\"").count(), 201);
    assert!(page.contains("oe-width in 50") && page.contains("150 with nothing wrong"));
    // The trace with a new kind of fault has details although it came last, and no passing one has.
    assert!(page.contains("id=\"t201\"") && !page.contains("id=\"t2\""));
    assert!(page.contains("have no details here"));
}

#[test]
fn diff_and_snapshot_show_both_sides_aligned() {
    let desk = Desk::new();
    let same = "repeat 20; frame 5555; show 1us; end";
    desk.generate(
        "t/a.vcd",
        &format!("frame 1111; frame 2222; {same}; frame 4444"),
    );
    desk.generate("b.vcd", &format!("frame 1111; {same}; frame 4445"));
    desk.ok("ledscope snapshot t --update");
    for command in ["diff t/a.vcd b.vcd", "snapshot t"] {
        desk.ends(1, &format!("ledscope {command} --report r.html"));
        let page = desk.read("r.html").replace('\n', "");
        for piece in [
            "frame 2222</td><td class=\"sign\">−</td><td class=\"gap\" colspan=\"2\">nothing",
            "14 more alike",
            "frame 444<mark>4</mark>",
            "frame 444<mark>5</mark>",
            "1 difference marked",
        ] {
            assert!(page.contains(piece), "{command} lacks {piece}");
        }
        desk.ok("cp b.vcd t/a.vcd");
    }
    probe(&desk, 500);
    desk.refuses(
        "ledscope diff t/a.vcd b.vcd --report b.vcd",
        "this is an input too",
    );
}
