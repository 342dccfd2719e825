//! `ledscope prove`, with the real Yosys.

use ledscope_check::{Rule, Severity};
use serde_json::Value;

use crate::support::{Desk, findings, repository};

const FLASH: &str = "ledscope prove examples/flash_driver.v --clock clk=12MHz --reset rst";
const CONTROLLER: &str = "ledscope prove rtl/led_chain_controller.v --reset '!rst_ni'";

/// A driver without a reset that sends `word` for ever, with `pins` as the rest of its body.
fn free_running(ports: &str, pins: &str) -> String {
    format!(
        "module driver (input clk, input [15:0] word, output sck, sdi, le {ports});
           reg [5:0] count = 0;
           reg [15:0] bits = 0;
           always @(posedge clk) count <= count + 1;
           {pins}
         endmodule"
    )
}

/// Pins for [`free_running`] that keep every rule at 10 MHz.
const DIVIDED: &str = "
    always @(posedge clk) if (count == 63) bits <= word; else if (count[0]) bits <= bits << 1;
    assign sck = count < 32 && count[0], sdi = bits[15], le = count == 40;";

fn prove_driver(desk: &Desk, source: &str, options: &str) -> Value {
    desk.write("driver.v", source);
    let line = format!("ledscope prove driver.v --clock clk=10MHz {options}");
    desk.results(&line).remove(0)
}

fn rules_with(result: &Value, answer: &str) -> Vec<String> {
    let rules = result["proof"]["rules"].as_array().unwrap().iter();
    let rules = rules.filter(|entry| entry["answer"] == answer);
    rules
        .map(|entry| entry["rule"].as_str().unwrap().into())
        .collect()
}

/// Options that leave only one rule to prove.
fn only(rule: &str) -> String {
    let others = Rule::ALL.iter().filter(|other| other.name() != rule);
    others.map(|other| format!("--allow {other} ")).collect()
}

#[test]
fn a_fault_is_refuted_with_its_inputs_and_an_assumption_rules_it_out() {
    let desk = Desk::new();
    let said = desk.ends(1, &format!("{FLASH} --wave short.vcd")).out;
    assert!(
        said.contains("error[oe-width]: OE is low for 83.333 ns"),
        "{said}"
    );
    assert!(said.contains("input: on_cycles is 1 from"), "{said}");
    assert!(desk.read("short.vcd").contains(" on_cycles [7:0] "));
    let checked = desk.ends(1, "ledscope check short.vcd --chain 1 -q").out;
    assert!(checked.contains("error[oe-width]"), "{checked}");

    let assumed = format!("{FLASH} --assume examples/flash_driver.assume --wave short.vcd");
    let before = desk.read("short.vcd");
    let said = desk.ends(0, &assumed);
    assert!(said.out.contains("PROVED flash_driver"), "{said:?}");
    assert!(said.err.contains("short.vcd was not written"), "{said:?}");
    assert_eq!(desk.read("short.vcd"), before);
}

#[test]
fn every_format_gives_the_answer_for_each_rule() {
    let desk = Desk::new();
    let line = format!("{FLASH} --allow le-race --report proof.html");
    let result = desk.results(&line).remove(0);
    assert_eq!(
        (&result["verdict"], findings(&result)),
        (&"fail".into(), "oe-width:1".into())
    );
    assert_eq!(
        result["proof"]["rules"].as_array().unwrap().len(),
        Rule::ALL.len()
    );
    assert_eq!(rules_with(&result, "refuted"), ["oe-width"]);
    assert_eq!(rules_with(&result, "allowed"), ["le-race"]);
    assert!(rules_with(&result, "not applicable").contains(&"sdo-delay".into()));
    // A new rule needs a property, or a reason why it has none.
    assert_eq!(rules_with(&result, "undecided"), [""; 0]);

    let page = desk.read("proof.html");
    for words in [
        "refuted",
        "proved",
        "not applicable",
        "on_cycles is 1 from",
        "<svg",
    ] {
        assert!(page.contains(words), "{words}");
    }
    let xml = desk.ends(1, &format!("{FLASH} --format junit")).out;
    assert!(
        xml.contains("failures=\"1\"") && xml.contains("not applicable (no row lines)"),
        "{xml}"
    );
    let commands = desk.ends(1, &format!("{FLASH} --format github")).out;
    assert!(
        commands.contains("::error file=examples/flash_driver.v,title=oe-width::"),
        "{commands}"
    );
    assert!(commands.contains("proved: clk-period"), "{commands}");
}

