//! Events, chain length and on-times.

use ledscope_check::ChainOrigin;
use ledscope_wave::Time;

use crate::run;

#[test]
fn events() {
    for (options, script, wanted) in [
        (
            "chain=2",
            "f:beef f:1234 s:5678 le=1",
            "xxxxbeef beef1234 12345678(open)",
        ),
        ("bits=6", "f:ff f:a5", "3f 25"),
        ("", "le=1 s:beef le=0 s:1 50 latch", "beef eef1"),
        ("", "s:beef le=1 50 clk=1 sdi=0 le=0", "7ddf"),
        ("rate=1GHz", "s:beef le=1 50 clk=1 sdi=0 le=0", "beef"),
        ("rate=1GHz", "s:beef 50 clk=1 sdi=0 50 latch", "7dde"),
        (
            "part=74hc595",
            "s:a5 le=1 s:ff le=0 s:81 50 clk=1 le=1",
            "a5 81",
        ),
        ("sdi=sdi sdi=sdi2", "sdi2=1 f:beef", "beef+ffff"),
        ("sdi=!sdi", "f:beef", "4110"),
        (
            "",
            "f:beef enter 50 gap 50 clk=0 le=0 oe=1 f:12 resume",
            "beef detection xx12",
        ),
        (
            "",
            "f:beef enter f:ffff sense r:00111111111111110 resume f:1234",
            "beef detection ffff result:7ffe[(0, 0), (0, 15)] normal 1234",
        ),
        (
            "readout=early",
            "enter f:ffff sense r:0111111111111110 resume",
            "detection ffff result:7ffe[(0, 0), (0, 15)] normal",
        ),
        (
            "",
            "enter f:ffff sense r:1111111111111111 sdo=0",
            "detection ffff result:fffe[(0, 0)]",
        ),
        (
            "",
            "enter f:ffff sense r:111110111 resume",
            "detection ffff result:f7xx[(0, 11)] normal",
        ),
        (
            "",
            "enter f:ffff sense r:11111 oe=0 r:1101 oe=1",
            "detection ffff result:fxxx[]",
        ),
        (
            "chain=2 after=1",
            "enter f:ffffffff sense r:11111111111111101",
            "detection ffffffff result:xxxxfffd[(0, 1)]",
        ),
        (
            "",
            "enter f:ffff sense c:4 latch",
            "detection ffff xxxx result:xxxx[]",
        ),
        // An LE pulse that only looks like a key's is a frame after all.
        (
            "",
            "s:000 c:1 oe=0 c:1 oe=1 c:1 le=1 c:1 le=0 oe=0 c:1",
            "0000",
        ),
        ("", "s:000 c:1 oe=0 c:1 oe=1 c:1 le=1 c:1 le=0", "0000"),
        (
            "part=tlc5916",
            "f:a5 enter f:3c resume f:81",
            "a5 detection config:3c normal 81",
        ),
        (
            "part=stp16dps05 chain=2",
            "f:00010000 f:00010000 f:00000001",
            "active:1 00010000 00010000 active:0 shutdown:1 00000001",
        ),
        ("part=stp16dps05", "le=1 s:0001 le=0", "active:0 0001"),
    ] {
        assert_eq!(run(options, script).1, wanted, "{options} {script}");
    }
}

#[test]
fn the_chain_is_the_nearest_multiple_of_the_commonest_frame() {
    for (script, bits, origin) in [
        (
            "c:5 latch c:31 latch c:31 latch c:48 latch",
            32,
            ChainOrigin::Inferred(31),
        ),
        ("c:48 latch", 48, ChainOrigin::Inferred(48)),
        (
            "c:32 latch c:16 latch c:32 latch 50 latch 50 latch",
            32,
            ChainOrigin::Inferred(32),
        ),
        ("c:3 latch c:3 latch", 16, ChainOrigin::Inferred(3)),
        ("c:24 latch", 32, ChainOrigin::Inferred(24)),
        (
            "c:9 enter c:16 latch sense c:16 resume c:16 latch",
            16,
            ChainOrigin::Inferred(16),
        ),
        ("c:40", 16, ChainOrigin::Assumed),
    ] {
        let bus = run("chain=auto", script).0.bus;
        assert_eq!((bus.bits, bus.origin), (bits, origin), "{script}");
    }
}

#[test]
fn on_times_follow_latch_and_enable() {
    let (outcome, _) = run(
        "detail part=stp16dps05",
        "f:0003 oe=0 2000 oe=1 f:0006 oe=0 1000 s:0000 le=1 50 le=0 500 oe=1",
    );
    let lights = outcome.lights.unwrap();
    assert_eq!(
        [0, 1, 2, 3].map(|bit| lights.on_time(0, bit)),
        [2000, 4600, 2600, 0].map(Time::from_ns)
    );
    assert_eq!(
        (lights.enabled_time(), lights.peak_outputs()),
        (Time::from_ns(5150), (2, 2))
    );
    assert_eq!(
        outcome.history.shutdown_time(0, 0, outcome.end),
        Time::from_ns(1700 + 650)
    );

    let (outcome, _) = run("detail", "f:0001 oe=0 le=1 sdi=0 c:2 le=0 oe=1");
    assert_eq!(
        [0, 1, 2].map(|bit| outcome.lights.as_ref().unwrap().on_time(0, bit)),
        [50, 100, 50].map(Time::from_ns)
    );
}

#[test]
fn a_chain_from_a_cut_frame_is_called_a_guess() {
    let notes = |script| crate::run("chain=auto", script).0.notes.concat();
    assert!(notes("c:13 latch").contains("is a guess"));
    assert_eq!(notes("c:13 latch c:32 latch") + &notes("c:32 latch"), "");
}
