//! One stimulus on all three simulators, VHDL, and panels.

use serde_json::Value;

use crate::support::{Desk, findings};

/// What must not depend on the simulator.
fn essence(result: &Value) -> [Value; 7] {
    [
        "path", "verdict", "frames", "bits", "end_ps", "findings", "margins",
    ]
    .map(|key| result[key].clone())
}

/// Testbenches in both languages that replay the pins of a script, and print each change of the outputs.
fn write_replays(desk: &Desk, script: &str) {
    desk.generate("script.vcd", script);
    let mut verilog = String::new();
    let mut vhdl = String::new();
    for line in desk
        .read("script.vcd")
        .lines()
        .skip_while(|line| !line.starts_with('#'))
    {
        match line.split_at(1) {
            ("#", time) => {
                verilog += &format!("#({time} - $time);\n");
                vhdl += &format!("wait for {time} ps - now;\n");
            }
            (_, "%") => {}
            (level, id) => {
                let pin = id.as_bytes()[0] - b'!';
                verilog += &format!("pins[{pin}] = {level};\n");
                vhdl += &format!("pins({pin}) <= '{level}';\n");
            }
        }
    }
    let verilog = format!(
        "`timescale 1ps/1ps
        module tb; reg [3:0] pins; wire [31:0] lit;
        ledscope_chain #(.CHIPS(2)) leds (pins[0], pins[1], pins[2], pins[3], , lit);
        always @(lit) if ($time > 0) $display(\"lit %0d %b\", $time, lit);
        initial begin {verilog} $finish(0); end endmodule"
    );
    let vhdl = format!(
        "library ieee; use ieee.std_logic_1164.all; use std.textio.all;
        entity tb is end; architecture a of tb is
        signal pins : std_logic_vector(3 downto 0); signal lit : std_logic_vector(31 downto 0);
        begin
        leds : entity work.ledscope_chain generic map (2) port map (pins(0), pins(1), pins(2), pins(3), open, lit);
        process begin wait on lit; write(output, \"lit \" & to_string(now / 1 ps) & \" \" & to_string(lit) & LF); end process;
        process begin {vhdl} std.env.finish; end process; end;"
    );
    desk.write("tb.v", verilog);
    desk.write("tb.vhd", vhdl);
}

#[test]
fn one_stimulus_gives_one_result_on_all_three() {
    let desk = Desk::new();
    write_replays(
        &desk,
        "chain 2; frame 0; frame deadbeef; show 1us; frame 12345678 sdi-setup=3ns; show 50ns; detect; \
         oe on; frame 0f0f0f0f; oe off; frame 1; show 1us",
    );
    let runs = ["tb.v", "tb.v --simulator verilator", "tb.vhd"].map(|design| {
        let said = desk.ends(
            1,
            &format!("ledscope sim {design} --fault 1:2=open --format json"),
        );
        let json: Value = serde_json::from_str(&said.out).unwrap();
        let lit: Vec<String> = said
            .err
            .lines()
            .filter(|line| line.starts_with("lit "))
            .map(String::from)
            .collect();
        (json["traces"][0].clone(), lit)
    });
    let [(icarus, icarus_lit), others @ ..] = &runs;
    for rule in ["sdi-setup:", "oe-width:1", "led-fault:1"] {
        assert!(findings(icarus).contains(rule), "{}", findings(icarus));
    }
    assert!(
        icarus_lit[0].ends_with(&format!(" {:032b}", 0xdead_beef_u32)),
        "{icarus_lit:?}"
    );
    assert!(
        icarus_lit
            .last()
            .unwrap()
            .ends_with(&format!(" {:032b}", 0))
    );
    for (result, lit) in others {
        // Verilator has no unknown level, so it has other edges of SDO to count.
        assert_eq!(essence(result)[..6], essence(icarus)[..6]);
        assert_eq!(lit, icarus_lit);
    }
    assert_eq!(essence(&others[1].0), essence(icarus));
}

#[test]
fn a_clocked_vhdl_driver_agrees_with_its_verilog_twin_and_its_waveform() {
    let desk = Desk::new();
    let result = |command: &str| desk.results(command).remove(0);
    for options in ["", "--stop-after 6.01us", "--vdd 5 --part stp16dpp05"] {
        let verilog = result(&format!(
            "ledscope sim testbenches/tb_spi_driver.v -D WRONG_EDGE {options}"
        ));
        let vhdl = result(&format!(
            "ledscope sim testbenches/tb_spi_driver.vhd -P WRONG_EDGE=true {options}"
        ));
        assert!(findings(&vhdl).contains("sdi-hold"));
        assert_eq!(essence(&vhdl), essence(&verilog), "{options}");
    }
    let live = result("ledscope sim testbenches/tb_spi_driver.vhd -P BITS_SENT=31 --wave w.vcd");
    assert!(findings(&live).contains("frame-short:2"));
    assert_eq!(
        live["findings"],
        result("ledscope check w.vcd --chain 2")["findings"]
    );
}

/// VHDL-93 with a word that VHDL-2008 reserves, a component, and pins that float or glitch.
const OLD_VHDL: &str = "library ieee; use ieee.std_logic_1164.all; use ieee.std_logic_unsigned.all;
entity tb is generic (ending : string := \"none\"); end;
architecture a of tb is
  component ledscope_chain is
    generic (CHIPS : integer := 1; WIDTH : integer := 16; PART : string := \"\"; VDD_MV : integer := 0);
    port (clk_i, sdi_i, le_i, oe_ni : in std_logic; sdo_o : out std_logic; out_o : out std_logic_vector(15 downto 0));
  end component;
  signal clk, le, default : std_logic := '0';
  signal lit : std_logic_vector(15 downto 0);
begin
  Leds : ledscope_chain generic map (PART => \"stp16dps05\") port map (clk, 'H', le, 'Z', default, lit);
  process begin
    for i in 1 to 16 loop wait for 50 ns; clk <= '1'; wait for 50 ns; clk <= '0'; end loop;
    wait for 50 ns; le <= '1'; wait for 50 ns; le <= '0'; wait for 200 ns;
    clk <= '1'; wait for 0 ns; clk <= '0'; wait for 200 ns;
    assert lit = 0 report \"lit, although OE floats\";
    assert ending /= \"error\" report \"as asked\" severity error;
    assert ending /= \"failure\" report \"as asked\" severity failure;
    wait;
  end process;
end;";

#[test]
fn vhdl_93_its_endings_and_attach() {
    let desk = Desk::new();
    desk.write("tb.vhd", OLD_VHDL);
    desk.refuses("ledscope sim tb.vhd", "--std 93");
    let sim = "ledscope sim tb.vhd --std 93";
    let results = desk.results(sim);
    assert_eq!(results.len(), 1, "{results:?}");
    assert_eq!(results[0]["part"], "STP16DPS05");
    assert_eq!(findings(&results[0]), "never-lit:1 zero-width-pulse:1");
    for ending in ["error", "failure"] {
        let said = desk.ends(1, &format!("{sim} -P ending={ending}")).out;
        assert!(said.contains("FAIL tb: the testbench"), "{said}");
    }
    desk.refuses(&format!("{sim} -P absent=1"), "absent");
    desk.refuses(&format!("{sim} --simulator icarus"), "use --simulator ghdl");
    desk.refuses(&format!("{sim} -D A"), "VHDL has no macros");
    desk.refuses(
        &format!("{sim} testbenches/tb_chip.sv"),
        "both in one design",
    );

    desk.ok("ledscope sim-files chain && cc -shared -fPIC -o chain/libledscope.so chain/ledscope_ghdl.c");
    let attached = desk.results(
        "run() { LD_LIBRARY_PATH=chain ledscope attach \"$@\" -- ghdl -c -fsynopsys chain/ledscope_chain.vhd tb.vhd -r tb; }; run",
    );
    assert_eq!(essence(&attached[0]), essence(&results[0]));
}

#[test]
fn a_panel_has_its_ghost_rules_and_its_picture_in_both_languages() {
    let desk = Desk::new();
    let designs = ["tb_live_panel.sv", "tb_live_panel.vhd"];
    let runs = designs.map(|design| {
        let sim = format!("ledscope sim testbenches/{design}");
        let said = desk.ok(&format!(
            "{sim} --deny warnings --blanking 100ns --report r.html"
        ));
        assert!(said.contains("no findings; 4 frames"), "{said}");
        assert_eq!(
            findings(&desk.results(&format!("{sim} --blanking 151ns"))[0]),
            "blanking:4"
        );
        desk.refuses(
            &format!("{sim} --fault 6:0:0=open"),
            "no chain has this LED",
        );
        let ghosts = desk.results(&format!("{sim} -P GHOSTS=1 --leds"));
        assert_eq!(ghosts.len(), 1, "{ghosts:?}");
        assert!(
            findings(&ghosts[0]).contains("ghost-row:3 ghost-latch:3"),
            "{}",
            findings(&ghosts[0])
        );
        (essence(&ghosts[0]), ghosts[0]["leds"].clone())
    });
    assert!(!runs[0].1.is_null());
    assert_eq!(runs[0], runs[1]);
    let on_verilator =
        desk.results("ledscope sim testbenches/tb_live_panel.sv -P GHOSTS=1 --simulator verilator");
    assert_eq!(on_verilator.len(), 1, "{on_verilator:?}");
    assert_eq!(essence(&on_verilator[0])[..6], runs[0].0[..6]);
}