#[test]
fn a_fault_behind_one_input_in_four_billion_is_found() {
    let pins = DIVIDED.replace(
        "le = count == 40",
        "le = count == 40 || (count == 20 && key == 32'hdeadbeef)",
    );
    let result = prove_driver(&Desk::new(), &free_running(", input [31:0] key", &pins), "");
    assert_eq!(rules_with(&result, "refuted")[0], "frame-short");
    let inputs = result["proof"]["counterexamples"][0]["inputs"].to_string();
    assert!(inputs.contains("key is 0xdeadbeef"), "{inputs}");
}

#[test]
fn a_fault_too_deep_for_the_time_limit_is_undecided_and_never_proved() {
    let desk = Desk::new();
    let pins = DIVIDED.replace(
        "le = count == 40",
        "le = count == 40 || (count == 20 && &age)",
    );
    let age = "reg [39:0] age = 0; always @(posedge clk) if (count == 0) age <= age + 1;";
    desk.write("driver.v", free_running("", &format!("{age} {pins}")));
    let line = format!(
        "ledscope prove driver.v --clock clk=10MHz --timeout 2s {}",
        only("frame-short")
    );
    let said = desk.ends(2, &line).out;
    assert!(
        said.contains("undecided (no answer within 2 s; --timeout gives more): frame-short"),
        "{said}"
    );
}

#[test]
fn a_design_that_cannot_latch_fails_with_no_activity() {
    let desk = Desk::new();
    for stuck in ["le = 0", "le = 1"] {
        let source = free_running("", &DIVIDED.replace("le = count == 40", stuck));
        let result = prove_driver(&desk, &source, "--chain 1 --clk sck --sdi sdi --le le");
        assert_eq!(result["verdict"], "fail", "{stuck}");
        assert!(findings(&result).starts_with("no-activity:1"), "{stuck}");
    }
    desk.write("never.assume", "start\n!start\n");
    for mistake in [
        "--reset rst --assume never.assume",
        "--reset '!rst' --assume examples/flash_driver.assume",
    ] {
        desk.write("examples/flash_driver.assume", "rst");
        let line =
            format!("ledscope prove examples/flash_driver.v --clock clk=12MHz --chain 1 {mistake}");
        assert!(
            desk.ends(1, &line).out.contains("error[no-activity]"),
            "{mistake}"
        );
    }
}

#[test]
fn a_display_that_stays_dark_or_freezes_is_refuted() {
    let desk = Desk::new();
    let named = "--chain 1 --clk sck --sdi sdi --le le";
    let dark = free_running(", output oe_n", &format!("{DIVIDED} assign oe_n = 1;"));
    let result = prove_driver(&desk, &dark, &format!("{named} --oe oe_n"));
    assert_eq!(findings(&result), "never-lit:1");

    let once = "reg is_done = 0; always @(posedge clk) if (count == 50) is_done <= 1;";
    let pins = DIVIDED.replace("le = count == 40", "le = count == 40 && !is_done");
    let result = prove_driver(&desk, &free_running("", &format!("{once} {pins}")), named);
    assert_eq!(findings(&result), "unlatched-data:1");
}

#[test]
fn a_shift_clock_made_from_the_system_clock_is_never_proved_by_accident() {
    let desk = Desk::new();
    let shifting = "
        reg on = 0, late = 0, latch = 0;
        always @(posedge clk) begin
          on <= count < 16;
          latch <= count == 20;
          bits <= on ? bits << 1 : word;
        end
        always @(negedge clk) late <= on;
        assign sdi = bits[15], le = latch;";
    let with_clock = |clock: &str, options: &str| {
        let source = free_running("", &format!("{shifting} assign sck = {clock};"));
        prove_driver(&desk, &source, options)
    };
    assert_eq!(with_clock("!clk && on", "")["verdict"], "pass");
    // The data changes at the very edge that this gate lets through.
    assert_eq!(
        rules_with(&with_clock("clk && late", ""), "refuted"),
        ["sdi-hold"]
    );
    // This gate closes just after the edge that it has let through.
    let runt = with_clock("clk && on", "--allow sdi-hold");
    assert_eq!(runt["verdict"], "inconclusive");
    assert!(
        runt["proof"]["rules"][0]["reason"]
            .as_str()
            .unwrap()
            .contains("runt pulses")
    );

    // Half a cycle of 80 MHz is too short, although a whole one is not.
    desk.write(
        "driver.v",
        free_running("", &format!("{shifting} assign sck = !clk && on;")),
    );
    let said = desk.ends(
        1,
        &format!(
            "ledscope prove driver.v --clock clk=80MHz {}",
            only("clk-width")
        ),
    );
    assert!(said.out.contains("for 6.25 ns"), "{said:?}");
}

