//! Chips with commands, grey scale or frame memory, through each command.

use crate::support::{Desk, findings};

/// A part, a script for it, the same with one value changed, and some of what `decode` then says.
const CASES: [(&str, &str, &str, &str); 6] = [
    (
        "fm6126a",
        "frame beef;show 1us",
        "frame beee;show 1us",
        r#""data":["beef"]"#,
    ),
    (
        "mbi5124",
        "frame beef;show 1us",
        "frame beee;show 1us",
        r#""data":["beef"]"#,
    ),
    (
        "tlc5947",
        "levels 1 2 4095;show 1us",
        "levels 1 3 4095;show 1us",
        "[[[1,2,4095,1,",
    ),
    (
        "tlc5940",
        "dot-correction 63;levels 1 4095;show 1us",
        "dot-correction 63;levels 1 4094;show 1us",
        "[[[1,4095,1,",
    ),
    (
        "icn2053",
        "scan-lines 2;levels 1 2;levels 3 65535;swap;show 1us",
        "scan-lines 2;levels 1 2;levels 4 65535;swap;show 1us",
        "1,2],[3,65535,",
    ),
    (
        "mbi5153",
        "scan-lines 2;levels 1 2;levels 3 4;swap;show 1us",
        "scan-lines 2;levels 1 2;levels 3 5;swap;show 1us",
        "1,2],[3,4,",
    ),
];

#[test]
fn each_family_works_in_each_command() {
    let desk = Desk::new();
    for (part, script, changed, decoded) in CASES {
        desk.generate("a.vcd", &format!("part {part};{script}"));
        desk.generate("b.vcd", &format!("part {part};{changed}"));
        let ledscope = |arguments: &str| format!("ledscope {arguments} --part {part}");

        let events = desk.ok(&ledscope("decode a.vcd --format jsonl"));
        assert!(events.contains(decoded), "{part}: {events}");
        let results = desk.results(&ledscope("check a.vcd --leds --report r.html"));
        assert_eq!(findings(&results[0]), "", "{part}");
        assert!(desk.read("r.html").contains(&part.to_uppercase()));

        desk.ok(&ledscope("diff a.vcd a.vcd"));
        desk.ends(1, &ledscope("diff a.vcd b.vcd"));
        desk.ok(&ledscope("snapshot a.vcd --update"));
        desk.ok(&ledscope("snapshot a.vcd"));
        desk.ok("cp a.vcd.snap b.vcd.snap");
        desk.ends(1, &ledscope("snapshot b.vcd"));
    }
}

#[test]
fn diff_names_the_first_level_that_differs() {
    let desk = Desk::new();
    let start = "part icn2053;scan-lines 2;levels 1";
    desk.generate("a.vcd", &format!("{start};levels 3 4;swap"));
    desk.generate("b.vcd", &format!("{start};levels 3 10;swap"));
    let said = desk.ends(1, "ledscope diff a.vcd b.vcd --part icn2053").out;
    assert!(
        said.contains("lane 0, scan line 1, output 1 is 0x000a (8 changed levels)"),
        "{said}"
    );
}

#[test]
fn a_frame_memory_has_no_frames_to_expect_or_plot() {
    let desk = Desk::new();
    desk.generate("a.vcd", "part icn2053;scan-lines 1;levels 1;swap");
    desk.write("frames.txt", "beef\n");
    desk.refuses("ledscope check a.vcd --expect frames.txt", "a PNG");
    desk.refuses("ledscope plot a.vcd --kind frames -o a.svg", "--kind panel");
}

#[test]
fn a_part_is_recognised_by_its_own_sequence_or_pin() {
    let desk = Desk::new();
    for part in ["ICN2053", "MBI5153"] {
        let script = "scan-lines 2;levels 1 2;levels 3 4;swap;show 1us";
        desk.generate("a.vcd", &format!("part {part};{script}"));
        assert_eq!(desk.results("ledscope check a.vcd")[0]["part"], part);
    }
    // These pass as the default part too, so the other one is only suggested.
    for (part, script) in [
        ("fm6126a", "frame beef;frame 1234;show 1us"),
        ("tlc5940", "dot-correction 63;levels 1 4095;show 1us"),
    ] {
        desk.generate("a.vcd", &format!("part {part};{script}"));
        let notes = desk.ends(0, "ledscope check a.vcd").err;
        assert!(notes.contains(&format!("give --part {part}")), "{notes}");
    }
}

