//! `sim` and `attach`, on the real simulators.

use crate::support::{Desk, findings};

const SIMULATORS: [&str; 2] = ["icarus", "verilator"];

/// Two chains on the same pins. The plusarg chooses how it ends.
const TESTBENCH: &str = r#"module tb #(parameter LE_NS = 1);
  `include "frame.vh"
  reg clk = 0, sdi = 0, le = 0, oe_n = 1;
  wire [15:0] near; wire [31:0] far; wire link;
  ledscope_chain a (.clk_i(clk), .sdi_i(sdi), .le_i(le), .oe_ni(oe_n), .sdo_o(link), .out_o(near));
  ledscope_chain #(.CHIPS(2)) b (.clk_i(clk), .sdi_i(link), .le_i(le), .oe_ni(oe_n), .sdo_o(), .out_o(far));
  initial begin
    for (int at = `TOP_BIT; at >= 0; at--) begin sdi = Frame[at]; #50 clk = 1; #50 clk = 0; end
    le = 1; #(LE_NS) le = 0; #100 oe_n = 0;
    #17.999 $display("before: %h", near); #0.002 $display("after: %h %h", far, near);
    #200 if ($test$plusargs("fatal")) $fatal(1, "as asked");
    if ($test$plusargs("error")) begin $write("test 1: "); $error("as asked"); end
    while ($test$plusargs("hang")) #50 sdi = !sdi;
    $finish;
  end
endmodule"#;

#[test]
fn options_instances_and_endings() {
    let desk = Desk::new();
    desk.write("my tb/tb.sv", TESTBENCH);
    desk.write(
        "inc/frame.vh",
        "localparam [47:0] Frame = 48'h0123_4567_89ab;",
    );
    for simulator in SIMULATORS {
        let sim = format!(
            "TMPDIR=$PWD ledscope sim 'my tb/tb.sv' --top tb --simulator {simulator} -I inc -D TOP_BIT=47"
        );
        let said = desk.ok(&format!("{sim} -P LE_NS=6 --skew 1ns --report r.html"));
        assert!(
            said.starts_with("before: 0000\nafter: 01234567 89ab\n")
                && said.ends_with("2 results: 2 passed\n"),
            "{said}"
        );
        let results = desk.results(&format!("{sim} --plusarg hang --stop-after 20us"));
        assert_eq!(
            results
                .iter()
                .map(|result| format!(
                    "{} {} {}",
                    result["path"],
                    result["end_ps"],
                    findings(result)
                ))
                .collect::<Vec<_>>(),
            [
                "\"tb.a\" 20000000 le-width:1",
                "\"tb.b\" 20000000 le-width:1"
            ]
        );
        for ending in ["fatal", "error"] {
            let said = desk
                .ends(1, &format!("{sim} -P LE_NS=6 --plusarg {ending}"))
                .out;
            assert!(
                said.contains("as asked") && said.contains("FAIL tb: the testbench"),
                "{said}"
            );
        }
        desk.refuses(
            &format!("{sim} --plusarg hang --timeout 1s"),
            "did not end within 1 s",
        );
        desk.refuses(&format!("{sim} -P NONE=1"), "NONE");
        desk.refuses(
            &format!("ledscope sim 'my tb/tb.sv' --top tb --simulator {simulator}"),
            "frame.vh",
        );
        desk.refuses(&format!("program=$(command -v ledscope); PATH=/nowhere $program sim 'my tb/tb.sv' --top tb --simulator {simulator}"), "is not installed");
    }
    let hang =
        "TMPDIR=$PWD ledscope sim 'my tb/tb.sv' --top tb -I inc -D TOP_BIT=47 --plusarg hang";
    desk.ends(
        128 + 15,
        &format!("{hang} & until pgrep -f \"^vvp.*$PWD\" >/dev/null; do sleep 0.05; done; kill $!; wait $!"),
    );
    assert_eq!(
        desk.sh("sleep 0.2; pgrep -f \"$PWD/ledscope-\"; ls -d ledscope-*")
            .out,
        ""
    );
}

