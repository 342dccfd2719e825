//! The reference controller, its mutants, its netlist and the Verilog chip.

use std::collections::BTreeSet;

use serde_json::Value;

use crate::support::{Desk, findings, repository};

const CONTROLLER: &str = "ledscope sim rtl/led_chain_controller.v testbenches/controller_run.sv --fault 0:3=open --fault 1:15=short";

#[test]
fn every_part_supply_chain_and_clock_on_both_simulators() {
    let desk = Desk::new();
    let [icarus, verilator] = ["icarus", "verilator"].map(|simulator| {
        let results = desk.results(&format!("{CONTROLLER} --fault 7:0=short-gnd testbenches/tb_matrix.sv --top tb_matrix --leds --timeout 20min --simulator {simulator}"));
        assert_eq!(results.len(), 90, "{simulator}: {:?}", results.last());
        let set_ups: BTreeSet<_> =
            results.iter().map(|result| ["part", "vdd", "bits"].map(|key| result[key].to_string())).collect();
        assert_eq!(set_ups.len(), 5 * 2 * 3, "{simulator}: {set_ups:?}");
        for result in &results {
            let faults = [16, 32, 128].iter().position(|&bits| result["bits"] == bits).unwrap() + 1;
            assert_eq!(findings(result), format!("led-fault:{}", 2 * faults), "{simulator}: {}", result["path"]);
        }
        results.iter().map(|result| [&result["path"], &result["frames"], &result["leds"]["on_time_ps"]].map(Value::clone)).collect::<Vec<_>>()
    });
    assert_eq!(icarus, verilator);
}

#[test]
fn a_live_run_and_its_waveform_agree_and_so_do_the_simulators() {
    let desk = Desk::new();
    for simulator in ["icarus", "verilator"] {
        for design in [
            "ledscope sim testbenches/tb_spi_driver.v --top tb_spi_driver -DWRONG_EDGE",
            &format!("{CONTROLLER} testbenches/tb_controller.sv --top tb_controller"),
        ] {
            let live = desk
                .results(&format!(
                    "{design} --simulator {simulator} --wave {simulator}.vcd"
                ))
                .remove(0);
            let recorded = desk
                .results(&format!("ledscope check {simulator}.vcd"))
                .remove(0);
            for key in ["verdict", "frames", "bits", "findings", "margins"] {
                assert_eq!(live[key], recorded[key], "{simulator}: {key}");
            }
        }
    }
    assert_eq!(
        desk.ok("ledscope decode icarus.vcd"),
        desk.ok("ledscope decode verilator.vcd")
    );
}

#[test]
fn a_detection_before_the_first_frame_shows_nothing_unknown() {
    let desk = Desk::new();
    for part in ["stp16dp05", "stp16dps05"] {
        let run = format!(
            "{CONTROLLER} testbenches/tb_controller.sv --top tb_controller --plusarg self_test -P 'PART=\"{part}\"'"
        );
        assert_eq!(
            desk.results(&run).iter().map(findings).collect::<Vec<_>>(),
            ["led-fault:6"],
            "{part}"
        );
    }
}

#[test]
fn a_reset_anywhere_in_a_detection_is_recovered_from() {
    let desk = Desk::new();
    for cycles in (140..480).step_by(11) {
        let run = format!(
            "{CONTROLLER} testbenches/tb_controller.sv --top tb_controller -P CLK_HZ=48000000 --plusarg reset_after={cycles}"
        );
        let results = desk.results(&run);
        // A second result would be the testbench's own complaint.
        assert_eq!(results.len(), 1, "{cycles}: {results:?}");
        assert!(!findings(&results[0]).contains("mode-sequence"), "{cycles}");
    }
}

#[test]
fn the_verilog_chip_agrees_with_the_model() {
    let desk = Desk::new();
    for options in [
        "-P SEED=1",
        "-P SEED=2",
        "-P SEED=3 -P LATE_READOUT=0 --readout early",
        "-P SEED=4 --simulator verilator",
    ] {
        let said = desk.ends(1, &format!("ledscope sim rtl/stp16_chip.v testbenches/tb_chip.sv --top tb_chip --fault 0:3=open --fault 1:15=short -q {options}")).out;
        assert!(
            said.starts_with("the chip and the model agree after")
                && said.contains("[led-fault]")
                && !said.contains("[sdo-"),
            "{options}: {said}"
        );
    }
}

#[test]
fn a_wrong_parameter_stops_the_build_and_is_named() {
    let desk = Desk::new();
    for (parameter, complaint) in [
        ("CHIPS=0", "CHIPS_must_be_at_least_1"),
        ("CLK_HZ=0", "CLK_HZ_must_be_at_least_1"),
        ("LATE_READOUT=2", "LATE_READOUT_must_be_0_or_1"),
        ("SDI_HOLD_PS=-1", "times_in_PS_must_not_be_negative"),
    ] {
        let said = desk.ok(&format!(
            "! iverilog -o wrong -Pled_chain_controller.{parameter} rtl/led_chain_controller.v 2>&1"
        ));
        assert!(said.contains(complaint), "{parameter}: {said}");
    }
}

#[test]
fn the_netlist_passes_the_same_testbench() {
    assert!(
        Desk::new()
            .ok("scripts/synth ledscope $PWD/synth --netlist-only")
            .contains("PASS tb_controller.run.leds: no findings")
    );
}

#[test]
fn each_mutant_is_caught_as_the_manual_says() {
    let desk = Desk::new();
    let (original, list) = (
        desk.read("rtl/led_chain_controller.v"),
        desk.read("testbenches/mutants.toml")
            .parse::<toml::Table>()
            .unwrap(),
    );
    let (manual, mutants) = (
        std::fs::read_to_string(repository().join("docs/rtl.md")).unwrap(),
        list["mutant"].as_array().unwrap(),
    );
    assert!(mutants.len() >= 25);
    let run = |parameter: &str| {
        desk.results(&format!("{CONTROLLER} testbenches/tb_controller.sv --top tb_controller --allow led-fault --stop-after 300us -P '{parameter}'"))
    };
    assert_eq!(
        run("CLK_HZ=200000000")
            .iter()
            .map(findings)
            .collect::<Vec<_>>(),
        [""]
    );
    let mut escaped = Vec::new();
    for mutant in mutants {
        let [bug, caught_by, find, replace] =
            ["bug", "caught_by", "find", "replace"].map(|key| mutant[key].as_str().unwrap());
        assert_eq!(original.matches(find).count(), 1, "{bug}");
        desk.write(
            "rtl/led_chain_controller.v",
            original.replace(find, replace),
        );
        let results = run(mutant
            .get("parameter")
            .map_or("CLK_HZ=200000000", |parameter| parameter.as_str().unwrap()));
        let (caught, name) = match caught_by {
            "testbench" => (results.len() == 2, "the testbench".into()),
            rule => (
                findings(&results[0]).contains(&format!("{rule}:")),
                format!("`{rule}`"),
            ),
        };
        escaped.extend((!caught).then(|| format!("{bug}: {}", findings(&results[0]))));
        assert!(manual.contains(&format!("| {bug} | {name} |")), "{bug}");
    }
    assert!(escaped.is_empty(), "{escaped:#?}");
}
