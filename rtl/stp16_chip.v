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
  // Verilog-2005 has no assertions. A wrong parameter asks for a module whose name is the message.
  generate
    if (SDO_RISE_PS < 0 || SDO_FALL_PS < 0 || LED_ON_PS < 0 || LED_OFF_PS < 0) begin : g_check_times
      times_in_PS_must_not_be_negative error ();
    end
  endgenerate

  // Over five rising edges, the earliest on the left.
  localparam [4:0] KeyOe = 5'b10111;
  localparam [4:0] EnterLe = 5'b00010;
  localparam [4:0] ResumeLe = 5'b00000;
  // The register loads from the detector at this OE-low clock and later ones.
  localparam [1:0] FirstLoadClock = 2;

  /* verilator lint_off BLKSEQ */
  /* verilator lint_off MULTIDRIVEN */
  /* verilator lint_off SYNCASYNCNET */
  // The pins as they were 1 ps ago.
  reg        sdi;
  reg        le;
  reg        oe_n;

  reg [15:0] shift;
  reg [15:0] latch;
  reg [15:0] result;
  reg        sdo;
  reg [ 4:0] oe_seen = 0;
  reg [ 4:0] le_seen = 0;
  reg        detecting = 0;
  reg [ 1:0] low_clocks = 0;  // of this OE pulse in detection mode, up to FirstLoadClock
  reg        has_result = 0;  // since the entry key
  reg        loads_again = 0;  // a late readout: the next clock loads the result once more

  initial
    forever begin
      #1;
      sdi  = sdi_i;
      le   = le_i;
      oe_n = oe_ni;
`ifndef VERILATOR
      // LE has a pull-down and OE a pull-up.
      if (le_i === 1'bz) le = 1'b0;
      if (oe_ni === 1'bz) oe_n = 1'b1;
`endif
      if (le) latch = shift;
      if (oe_n) begin
        if (low_clocks == FirstLoadClock) begin
          has_result  = 1;
          loads_again = LATE_READOUT != 0;
        end
        low_clocks = 0;
      end
      @(sdi_i or le_i or oe_ni);
    end

  always @(posedge clk_i) begin
    if (detecting && !oe_n && low_clocks < FirstLoadClock) low_clocks = low_clocks + 1'b1;
    // The datasheet allows one detection for each entry.
    if (low_clocks == FirstLoadClock) result = has_result ? 16'bx : latch & ~faults_i;
    shift = low_clocks == FirstLoadClock || (loads_again && oe_n) ? result : {shift[14:0], sdi};
    loads_again = 0;
    if (le) latch = shift;

    oe_seen = {oe_seen[3:0], oe_n};
    le_seen = {le_seen[3:0], le};
    if (oe_seen === KeyOe && le_seen === EnterLe) detecting = 1;
    if (oe_seen === KeyOe && le_seen === ResumeLe) begin
      detecting  = 0;
      has_result = 0;
    end

    sdo <= #(shift[15] === 1'b1 ? SDO_RISE_PS : SDO_FALL_PS) shift[15];
  end

  // An LED is lit while either copy says so: it turns on with the first and off with the second.
  wire [15:0] lit = latch & {16{!oe_n}};
  reg  [15:0] lit_early = 0;
  reg  [15:0] lit_late = 0;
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
