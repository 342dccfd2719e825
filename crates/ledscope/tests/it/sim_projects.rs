//! Projects as they come: untouched testbenches, file lists, old Verilog, `ledscope.toml`, and parameters.

use crate::support::{Desk, findings};

/// Sends two frames of `BITS` bits. `CHAIN` is the instance, if there is to be one.
const TESTBENCH: &str = "module tb #(parameter LE_NS = 50, BITS = 16);
  reg led_clk = 0, led_sdi = 0, led_le = 0, led_oe_n = 1;
  wire led_sdo = 0;
  `ifdef CHAIN `CHAIN `endif
  initial begin
    if ($test$plusargs(\"dump\")) begin $dumpfile(\"own.vcd\"); $dumpvars; end
    repeat (2) begin
      repeat (BITS) begin led_sdi = !led_sdi; #50 led_clk = 1; #50 led_clk = 0; end
      #50 led_le = 1; #(LE_NS) led_le = 0; #50 led_oe_n = 0; #500 led_oe_n = 1;
    end
    if ($test$plusargs(\"glitch\")) begin #50 led_le = 1; led_le <= 0; end
    #100 if ($test$plusargs(\"fatal\")) $fatal(1, \"as asked\");
    if (!$test$plusargs(\"stuck\")) $finish;
  end
endmodule";

fn desk() -> Desk {
    let desk = Desk::new();
    desk.write("tb.v", TESTBENCH);
    desk
}

/// The option that puts an instance with these parameters into the testbench.
fn chain(parameters: &str) -> String {
    format!(
        "-D 'CHAIN=ledscope_chain #({parameters}) leds (led_clk, led_sdi, led_le, led_oe_n, , );'"
    )
}

#[test]
fn an_untouched_testbench_is_judged_and_keeps_its_own_dump() {
    let desk = desk();
    for simulator in ["icarus", "verilator"] {
        let sim = format!("ledscope sim tb.v --simulator {simulator} -P LE_NS=5");
        let said = desk.ends(1, &format!("{sim} --plusarg dump --plusarg stuck"));
        assert!(
            said.out.contains("error[le-width]") && said.out.contains("2 errors; 2 frames"),
            "{}",
            said.out
        );
        for note in ["never reached a $finish", "SDO never moves"] {
            assert!(said.err.contains(note), "{simulator}: {}", said.err);
        }
        assert_eq!(
            desk.frames("own.vcd --sdo none"),
            ["aaaa", "aaaa"],
            "{simulator}"
        );
        assert_eq!(
            desk.ok("rm own.vcd; find . -maxdepth 1 -type f"),
            "./tb.v\n"
        );
    }
}

#[test]
fn an_untouched_testbench_takes_pins_and_ranges_from_the_options() {
    let desk = desk();
    let found = |options: &str| findings(&desk.results(&format!("ledscope sim tb.v {options}"))[0]);
    assert_eq!(found(""), "");
    assert_eq!(found("--plusarg glitch"), "zero-width-pulse:1");
    assert_eq!(found("-P LE_NS=5 --to 3us"), "le-width:1");
    assert!(found("--sdo led_sdo").starts_with("sdo-mismatch"));
    assert!(found("--oe '!led_oe_n'").contains("unlatched-enable"));
    desk.refuses("ledscope sim tb.v --le absent", "--le absent");
    desk.refuses(
        "ledscope sim tb.v --fault 0:0=open",
        "no ledscope_chain whose LED",
    );
    desk.refuses(
        &format!("ledscope sim tb.v {} --le led_le", chain(".CHIPS(1)")),
        "--le is for a design with no",
    );
    assert!(
        desk.ends(1, "ledscope sim tb.v --plusarg fatal")
            .out
            .contains("FAIL tb: the testbench failed")
    );
}

/// Long enough that the simulator is told to drop the other signals.
#[test]
fn a_long_watch_agrees_with_the_waveform() {
    let desk = Desk::new();
    desk.ok("sed '/leds :/,/port map/d; s/for frame in 0 to 2/for frame in 0 to 1999/; s/32 \\* frame/32 * (frame mod 3)/' testbenches/tb_spi_driver.vhd > tb.vhd");
    for design in [
        "testbenches/tb_untouched.v rtl/led_chain_controller.v -P FRAMES=1500",
        "tb.vhd",
    ] {
        let watched = desk
            .results(&format!("ledscope sim {design} --wave w.vcd"))
            .remove(0);
        let recorded = desk.results("ledscope check w.vcd --sdo none").remove(0);
        assert!(watched["frames"].as_u64() >= Some(1500));
        for key in ["verdict", "frames", "findings", "margins"] {
            assert_eq!(watched[key], recorded[key], "{design}: {key}");
        }
    }
}

#[test]
fn a_run_says_what_it_left_undone() {
    let desk = desk();
    let sim = format!("ledscope sim tb.v {}", chain(".CHIPS(1)"));
    let notes = |options: &str| desk.sh(&format!("{sim} {options}")).err;
    assert!(notes("--plusarg stuck").contains("ran out of events at 4.6 µs"));
    for options in ["", "--plusarg fatal", "--plusarg stuck --stop-after 1ms"] {
        assert!(!notes(options).contains("ran out of events"), "{options}");
    }
    assert!(notes("--fault 0:3=open").contains("no detection tested --fault 0:3=open"));

    let controller =
        "ledscope sim rtl/led_chain_controller.v testbenches/{controller_run,tb_controller}.sv";
    for faults in ["", "--fault 1:7=short"] {
        assert!(
            !desk
                .ends(0, &format!("{controller} {faults}"))
                .err
                .contains("no detection tested")
        );
    }
    let stuck = "sed 's/std.env.finish/wait; std.env.finish/; s/not clk after 25 ns/& when now < 20 us/' testbenches/tb_spi_driver.vhd > tb.vhd";
    assert!(
        desk.ends(0, &format!("{stuck}; ledscope sim tb.vhd"))
            .err
            .contains("ran out of events")
    );
}

#[test]
fn a_parameter_overrides_only_itself() {
    let desk = desk();
    let result = |parameters: &str, options: &str| {
        desk.results(&format!(
            "ledscope sim tb.v {} {options}",
            chain(parameters)
        ))
        .remove(0)
    };
    let other_part = ".PART(\"stp16dpp05\")";
    assert_eq!(result(other_part, "--vdd 5")["vdd"], 5.0);
    assert_eq!(
        result(&format!("{other_part}, .VDD_MV(3000)"), "--vdd 5")["vdd"],
        3.0
    );
    assert_eq!(
        result(".VDD_MV(5000)", "--part stp16dpp05")["part"],
        "STP16DPP05"
    );

    // The controller reads the result late, and its testbench names the part.
    let controller =
        "ledscope sim rtl/led_chain_controller.v testbenches/{controller_run,tb_controller}.sv";
    let said = desk
        .ends(1, &format!("{controller} --fault 0:3=open --readout early"))
        .out;
    assert!(said.contains("the fault map is"), "{said}");
}

#[test]
fn a_chain_has_any_number_of_bits() {
    let desk = desk();
    let sim = |parameters: &str| format!("ledscope sim tb.v -P BITS=21 {}", chain(parameters));
    for command in [sim(".BITS(21)"), sim(".CHIPS(2)") + " --bits 21"] {
        let result = desk.results(&command).remove(0);
        assert_eq!(
            (findings(&result).as_str(), &result["bits"]),
            ("", &21.into())
        );
    }
    desk.refuses(
        &(sim(".CHIPS(2)") + " --bits 15"),
        "the instance has CHIPS = 2",
    );
    desk.refuses(&sim(".CHIPS(3), .BITS(21)"), "disagree");
}

#[test]
fn floating_pins_follow_the_pull_resistors_on_verilator_too() {
    let desk = Desk::new();
    desk.write(
        "tb.v",
        "module tb; reg clk = 0, le = 0, drive = 0; wire [15:0] a, b, c;
          ledscope_chain unconnected (.clk_i(clk), .sdi_i(1'b1), .le_i(le), .oe_ni(), .sdo_o(), .out_o(a));
          wire released = drive ? 1'b0 : 1'bz;
          ledscope_chain tristate (.clk_i(clk), .sdi_i(1'b1), .le_i(le), .oe_ni(released), .sdo_o(), .out_o(b));
          wire undriven;
          ledscope_chain forgotten (.clk_i(clk), .sdi_i(1'b1), .le_i(le), .oe_ni(undriven), .sdo_o(), .out_o(c));
          initial begin
            repeat (32) #50 clk = !clk;
            #50 le = 1; #50 le = 0; #200 $display(\"%h %h %h\", a, b, c);
            drive = 1; #200 $display(\"%h %h %h\", a, b, c); $finish(0);
          end
        endmodule",
    );
    for simulator in ["icarus", "verilator"] {
        let said = desk.ok(&format!("ledscope sim tb.v --simulator {simulator}"));
        assert!(
            said.starts_with("0000 0000 0000\n0000 ffff 0000\n"),
            "{simulator}: {said}"
        );
    }
}

#[test]
fn verilog_2005_and_systemverilog_mix() {
    let desk = desk();
    let old = "module old (output do);\nreg bit = 0;\nassign do = bit;\n";
    desk.write("old.v", format!("{old}endmodule\n"));
    desk.write(
        "new.v",
        "module outer; logic do_it; old o (do_it); tb t (); endmodule\n",
    );
    for simulator in ["icarus", "verilator"] {
        let said = desk.ok(&format!(
            "ledscope sim old.v new.v tb.v {} --simulator {simulator}",
            chain(".CHIPS(1)")
        ));
        assert!(said.contains("PASS outer.t.leds"), "{said}");
    }
    for option in ["--std 2005", "--compiler-arg=-g2005"] {
        desk.ok(&format!(
            "ledscope sim old.v tb.v --top tb {} {option}",
            chain(".CHIPS(1)")
        ));
    }
    // The true mistake is shown, whichever the file's language.
    desk.write("old.v", format!("{old}assign = ;\nendmodule\n"));
    desk.refuses("ledscope sim old.v", "old.v:4: syntax error");
    desk.write(
        "new.v",
        "module t;\nlogic a;\nint b;\nassign = ;\nendmodule\n",
    );
    desk.refuses("ledscope sim new.v", "new.v:4: syntax error");
    desk.refuses("ledscope sim tb.v --std 93", "an edition of VHDL");
}

#[test]
fn the_settings_file_names_the_sources_and_options() {
    let desk = desk();
    desk.ok("mkdir -p bench work; mv tb.v bench");
    desk.write(
        "bench/all.f",
        "// everything\r\n+define+A\r\n-GLE_NS=4 tb.v\r\n",
    );
    let found =
        |options: &str| findings(&desk.results(&format!("cd work; ledscope sim {options}"))[0]);
    assert_eq!(found("-f ../bench/all.f"), "le-width:2");

    desk.write(
        "ledscope.toml",
        "[sim]\nsources = ['bench/*.v']\nparameters = { LE_NS = 5 }\nplusarg = 'glitch'\n",
    );
    assert_eq!(found(""), "le-width:2 zero-width-pulse:1");
    assert_eq!(found("-P LE_NS=50"), "zero-width-pulse:1");
    desk.write(
        "ledscope.toml",
        "[sim]\nfile_list = 'bench/all.f'\ntop = 'tb'\nstop-after = '3us'\n",
    );
    assert_eq!(found(""), "le-width:1");

    for (table, message) in [
        ("", "there are no sources"),
        (
            "sources = 'absent/*.v'",
            "ledscope.toml:2:11: no file fits this",
        ),
        (
            "simulator = 'vcs'",
            "ledscope.toml:2:13: the simulators are",
        ),
        ("sourcse = 'a.v'", "did you mean `sources`"),
        ("part = 'stp16dp05'", "belongs at the top of the file"),
    ] {
        desk.write("ledscope.toml", format!("[sim]\n{table}\n"));
        desk.refuses("ledscope sim", message);
    }
}
