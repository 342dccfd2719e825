//! Captures in volts, from the thresholds to the findings.

use crate::support::{Desk, findings};

const NAMED: &str = "--clk CH1 --sdi CH2 --le CH3";

/// A table with a row each 100 ns, of one bit and its latch. CLK's edges take `edge_rows` rows.
fn capture(high: f64, edge_rows: u32) -> String {
    let ramp = |row: u32, start: u32| f64::from(row.saturating_sub(start).min(edge_rows));
    let mut table = String::from("Time (ns),CLK (V),SDI (V),LE (V)\n");
    for row in 0..600 {
        let clk = (ramp(row, 100) - ramp(row, 300)) / f64::from(edge_rows) * high;
        let le = if (500..550).contains(&row) { high } else { 0.0 };
        table += &format!("{},{clk:.3},{high},{le}\n", row * 100);
    }
    table
}

fn check(desk: &Desk, arguments: &str) -> String {
    findings(&desk.results(&format!("ledscope check {arguments}"))[0])
}

#[test]
fn a_clock_edge_is_held_to_the_datasheets_ten_to_ninety_percent() {
    let desk = Desk::new();
    // A whole ramp of 6.25 µs has 5 µs between 10% and 90%.
    for (rows, wanted) in [(55, ""), (70, "clk-edge:2")] {
        desk.write("a.csv", capture(3.3, rows));
        assert_eq!(check(&desk, "a.csv --bits 1"), wanted);
        assert_eq!(check(&desk, "a.csv --bits 1 --threshold 0.5,2.8"), wanted);
        assert_eq!(check(&desk, "a.csv --bits 1 --part tlc5916"), "clk-edge:2");
    }
}

#[test]
fn the_part_and_its_supply_set_the_thresholds() {
    let desk = Desk::new();
    desk.write("low.csv", capture(3.3, 1));
    desk.write("mid.csv", capture(3.8, 1));
    let said = desk.ends(1, "ledscope check low.csv --bits 1 --vdd 5").out;
    let json = desk
        .ends(1, "ledscope check low.csv --bits 1 --vdd 5 --format json")
        .out;
    assert!(
        json.contains(
            "CLK rises to 3.3 V and turns back, between the thresholds of 1.5 V and 3.5 V"
        )
    );
    assert!(said.contains("low up to 1.5 V and high from 3.5 V"));
    assert_eq!(check(&desk, "mid.csv --bits 1 --vdd 5"), "");
    let result = &desk.results("ledscope check mid.csv --part mbi5026")[0];
    assert_eq!(result["thresholds_mv"].to_string(), "[1500,4000]");
    assert!(check(&desk, "mid.csv --bits 1 --vdd 5 --part stp16cpc26").contains("turn-back"));
    assert_eq!(
        check(&desk, "low.csv --bits 1 --vdd 5 --threshold 0.8,2"),
        ""
    );

    desk.write(
        "ttl.toml",
        "name = 'TTL'\nextends = 'stp16dp05'\ninputs = { low = 0.16, high = 0.4 }",
    );
    assert_eq!(check(&desk, "low.csv --bits 1 --vdd 5 --part ttl.toml"), "");
    desk.write(
        "volts.toml",
        "name = 'V'\nextends = 'stp16dp05'\ninputs = { low = 0.8, high = 2 }",
    );
    desk.refuses(
        "ledscope check low.csv --part volts.toml",
        "shares of the supply",
    );
}

#[test]
fn one_threshold_decodes_but_says_what_it_cannot_check() {
    let desk = Desk::new();
    desk.ok(
        "awk -F, -v OFS=, 'NR > 2 { $2 /= 2; $3 /= 2; $4 /= 2 } 1' examples/scope.csv > half.csv",
    );
    desk.refuses("ledscope check half.csv", "--threshold");
    assert_eq!(desk.frames("half.csv --threshold 0.9"), ["beef"]);
    let said = desk.ok("ledscope check half.csv --threshold 0.9");
    assert!(
        said.contains("--threshold gives only one voltage"),
        "{said}"
    );
}

#[test]
fn a_turn_on_data_is_an_error_only_while_the_clock_rises() {
    let desk = Desk::new();
    for (row, wanted) in [(101, "turn-back:1"), (200, "stray-turn-back:1")] {
        desk.write("a.csv", capture(3.3, 1));
        desk.ok(&format!(
            "awk -F, -v OFS=, 'NR == {row} + 2 {{ $3 = 2 }} 1' a.csv > b.csv"
        ));
        assert_eq!(check(&desk, "b.csv --bits 1"), wanted);
    }
}

#[test]
fn sigrok_keeps_the_volts_of_a_table() {
    let desk = Desk::new();
    desk.ok(
        "set -e; tail -n +3 examples/scope.csv | cut -d, -f2-4 | sed '1i CH1,CH2,CH3' > plain.csv
        sigrok-cli -I csv:column_formats=3a:samplerate=25000000 -i plain.csv -o scope.sr",
    );
    for file in [
        "examples/scope.csv",
        "scope.sr",
        "plain.csv --sample-rate 25MHz",
    ] {
        assert_eq!(desk.frames(file), ["beef"], "{file}");
        assert_eq!(check(&desk, file), "turn-back:1", "{file}");
    }
}

#[test]
fn turns_do_not_depend_on_the_chunks_or_on_other_buses() {
    let desk = Desk::new();
    let report = |options: &str| {
        desk.ends(1, &format!("ledscope check examples/scope.csv {options}"))
            .out
    };
    assert_eq!(report(&format!("{NAMED} --chunk-bytes 1")), report(NAMED));

    desk.write(
        "ledscope.toml",
        "[bus.swapped]\nclk = 'CH3'\nsdi = 'CH2'\nle = '!CH2'\n[bus.true]\nclk = 'CH1'\nsdi = 'CH2'\nle = 'CH3'\n",
    );
    for result in desk.results("ledscope check examples/scope.csv") {
        assert_eq!(
            findings(&result).contains("turn-back"),
            result["bus"] == "true"
        );
    }
}
