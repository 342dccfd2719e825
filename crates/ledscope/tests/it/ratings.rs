//! The power estimate's findings.

use crate::support::{Desk, findings};

#[test]
fn each_part_is_held_to_its_own_ratings() {
    let desk = Desk::new();
    desk.generate("a.vcd", "clock 1MHz; frame ffff; show 100ms");
    // All 16 outputs are lit at 20 mA and 2 V, which heats this package by about 36 °C.
    let hot = "--rext 1k --vled 4 --vf 2 --package tssop24 --ambient";
    let (warning, error) = ("operating-range:1", "absolute-maximum:1");
    for (options, wanted) in [
        ("--part stp16dpp05 --rext 1k", ""),
        ("--part stp16dpp05 --rext 430", warning),
        ("--part stp16dpp05 --rext 100", error),
        ("--part stp16dp05 --rext 190", ""),
        ("--part stp16dp05 --rext 180", error),
        ("--part stp16dp05 --rext 10k", warning),
        ("--rext 1k --vled 21 --vf 20", error),
        ("--rext 1k --vled 3.05 --vf 3", warning),
        ("--rext 1k --ambient -55", warning),
        ("--part tlc5926 --rext 1k --vled 18 --vf 17", warning),
        (&format!("--part stp16dp05 {hot} 80"), ""),
        (&format!("--part stp16dp05 {hot} 100"), warning),
        (&format!("--part stp16dpp05 {hot} 100"), ""),
        (&format!("--part stp16dpp05 {hot} 120"), warning),
        (
            "--part stap16dpps05 --rext 1k --vled 4 --vf 2 --ambient 135",
            error,
        ),
        ("--rext 220 --vled 4.2 --vf 2.1 --ambient 50", error),
        ("--rext 100 --allow absolute-maximum", ""),
    ] {
        let result = &desk.results(&format!("ledscope check a.vcd --sdo none {options}"))[0];
        assert_eq!(findings(result), wanted, "{options}");
        assert_eq!(result["verdict"] == "fail", wanted == error, "{options}");
    }
}

#[test]
fn a_rating_is_said_once_and_also_reaches_the_library() {
    let desk = Desk::new();
    desk.generate("a.vcd", "frame ffff; show 1us");
    let said = desk
        .ends(1, "ledscope check a.vcd --part stp16dpp05 --rext 100")
        .out;
    assert_eq!(
        said.matches("absolute maximum of 50 mA").count(),
        1,
        "{said}"
    );
    assert!(said.contains("no --vled and --vf"), "{said}");
    let check = ledscope::Check::new().option("rext", "100");
    let report = check.file(desk.path("a.vcd")).unwrap();
    assert_eq!(report.findings()[0].rule, "absolute-maximum");
}
