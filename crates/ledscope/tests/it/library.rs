//! `ledscope::`.

use ledscope::{Bench, Check, Led};

use crate::support::repository;

#[test]
fn a_trace_goes_into_a_snapshot() {
    let report = Check::new()
        .chain(2)
        .file(repository().join("traces/verilator-bit-short.vcd"))
        .unwrap();
    assert!(
        !report.passed()
            && report.diagnostics().contains("off by one")
            && report.json().contains("frame-short")
    );
    insta::assert_snapshot!(report);
}

#[test]
fn wrong_settings_are_errors() {
    let good = repository().join("traces/icarus-good.vcd");
    assert!(
        Check::new()
            .part("nothing")
            .vdd(5.0)
            .file(&good)
            .unwrap_err()
            .to_string()
            .contains("no part")
    );
    assert!(
        Check::new().vdd(9.0).bench().is_err() && Check::new().expect("12 34").bench().is_err()
    );
    let report = Check::new()
        .expect("deadbeef")
        .reader(std::fs::File::open(good).unwrap())
        .unwrap();
    assert_eq!(
        (report.findings()[0].rule, report.findings()[0].count),
        ("frame-mismatch", 2)
    );
}

fn clock(bench: &mut Bench, le: bool, oe_n: bool) -> Option<bool> {
    let sdo = bench.le(le).oe_n(oe_n).wait_ns(250).sdo();
    bench.clk(true).wait_ns(250).clk(false);
    sdo
}

#[test]
fn a_bench_answers_a_detection_by_the_parts_thresholds() {
    let mut bench = Check::new().allow("led-fault").bench().unwrap();
    let at = |volts| Led::Measured {
        set_ma: 20.0,
        current_ma: 20.0,
        volts,
    };
    bench
        .led(0, 15, Led::Open)
        .led(0, 14, at(2.2))
        .led(0, 13, at(2.3))
        .led(0, 12, at(2.4))
        .sdi(true);
    let key = |enter| {
        [
            (false, true),
            (false, false),
            (false, true),
            (enter, true),
            (false, true),
        ]
    };
    let setup = [
        [(false, true); 15].as_slice(),
        &[(true, true)],
        &key(true),
        &[(false, false); 3],
        &[(false, true)],
    ]
    .concat();
    setup
        .into_iter()
        .for_each(|(le, oe_n)| _ = clock(&mut bench, le, oe_n));
    let result: Vec<_> = (0..16).map(|_| clock(&mut bench, false, true)).collect();
    assert_eq!(
        result[..5],
        [Some(false), Some(true), None, Some(false), Some(true)]
    );
    key(false)
        .into_iter()
        .for_each(|(le, oe_n)| _ = clock(&mut bench, le, oe_n));
    assert_eq!(
        bench.finish().snapshot(),
        "ledscope snapshot 2\nchain 1 lane of 16 bits\nframe ffff\nmode detection\ndetection xfff faults 0:12 0:15\nmode normal\nwarning detect-unknown x1\n"
    );
}
