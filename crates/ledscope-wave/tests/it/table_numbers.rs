//! Buses and times, in the ways that programs print numbers.

use ledscope_wave::{Probe, Radix};

use crate::{open, options, steps, summary};

/// The low eight bits of a column, or as many as it has, after each change.
fn values(title: &str, cells: &str, radix: Option<Radix>) -> Result<Vec<u64>, String> {
    let mut table = format!("Time [ns];{title}\n");
    for (row, cell) in cells.split('|').enumerate() {
        table += &format!("{};{cell}\n", row * 10);
    }
    let trace = open(table, &options(|options| options.radix = radix))?;
    let bus = &trace.info().signals[0];
    let bits = 0..bus.width().min(8);
    let probes: Vec<_> = bits.map(|bit| Probe::new(bus.net(), bit)).collect();
    let (steps, _) = steps(trace, &probes)?;
    Ok(steps.iter().map(|step| step.levels().high).collect())
}

#[test]
fn a_bus_is_read_in_the_radix_that_its_cells_show() {
    for (title, cells, wanted) in [
        ("rgb", "000010|001010|001011", [2, 10, 11]),
        ("rgb", "100|110|101", [4, 6, 5]),
        ("port", "8.0|1.2e+01|15.0", [8, 12, 15]),
        ("rgb", "00|10|11", [0, 2, 3]),
        ("rgb", "0000_0010|0000_1010|0000_1011", [2, 10, 11]),
        ("rgb[5:0]", "10|1010|1011", [2, 10, 11]),
        ("port[7:0]", "F0|F2|1E", [0xf0, 0xf2, 0x1e]),
        ("port[7:0]", "30|32|33", [0x30, 0x32, 0x33]),
        ("port[7:0]", "00|02|13", [0, 2, 0x13]),
        ("port[7:0]", "8|12|240", [8, 12, 240]),
        ("port[3:0]", "8|12|15", [8, 12, 15]),
        ("port[3:0]", "1|7|2", [1, 7, 2]),
        ("port[11:0]", "1e0|1e2|1E3", [0xe0, 0xe2, 0xe3]),
        ("port[15:0]", "5.0|1.2e+02|1,025", [5, 120, 1]),
        ("port", "f0|f2|3", [0xf0, 0xf2, 3]),
        ("port", "8|12|240", [8, 12, 240]),
        ("port", "0x10|0x11|0x1f", [16, 17, 31]),
        ("port", "0b10|0b11|0b101", [2, 3, 5]),
        ("port", "8'h10|8'h11|8'h1f", [16, 17, 31]),
    ] {
        assert_eq!(values(title, cells, None), Ok(wanted.into()), "{cells}");
    }
}

#[test]
fn where_two_readings_differ_the_user_is_asked() {
    for (title, cells, radix, wanted) in [
        ("rgb", "10|1010|1011", Radix::Binary, [2, 10, 11]),
        ("port", "00|02|13", Radix::Hex, [0, 2, 0x13]),
        ("port", "30|32|31", Radix::Hex, [0x30, 0x32, 0x31]),
        ("port[7:0]", "48|50|49", Radix::Decimal, [48, 50, 49]),
        ("port[7:0]", "2|12|13", Radix::Decimal, [2, 12, 13]),
    ] {
        let asked = values(title, cells, None).unwrap_err();
        assert!(asked.contains("say which, with --radix"), "{asked}");
        assert_eq!(values(title, cells, Some(radix)), Ok(wanted.into()));
    }
}

#[test]
fn a_late_cell_in_another_radix_is_named() {
    let cells = "00|01|".repeat(1100) + "02";
    assert_eq!(
        values("rgb", &cells, None).unwrap_err(),
        "t:2202: `02` in column `rgb` is not a number like those above it; --radix says how a bus is written"
    );
}

#[test]
fn a_mark_before_three_digits_is_read_by_the_other_times() {
    let table = |times: [&str; 3]| {
        let [first, second, third] = times;
        summary(format!(
            "Time [ns]\ta\n{first}\t0\n{second}\t1\n{third}\t0\n"
        ))
    };
    assert!(table(["920", "1,040", "1,160"]).ends_with("920000:0 1040000:1 1160000:0"));
    assert!(table(["0,920", "1,040", "1,160"]).ends_with("920:0 1040:1 1160:0"));
    assert!(table(["0", "1.040", "1.160"]).ends_with("0:0 1040:1 1160:0"));
    assert!(table(["0", "1,040", "1,160"]).contains("`1,040` may have three decimals or a mark"));
}
