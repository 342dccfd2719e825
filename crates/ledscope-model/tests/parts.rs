//! The built-in figures against the datasheets, and the format of part files.

use ledscope_model::Parameter::*;
use ledscope_model::{Part, Picos};

#[test]
fn limits_at_both_supplies() {
    let parameters = [
        ClkPeriod, ClkWidth, LeWidth, OeWidth, SdiSetup, SdiHold, LeSetup, LeHold, SdoRise, SdoFall,
    ];
    for (name, vdd, wanted) in [
        ("stp16dp05", 3.3, "33.334 8 6 100 10 5 10 - 32 38"),
        ("stp16dp05", 4.49, "33.334 8 6 100 10 5 10 - 32 38"),
        ("stp16dp05", 4.5, "33.334 8 6 100 10 5 10 - 21.5 25"),
        ("stp16dps05", 3.3, "33.334 8 6 100 10 5 10 - 32 38"),
        ("stp16dps05", 5.0, "33.334 8 6 100 10 5 10 - 21.5 25"),
        ("stp16dpp05", 3.3, "33.334 10 20 100 8 5 8 - 31 36"),
        ("stp16dpp05", 5.0, "33.334 10 20 100 8 5 8 - 21 25"),
        ("stp16dpps05", 3.3, "33.334 10 20 100 8 5 8 - 31 36"),
        ("stp16dpps05", 5.0, "33.334 10 20 100 8 5 8 - 21 25"),
        ("stap16dpps05", 3.3, "33.334 10 20 100 8 5 8 - 35 40"),
        ("stap16dpps05", 5.0, "33.334 10 20 100 8 5 8 - 25 25"),
        ("stp08dp05", 3.3, "33.334 20 20 200 7 4 15 - 28.6 32.5"),
        ("stp16cp05", 5.0, "33.334 8 6 100 5 3 18 - 16.5 21"),
        ("stp16cpc26", 3.3, "33.334 20 20 150 5 10 5 5 - -"),
        ("tlc5917", 3.3, "33.334 20 20 500 3 2 15 15 30 30"),
        ("tlc5926", 3.3, "33.334 20 20 1000 7 5 18 18 45 40"),
        ("tlc5927", 5.0, "33.334 20 20 1000 7 3 18 18 30 30"),
        ("mbi5026", 5.0, "40 20 20 200 5 10 5 5 - -"),
        ("74hc595", 4.5, "40 20 20 - 25 0 19 - 40 40"),
    ] {
        let part = Part::built_in(name).unwrap().at_vdd(vdd).unwrap();
        let limits = parameters.map(|parameter| {
            part.limit(parameter)
                .map_or("-".into(), |ps| (ps.0 as f64 / 1000.0).to_string())
        });
        assert_eq!(limits.join(" "), wanted, "{name} at {vdd} V");
    }
}

#[test]
fn every_figure_has_a_place_in_a_datasheet() {
    for part in Part::all() {
        for figure in ledscope_model::Parameter::ALL
            .iter()
            .filter_map(|&parameter| part.figure(parameter))
        {
            assert!(figure.source.contains(' '), "{}: {figure:?}", part.name);
        }
    }
}

#[test]
fn every_row_of_the_rext_tables() {
    let high: &[(u32, u32)] = &[
        (976, 20),
        (780, 25),
        (652, 30),
        (560, 35),
        (488, 40),
        (433, 45),
        (389, 50),
        (354, 55),
        (325, 60),
        (300, 65),
        (278, 70),
        (259, 75),
        (241, 80),
        (229, 85),
        (215, 90),
    ];
    let low: &[(u32, u32)] = &[
        (23700, 1),
        (11730, 2),
        (6930, 3),
        (4090, 5),
        (2025, 10),
        (1000, 20),
        (667, 30),
        (497, 40),
        (331, 60),
    ];
    for (name, rows) in [
        ("stp16dp05", high),
        ("stp16dps05", &high[..14]),
        ("stp16dpp05", low),
        ("stp16dpps05", low),
        ("stap16dpps05", low),
        (
            "stp08dp05",
            &[
                (6740, 3),
                (3930, 5),
                (1913, 10),
                (963, 20),
                (386, 50),
                (241, 80),
                (124, 130),
            ],
        ),
        (
            "stp16cp05",
            &[
                (7370, 3),
                (4270, 5),
                (2056, 10),
                (1006, 20),
                (382, 50),
                (251, 80),
                (200, 100),
            ],
        ),
        (
            "stp16cpc26",
            &[
                (4129, 5),
                (2005, 10),
                (999, 20),
                (471, 40),
                (322, 60),
                (217, 90),
            ],
        ),
        ("tlc5926", &[(625, 30), (375, 50)]),
        ("mbi5026", &[(945, 20), (315, 60)]),
    ] {
        let electrical = Part::built_in(name).unwrap().electrical.unwrap();
        for &(ohm, ma) in rows {
            assert!(
                (electrical.output_ma(ohm.into()) - f64::from(ma)).abs() < 1e-9,
                "{name} at {ohm} ohm"
            );
        }
    }
}