#[test]
fn a_register_without_an_initial_value_may_start_anywhere() {
    let desk = Desk::new();
    let enable = "reg on; always @(posedge clk) if (count == 50) on <= 1; assign oe_n = !on;";
    let source = free_running(", output oe_n", &format!("{DIVIDED} {enable}"));
    let result = prove_driver(&desk, &source, "");
    assert!(rules_with(&result, "refuted").contains(&"unlatched-enable".into()));
    assert!(
        result["proof"]["counterexamples"]
            .to_string()
            .contains("power up with a 1")
    );
    assert_eq!(
        rules_with(&prove_driver(&desk, &source, "--power-up zero"), "refuted"),
        [""; 0]
    );
}

#[test]
fn sdo_is_free_unless_it_comes_from_the_chips() {
    let desk = Desk::new();
    // It sends only zeros, and cuts a frame short if the chain ever returns a one.
    let pins = "
        reg is_full = 0, alarm = 0;
        always @(posedge clk) if (count == 63) {is_full, alarm} <= {1'b1, is_full && back};
        assign sck = count < (alarm ? 30 : 32) && count[0], sdi = 0, le = count == 40;";
    let source = free_running(", input back", pins);
    let named = "--chain 1 --clk sck --sdi sdi --le le";
    assert_eq!(
        rules_with(&prove_driver(&desk, &source, named), "refuted"),
        ["frame-short"]
    );
    assert_eq!(
        prove_driver(&desk, &source, &format!("{named} --sdo back"))["verdict"],
        "pass"
    );
    assert_eq!(
        prove_driver(&desk, &source, &format!("{named} --sdo '!back'"))["verdict"],
        "fail"
    );
}

#[test]
fn an_assumption_can_speak_of_the_cycle_before() {
    let desk = Desk::new();
    let source = free_running("", &DIVIDED.replace("sdi = bits[15]", "sdi = word[0]"));
    assert_eq!(
        rules_with(&prove_driver(&desk, &source, ""), "refuted"),
        ["sdi-hold"]
    );
    desk.write(
        "steady.assume",
        "$stable(word) || le;  // only between frames\r\n",
    );
    assert_eq!(
        prove_driver(&desk, &source, "--assume steady.assume")["verdict"],
        "pass"
    );
}

#[test]
fn vhdl_is_proved_through_ghdl() {
    let desk = Desk::new();
    desk.write(
        "driver.vhd",
        "library ieee; use ieee.std_logic_1164.all; use ieee.numeric_std.all;
         entity Driver is
           generic (CLOCKS : natural := 16);
           port (Clk, Data : in std_logic; SCK, SDI, LE : out std_logic := '0');
         end;
         architecture rtl of Driver is
           signal count : unsigned(5 downto 0) := (others => '0');
         begin
           process (Clk) begin
             if rising_edge(Clk) then
               count <= count + 1;
               SCK <= count(0) when count < 2 * CLOCKS else '0';
               LE <= '1' when count = 40 else '0';
               if count(0) = '0' then SDI <= Data; end if;
             end if;
           end process;
         end;",
    );
    let line = "ledscope prove driver.vhd --clock Clk=10MHz --power-up zero";
    desk.ends(0, line);
    assert!(
        desk.ends(1, &format!("{line} -P CLOCKS=15"))
            .out
            .contains("error[frame-short]")
    );
}

#[test]
fn what_cannot_be_proved_is_refused_by_name() {
    let desk = Desk::new();
    let line = "ledscope prove driver.v --clock clk=10MHz";
    let refuses = |ports: &str, pins: &str, words: &str| {
        desk.write("driver.v", free_running(ports, pins));
        desk.refuses(line, words);
    };
    let on_clock = |clock: &str| {
        format!("reg q = 0; always @(posedge {clock}) q <= !q; assign sck = q, sdi = 0, le = 0;")
    };
    refuses(
        ", input other",
        &on_clock("other"),
        "is clocked by other, not by clk",
    );
    refuses("", &on_clock("count[2]"), "use a clock enable");
    refuses(
        "",
        "SB_PLL40_CORE pll (.PLLOUTCORE(sck));",
        "module SB_PLL40_CORE is in none of the sources",
    );
    refuses("", "assign sck = ;", "driver.v:5");

    desk.write("driver.v", free_running("", DIVIDED));
    desk.refuses(&format!("{line} --clock other=1MHz"), "one clock");
    desk.refuses(
        "ledscope prove driver.v --clock clck=10MHz",
        "did you mean clk?",
    );
    desk.refuses("ledscope prove driver.v --clock clk", "such as clk=25MHz");
    desk.refuses(&format!("{line} --top other"), "other");
    desk.refuses(&format!("{line} --sample-rate 1MHz"), "--sample-rate");
    desk.refuses(
        &format!("L=$(command -v ledscope); PATH=/nowhere $L {}", &line[9..]),
        "apt-get install yosys",
    );
    desk.write("typo.assume", "# no such port\n\nwrd == 0\n");
    desk.refuses(&format!("{line} --assume typo.assume"), "typo.assume:3");
}

#[test]
fn the_monitor_can_be_written_for_other_tools() {
    let desk = Desk::new();
    desk.ok(&format!(
        "{FLASH} --part stp16dps05 --write-monitor monitor.sv"
    ));
    let text = desk.read("monitor.sv");
    assert!(text.contains("OE_LOW = 2,  // 100 ns: twEN"), "{text}");
    desk.ok("verilator --lint-only -Wall -Wno-DECLFILENAME -Wno-UNUSEDSIGNAL monitor.sv");
    desk.write(
        "top.sv",
        "module top (input clk, start, input [15:0] frame, input [7:0] on_cycles);
           wire sck, sdi, le, oe_n;
           flash_driver driver (clk, 1'b0, start, frame, on_cycles, , sck, sdi, le, oe_n);
           ledscope_monitor monitor (.step_i(clk), .watch_i(1'b1), .clk_i(sck), .sdi_i(sdi), .le_i(le), .oe_ni(oe_n),
                                     .row_i(1'b0), .sdo_i(1'b0));
         endmodule",
    );
    // These are the steps of SymbiYosys's ABC engine.
    let said = desk.ok(
        "yosys -q -q -p 'read -formal monitor.sv top.sv examples/flash_driver.v; prep -flatten -nordff -top top; \
         chformal -cover -remove; techmap; setundef -zero; dffunmap; aigmap; opt_clean; write_aiger -zinit top.aig' \
         && yosys-abc -c 'read top.aig; fold; strash; pdr'",
    );
    assert!(said.contains("was asserted in frame"), "{said}");
}

/// `make proofs` has all five parts, with chains of one and two.
#[test]
fn the_reference_controller_is_proved() {
    let line =
        format!("{CONTROLLER} --clock clk_i=48MHz -P CHIPS=2 --timeout 10min --deny warnings");
    let result = Desk::new().results(&line).remove(0);
    assert_eq!(
        (&result["verdict"], &result["bits"]),
        (&"pass".into(), &32.into()),
        "{result}"
    );
}

#[test]
fn each_mutant_that_an_error_rule_catches_is_refuted_by_that_rule() {
    let desk = Desk::new();
    let original = desk.read("rtl/led_chain_controller.v");
    let list = std::fs::read_to_string(repository().join("testbenches/mutants.toml")).unwrap();
    let list: toml::Table = list.parse().unwrap();
    let mut refuted = 0;
    for mutant in list["mutant"].as_array().unwrap() {
        let [bug, rule, find, replace] =
            ["bug", "caught_by", "find", "replace"].map(|key| mutant[key].as_str().unwrap());
        if !rule
            .parse::<Rule>()
            .is_ok_and(|rule| rule.severity() == Severity::Error)
        {
            continue;
        }
        desk.write(
            "rtl/led_chain_controller.v",
            original.replace(find, replace),
        );
        let set_up = "--clock clk_i=200MHz -P CLK_HZ=200000000 -P CHIPS=2 --chain 2";
        let result = desk
            .results(&format!("{CONTROLLER} {set_up} {}", only(rule)))
            .remove(0);
        assert_eq!(rules_with(&result, "refuted"), [rule], "{bug}");
        refuted += 1;
    }
    assert!(refuted >= 18, "{refuted}");
}
