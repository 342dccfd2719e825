// What ledscope_chain and ledscope_panel share: the module that calls the glue. It is not for use by itself.
// `ledscope sim-files` puts this text in front of each, so that either file is complete.
`ifndef LEDSCOPE_CORE
`define LEDSCOPE_CORE

`ifndef LEDSCOPE_WIDTH
`define LEDSCOPE_WIDTH 16
`endif

// Unlike `timescale, timeunit does not spill over into the next file.
`ifdef LEDSCOPE_VERILOG_2005
`timescale 1ps / 1ps
`define LEDSCOPE_PICOSECONDS
`else
`define LEDSCOPE_PICOSECONDS timeunit 1ps; timeprecision 1ps;
`endif

// The model cannot be told of a z by Verilator, so there the pull resistors are in the ports.
`ifdef VERILATOR
`define LEDSCOPE_PULLED_UP tri1
`define LEDSCOPE_PULLED_DOWN tri0
`else
`define LEDSCOPE_PULLED_UP wire
`define LEDSCOPE_PULLED_DOWN wire
`endif

/* verilator lint_off DECLFILENAME */
module ledscope_core #(
    parameter integer CHIPS     = 1,
    parameter integer BITS      = 0,
    parameter integer WIDTH     = 16,
    parameter integer LANES     = 1,
    parameter integer ROW_LINES = 0,
    parameter integer VDD_MV    = 0,
    parameter         PART      = "",
    parameter integer OUTPUTS   = 16   // of all lanes
) (
    input  wire                                         clk_i,
    input  wire [LANES-1:0]                             sdi_i,
    input  wire                                         le_i,
    input  wire                                         oe_ni,
    input  wire [(ROW_LINES > 0 ? ROW_LINES : 1) - 1:0] row_i,
    output reg  [LANES-1:0]                             sdo_o,
    output reg  [OUTPUTS-1:0]                           out_o = 0,
    output reg  [OUTPUTS-1:0]                           faults_o
);
  `LEDSCOPE_PICOSECONDS

`ifdef VERILATOR
  // Inlined, the delays below would count in the parent's time unit.
  /* verilator no_inline_module */
  /* verilator lint_save */
  /* verilator lint_off BLKSEQ */
  /* verilator lint_off MULTIDRIVEN */
  /* verilator lint_off SYNCASYNCNET */
  /* verilator lint_off UNUSED */
  /* verilator lint_off ZERODLY */
  import "DPI-C" function chandle ledscope_open(
    string core_name, int chips, int bits, int width, int lanes, int row_lines, int vdd_mv, string part
  );
  import "DPI-C" function int ledscope_fault_word(chandle chain, int index);
  // Returns the time of the latest step that must be answered.
  import "DPI-C" function longint ledscope_pins(chandle chain, longint now, longint pins);
  // Closes a step that is past. Returns whether a new one is waiting.
  import "DPI-C" function bit ledscope_settle(chandle chain, longint now);
  // A port's next update: its time (negative if there is none), its value, and its removal.
  import "DPI-C" function longint ledscope_due(chandle chain, bit is_sdo);
  import "DPI-C" function int ledscope_word(chandle chain, bit is_sdo, int index);
  import "DPI-C" function void ledscope_done(chandle chain, bit is_sdo);
  import "DPI-C" function void ledscope_close(chandle chain, longint now);

  localparam integer Words = (OUTPUTS + 31) / 32;
  localparam bit Sdo = 1'b1;
  localparam bit Out = 1'b0;

  /* verilator tracing_off */
  chandle chain = ledscope_open(
      $sformatf("%m"), CHIPS, BITS, WIDTH, LANES, ROW_LINES, VDD_MV, $sformatf("%s", PART)
  );
  longint urgent_time;
  bit is_unsettled;
  bit sdo_waits;
  bit out_waits;
  bit [32*Words-1:0] fault_words;
  bit [32*Words-1:0] out_words;

  // Combinational, because an event control would miss the values that settle at time 0.
  always_comb urgent_time = ledscope_pins(chain, $time, 64'({row_i, sdo_o, sdi_i, oe_ni, le_i, clk_i}));

  // A step is judged once its time has passed, when each pin's last value stands.
  initial
    forever begin
      #1;
      is_unsettled = ledscope_settle(chain, $time);
      sdo_waits = ledscope_due(chain, Sdo) >= 0;
      out_waits = ledscope_due(chain, Out) >= 0;
      if (!is_unsettled) @(urgent_time);
    end

  initial begin
    sdo_o = 0;
    forever begin
      wait (sdo_waits);
      #(ledscope_due(chain, Sdo) - $time);
      sdo_o = LANES'(ledscope_word(chain, Sdo, 0));
      ledscope_done(chain, Sdo);
      sdo_waits = ledscope_due(chain, Sdo) >= 0;
    end
  end

  initial
    forever begin
      wait (out_waits);
      #(ledscope_due(chain, Out) - $time);
      for (int word = 0; word < Words; word++) out_words[32*word+:32] = ledscope_word(chain, Out, word);
      out_o = out_words[OUTPUTS-1:0];
      ledscope_done(chain, Out);
      out_waits = ledscope_due(chain, Out) >= 0;
    end

  initial begin
    for (int word = 0; word < Words; word++) fault_words[32*word+:32] = ledscope_fault_word(chain, word);
    faults_o = fault_words[OUTPUTS-1:0];
  end

  final ledscope_close(chain, $time);
  /* verilator tracing_on */
  /* verilator lint_restore */
`else
  // Read straight from the parameter, a name that is padded to a width would end at its first zero byte.
  reg [8*64-1:0] part;

  initial begin
    part = PART;
    $ledscope_chain(CHIPS, BITS, WIDTH, LANES, ROW_LINES, VDD_MV, part,
                    clk_i, le_i, oe_ni, sdi_i, sdo_o, row_i, out_o, faults_o);
  end
`endif
endmodule
/* verilator lint_on DECLFILENAME */

`endif