#[test]
fn dropout_and_supply_current_are_read_between_rows() {
    let electrical = Part::built_in("stp16dpp05").unwrap().electrical.unwrap();
    let near = |value: Option<f64>, wanted: f64| {
        assert!((value.unwrap() - wanted).abs() < 1e-9, "{value:?}")
    };
    near(electrical.dropout_volts(60.0, 0), 1.08);
    near(electrical.dropout_volts(50.0, 1), 0.918);
    near(electrical.idle_ma(30.0, false), 6.7);
    near(electrical.idle_ma(10.0, true), 4.2);
}

#[test]
fn names_and_supplies() {
    assert_eq!(Part::built_in("Stp16dps05XTTR").unwrap().name, "STP16DPS05");
    assert!(
        Part::built_in("stp16dp5")
            .unwrap_err()
            .contains("did you mean stp16dp05?")
    );
    assert_eq!(
        Part::default().at_vdd(12.0).unwrap_err(),
        "STP16DP05 runs from 3 V to 5.5 V, not 12 V"
    );
}

#[test]
fn a_part_file_of_format_1_extends_a_built_in_part() {
    let text = "format = 1\nname = 'Mine'\nextends = 'stp16dps05'\nchannels = 12\nomit = ['oe_width_ns', 'detection']\n\
                [timing]\nsdi_setup_ns = [12.5, 11]\nsdi_hold_ns = { value = 7, source = 'table 2' }";
    let part = Part::from_toml(text).unwrap();
    assert_eq!(
        [SdiSetup, SdiHold, OeWidth, ClkWidth].map(|p| part.limit(p)),
        [
            Some(Picos(12_500)),
            Some(Picos(7000)),
            None,
            Some(Picos(8000))
        ]
    );
    assert_eq!(
        (part.channels(), part.power_saving, &part.detection),
        (12, true, &None)
    );
    assert_eq!(part.figure(SdiHold).unwrap().citation(), "Mine table 2");
    assert_eq!(
        part.figure(ClkWidth).unwrap().citation(),
        "twCLK, STP16DPS05 table 6"
    );
}

#[test]
fn a_part_file_changes_single_keys_of_a_table() {
    let text = "name = 'Mine'\nextends = 'stp16dp05'\nomit = ['short_volts']\n\
                [detection]\nreadout = 'early'\n[electrical]\ncurrent_ma = [2, 50]";
    let part = Part::from_toml(text).unwrap();
    let (detection, electrical) = (part.detection.unwrap(), part.electrical.unwrap());
    assert_eq!(
        (
            detection.readout,
            detection.first_load_clock,
            detection.short_thresholds()
        ),
        (ledscope_model::Readout::Early, 2, None)
    );
    assert_eq!(electrical.current_ma, [2.0, 50.0]);
    assert_eq!(
        electrical.output_ma(1000.0),
        Part::default().electrical.unwrap().output_ma(1000.0)
    );
}

#[test]
fn mistakes_in_a_part_file_have_a_place() {
    for (text, place) in [
        ("name = 'a'\nchannels = 0", "0"),
        ("name = 'a'\nextends = 'b'", "'b'"),
        ("name = 'a'\nformat = 2\nlater = 1", "2"),
        ("name = 'a'", "'a'"),
        ("name = ''\nchannels = 8", "''"),
        (
            "name = 'a'\nchannels = 8\n[detection]\nreadout = 'soon'",
            "readout",
        ),
        (
            "name = 'a'\nchannels = 8\n[detection]\nreadout = 'late'",
            "[detection]",
        ),
        (
            "name = 'a'\nextends = 'tlc5916'\n[electrical]\nrext = 1",
            "rext",
        ),
        ("name = 'a'\nchannels = 8\nomit = ['z']", "'z'"),
        (
            "name = 'a'\nchannels = 8\nsupply = { min = 5, max = 3 }",
            "{ min = 5, max = 3 }",
        ),
        ("name = 'a'\nchannels = 8\n[timing]\nclk_max_mhz = 0", "0"),
        ("name = 'a'\nchannels = 8\n[timing]\nsdi_hold_ns = -1", "-1"),
        (
            "name = 'a'\nchannels = 8\n[timing]\nsdi_hold = 1",
            "sdi_hold",
        ),
    ] {
        assert_eq!(
            &text[Part::from_toml(text).unwrap_err().span],
            place,
            "{text}"
        );
    }
}