#[test]
fn settings_apply_to_their_instance_or_are_refused() {
    let desk = Desk::new();
    desk.write("tb.sv", TESTBENCH);
    desk.write("frame.vh", "localparam [47:0] Frame = 48'h0123_4567_89ab;");
    desk.write("b.txt", "00000000");
    desk.write(
        "ledscope.toml",
        "chain = 1\n[bus.a]\nallow = 'le-width'\n[bus.b]\nexpect = 'b.txt'\n[bus.c]\n",
    );
    let sim = "ledscope sim tb.sv --top tb -D TOP_BIT=47";
    let found = |options: &str| {
        desk.results(&format!("{sim} {options}"))
            .iter()
            .map(findings)
            .collect::<Vec<_>>()
    };
    assert_eq!(found(""), ["", "le-width:1 frame-mismatch:1"]);
    assert_eq!(found("--bus a"), [""]);
    let said = desk.ends(1, sim).err;
    assert!(
        said.contains("no ledscope_chain is called c")
            && said.contains("the instance has CHIPS = 2"),
        "{said}"
    );
    desk.refuses(&format!("{sim} --bus c"), "no ledscope_chain is called c");
    desk.refuses(
        &format!("{sim} --chain 2"),
        "tb.a: the instance has CHIPS = 1",
    );
    desk.refuses(
        &format!("{sim} --sample-rate 1MHz"),
        "--sample-rate is for a recorded trace",
    );
    assert!(!desk.ok("ledscope sim --help").contains("--deglitch"));
    for output in [
        "--wave frame.vh",
        "--report b.txt",
        "--report ledscope.toml",
    ] {
        desk.refuses(
            &format!("{sim} {output}"),
            "would replace a file of another kind",
        );
    }
    desk.refuses(&format!("{sim} --wave w.fst"), "does not write this format");
    desk.refuses(&format!("{sim} --wave w --report w"), "need a file each");
}

#[test]
fn nothing_passes_for_want_of_a_chain_or_a_fault() {
    let desk = Desk::new();
    desk.refuses(
        "echo 'module t; endmodule' > t.v; ledscope sim t.v --top t",
        "no ledscope_chain",
    );
    desk.refuses(
        "ledscope sim testbenches/tb_spi_driver.v --top tb_spi_driver --fault 2:0=open",
        "no chain has this LED",
    );
    desk.refuses("ledscope sim absent.v --top t", "absent.v: ");
    desk.write("t.v", "module t; ledscope_chain #(.PART(\"tlc5916\")) leds (1'b0, 1'b0, 1'b0, 1'b1, , ); endmodule");
    desk.refuses("ledscope sim t.v --top t", "needs .WIDTH(8)");
}

#[test]
fn compatible_parts_answer_live() {
    let desk = Desk::new();
    // The script's pins are replayed, and the live SDO must give the same events as the script's own.
    for (part, script) in [
        ("tlc5917", "detect; key enter; frame 5a3c; key resume;"),
        ("74hc595", ""),
    ] {
        desk.generate(
            "a.vcd",
            &format!("part {part}; chain 2; fault 1:2=short; frame beef; show 1us; {script} frame 1234; show 1us"),
        );
        let statement = |line: &str| match line.split_at(1) {
            ("#", time) => format!("#({time} - $time);"),
            (_, "%") => String::new(),
            (level, id) => format!("pins[{}] = {level};", id.as_bytes()[0] - b'!'),
        };
        let body: String = desk
            .read("a.vcd")
            .lines()
            .skip_while(|line| !line.starts_with('#'))
            .map(statement)
            .collect();
        let chain = "ledscope_chain #(.CHIPS(2)) leds (pins[0], pins[1], pins[2], pins[3], , lit);";
        desk.write("t.v", format!("`timescale 1ps/1ps\nmodule t; reg [3:0] pins; wire [15:0] lit; {chain} initial begin {body} end always @(lit) $display(\"%h\", lit); endmodule"));
        let said = desk.ok(&format!(
            "ledscope sim t.v --top t --part {part} --fault 1:2=short --wave b.vcd"
        ));
        assert!(said.contains("beef\n") && said.contains("1234\n"), "{said}");
        let events = |file| desk.ok(&format!("ledscope decode {file} --part {part} --chain 2"));
        assert_eq!(events("b.vcd"), events("a.vcd"));
    }
}

#[test]
fn cocotb_runs_under_attach() {
    let desk = Desk::new();
    let said = desk.ok("cd testbenches/cocotb; ledscope attach --deny warnings -- make");
    assert!(
        said.contains("PASS=1 FAIL=0")
            && said.contains("PASS ledscope_chain: no findings; 1 frame"),
        "{said}"
    );
    let said =
        desk.ends(1, "cd testbenches/cocotb; sed -i 's/== 0xBEEF/== 0/' test_leds.py; ledscope attach -- make").out;
    assert!(said.contains("FAIL make: the testbench"), "{said}");
}
