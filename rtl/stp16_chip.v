// A behavioural STP16DP05-family chip in plain Verilog, after sections 5 and 7 of the datasheet (DocID13093).
//
// It answers, but checks no timing: `ledscope check` does that on the waveform. A rising CLK sees the levels that SDI,
// LE and OE had 1 ps before. The default delays are the STP16DP05's maxima at 3.3 V, those of the outputs from OE.
`timescale 1ps / 1ps

module stp16_chip #(
    parameter integer SDO_RISE_PS  = 32_000,
    parameter integer SDO_FALL_PS  = 38_000,
    parameter integer LED_ON_PS    = 18_000,
    parameter integer LED_OFF_PS   = 77_000,
    parameter integer LATE_READOUT = 1
) (
    input  wire        clk_i,
    input  wire        sdi_i,
    input  wire        le_i,
    input  wire        oe_ni,
    input  wire [15:0] faults_i,  // 1 = that LED is open or shorted
    output wire        sdo_o,
    output wire [15:0] out_o      // 1 = lit
);
  /* verilator lint_off BLKSEQ */
  /* verilator lint_off MULTIDRIVEN */
  /* verilator lint_off SYNCASYNCNET */
  reg sdi, le, oe_n;
  reg [15:0] shift, latch, result, lit_early, lit_late;
  reg sdo;
  // What the last five rising edges saw, the latest in bit 0.
  reg [4:0] oe_seen = 0, le_seen = 0;
  reg [1:0] low_clocks = 0;
  reg detecting = 0, has_result = 0, loads_again = 0;

  initial
    forever begin
`ifdef VERILATOR
      #1 {sdi, le, oe_n} = {sdi_i, le_i, oe_ni};
`else
      // LE has a pull-down and OE a pull-up.
      #1 {sdi, le, oe_n} = {sdi_i, le_i === 1'bz ? 1'b0 : le_i, oe_ni === 1'bz ? 1'b1 : oe_ni};
`endif
      if (le) latch = shift;
      if (oe_n) begin
        has_result  = has_result || low_clocks == 2;
        loads_again = loads_again || (low_clocks == 2 && LATE_READOUT != 0);
        low_clocks  = 0;
      end
      @(sdi_i or le_i or oe_ni);
    end

  always @(posedge clk_i) begin
    if (detecting && !oe_n && low_clocks < 2) low_clocks = low_clocks + 1'b1;
    // The datasheet allows one detection for each entry.
    if (low_clocks == 2) result = has_result ? 16'bx : latch & ~faults_i;
    shift = low_clocks == 2 || (loads_again && oe_n) ? result : {shift[14:0], sdi};
    loads_again = 0;
    if (le) latch = shift;
    {oe_seen, le_seen} = {oe_seen[3:0], oe_n, le_seen[3:0], le};
    if (oe_seen === 5'b10111 && le_seen === 5'b00010) detecting = 1;
    if (oe_seen === 5'b10111 && le_seen === 5'b00000) {detecting, has_result} = 0;
    sdo <= #(shift[15] === 1'b1 ? SDO_RISE_PS : SDO_FALL_PS) shift[15];
  end

  // An LED is lit while either copy says so: it turns on with the first and off with the second.
  wire [15:0] lit = latch & {16{!oe_n}};
  initial {lit_early, lit_late} = 0;
  always @(lit) lit_early <= #(LED_ON_PS) lit;
  always @(lit) lit_late <= #(LED_OFF_PS) lit;

  assign sdo_o = sdo;
  assign out_o = LED_ON_PS <= LED_OFF_PS ? lit_early | lit_late : lit_early & lit_late;
  /* verilator lint_on SYNCASYNCNET */
  /* verilator lint_on MULTIDRIVEN */
  /* verilator lint_on BLKSEQ */
endmodule

// For a file that follows and sets none.
`timescale 1ns / 1ps
