// A chain of LED drivers, played and judged by ledscope's golden model.
//
// SDO and the outputs follow the pins with the part's maximum delays. The simulation must run under `ledscope sim`
// or `ledscope attach`. Verilator needs --timing.

`ifndef LEDSCOPE_WIDTH
`define LEDSCOPE_WIDTH 16
`endif

module ledscope_chain #(
    parameter integer CHIPS  = 1,
    parameter integer WIDTH  = `LEDSCOPE_WIDTH,  // outputs of one chip
    parameter         PART   = "",               // empty: --part
    parameter integer VDD_MV = 0                 // 0: --vdd
) (
    input  wire                   clk_i,
    input  wire                   sdi_i,
    input  wire                   le_i,
    input  wire                   oe_ni,
    output wire                   sdo_o,
    output wire [WIDTH*CHIPS-1:0] out_o   // 1 = lit; bit 0 is OUT0 of the chip next to the controller
);
  timeunit 1ps; timeprecision 1ps;

  localparam integer Bits = WIDTH * CHIPS;

  reg            sdo_q;
  reg [Bits-1:0] out_q = 0;

  assign sdo_o = sdo_q;
  assign out_o = out_q;

`ifdef VERILATOR
  // Inlined, the delays below would count in the parent's time unit.
  /* verilator no_inline_module */
  /* verilator lint_off BLKSEQ */
  /* verilator lint_off MULTIDRIVEN */
  /* verilator lint_off SYNCASYNCNET */
  import "DPI-C" function chandle ledscope_open(string name, int chips, int width, string part, int vdd_mv);
  import "DPI-C" function longint ledscope_pins(chandle chain, longint now, int pins);
  import "DPI-C" function bit ledscope_settle(chandle chain, longint now);
  import "DPI-C" function longint ledscope_due(chandle chain, bit is_sdo);
  import "DPI-C" function int ledscope_word(chandle chain, bit is_sdo, int index);
  import "DPI-C" function void ledscope_done(chandle chain, bit is_sdo);
  import "DPI-C" function void ledscope_close(chandle chain, longint now);

  localparam integer Words = (Bits + 31) / 32;

  chandle chain = ledscope_open($sformatf("%m"), CHIPS, WIDTH, $sformatf("%s", PART), VDD_MV);
  longint urgent_time;  // of the latest step that must be answered
  bit unsettled, sdo_waits, out_waits;
  /* verilator lint_off UNUSEDSIGNAL */
  bit [32*Words-1:0] next_out;
  /* verilator lint_on UNUSEDSIGNAL */
  wire [31:0] pins = {27'b0, sdo_q, sdi_i, oe_ni, le_i, clk_i};

  // Combinational, because an event control would miss the values that settle at time 0.
  always_comb urgent_time = ledscope_pins(chain, $time, pins);

  // A step is judged once its time has passed, when each pin's last value stands.
  initial
    forever begin
      #1 unsettled = ledscope_settle(chain, $time);
      sdo_waits = ledscope_due(chain, 1'b1) >= 0;
      out_waits = ledscope_due(chain, 1'b0) >= 0;
      if (!unsettled) @(urgent_time);
    end

  initial
    forever begin
      wait (sdo_waits);
      #(ledscope_due(chain, 1'b1) - $time) sdo_q = ledscope_word(chain, 1'b1, 0) != 0;
      ledscope_done(chain, 1'b1);
      sdo_waits = ledscope_due(chain, 1'b1) >= 0;
    end

  initial
    forever begin
      wait (out_waits);
      #(ledscope_due(chain, 1'b0) - $time);
      for (int word = 0; word < Words; word++) next_out[32*word+:32] = ledscope_word(chain, 1'b0, word);
      out_q = next_out[Bits-1:0];
      ledscope_done(chain, 1'b0);
      out_waits = ledscope_due(chain, 1'b0) >= 0;
    end

  initial sdo_q = 1'b0;
  final ledscope_close(chain, $time);
  /* verilator lint_on SYNCASYNCNET */
  /* verilator lint_on MULTIDRIVEN */
  /* verilator lint_on BLKSEQ */
`else
  // Read straight from the parameter, a name that is padded to a width would end at its first zero byte.
  reg [8*64-1:0] part;
  initial begin
    part = PART;
    $ledscope_chain(CHIPS, WIDTH, part, VDD_MV, clk_i, le_i, oe_ni, sdi_i, sdo_q, out_q);
  end
`endif
endmodule