#[test]
fn a_chip_of_a_known_family_is_only_a_file() {
    let desk = Desk::new();
    desk.generate("a.vcd", "part dp3246;frame beef;show 1us");
    desk.ok("ledscope parts dp3246 --toml | sed s/DP3246/MY3246/ > my.toml");
    assert_eq!(desk.frames("a.vcd --part my.toml"), ["beef"]);

    desk.ok(r"sed -i 's/latch = \[3\]/latch = [2]/' my.toml");
    let results = desk.results("ledscope check a.vcd --part my.toml");
    assert!(findings(&results[0]).contains("le-length:1"));
}

/// `send` holds LE high for the last `le_length` bits, or pulses it after them if that is 0.
const TESTBENCH: &str = r#"module tb #(parameter WIDTH = 16, ROW_LINES = 0);
  reg clk = 0, sdi = 0, le = 0, oe_n = 1, gsclk = 0, vprg = 0;
  wire [WIDTH-1:0] lit;
  wire [(ROW_LINES > 0 ? ROW_LINES : 1) - 1:0] extra = {vprg, gsclk};
  ledscope_panel #(.LANES(1), .WIDTH(WIDTH), .ROW_LINES(ROW_LINES)) leds (
      .clk_i(clk), .sdi_i(sdi), .le_i(le), .oe_ni(oe_n), .row_i(extra), .sdo_o(), .out_o(lit));

  task send(input [287:0] data, input integer bits, input integer le_length);
    for (int at = bits - 1; at >= 0; at--) begin
      sdi = data[at]; le = at < le_length; #100 clk = 1; #100 clk = 0;
    end
    if (le_length == 0) begin #100 le = 1; #100; end
    le = 0; #200;
  endtask

  initial begin
    #200 `ACTIONS
    #200 $display("lit %h", lit);
    $finish;
  end
endmodule"#;

#[test]
fn each_family_is_played_in_a_simulation() {
    let desk = Desk::new();
    let set_up = "send(16'h7fff, 16, 11); send(16'h0040, 16, 12);";
    let frame = "send(16'hbeef, 16, 3); oe_n = 0;";
    let picture = "send(0, 16, 14); send(16'h0070, 16, 4); send(0, 16, 12); send(7, 16, 1); \
                   repeat (15) send(0, 16, 1); send(0, 16, 3);";
    for (options, actions, lit, found) in [
        ("fm6126a", format!("{set_up} {frame}"), "beef", ""),
        ("fm6126a", frame.into(), "0000", "unconfigured:1"),
        (
            "tlc5947 -P WIDTH=24",
            "repeat (2) send(36'h005_000_fff, 288, 0); oe_n = 0;".into(),
            "000005",
            "",
        ),
        (
            "tlc5940 -P ROW_LINES=2",
            "vprg = 1; #200 repeat (2) send({96{1'b1}}, 96, 0); vprg = 0; \
             #200 send(24'h001_000, 192, 0); #100 clk = 1; #100 clk = 0; oe_n = 0; \
             repeat (4096) begin #50 gsclk = 1; #50 gsclk = 0; end"
                .into(),
            "0002",
            "",
        ),
        ("icn2053", picture.into(), "8000", "never-lit:1"),
    ] {
        desk.write("tb.sv", TESTBENCH.replace("`ACTIONS", &actions));
        let sim = format!("ledscope sim tb.sv --top tb --simulator icarus --part {options}");
        let said = desk.sh(&sim);
        assert!(said.out.contains(&format!("lit {lit}\n")), "{said:#?}");
        assert_eq!(findings(&desk.results(&sim)[0]), found, "{said:#?}");
    }
}
