// A chain of LED drivers, played and judged by ledscope's golden model.
//
// SDO and the outputs follow the pins with the part's maximum delays. The simulation must run under `ledscope sim`
// or `ledscope attach`. Verilator needs --timing, and Icarus without -g2012 needs -DLEDSCOPE_VERILOG_2005.

module ledscope_chain #(
    parameter integer CHIPS  = 1,
    parameter integer WIDTH  = `LEDSCOPE_WIDTH,  // outputs of one chip
    parameter         PART   = "",               // empty: --part
    parameter integer VDD_MV = 0,                // 0: --vdd
    parameter integer BITS   = 0                 // the chain's length, if it is not CHIPS * WIDTH
) (
    input  wire                  clk_i,
    input  wire                  sdi_i,
    input  `LEDSCOPE_PULLED_DOWN le_i,
    input  `LEDSCOPE_PULLED_UP   oe_ni,
    output wire                  sdo_o,
    // 1 = lit; bit 0 is OUT0 of the chip next to the controller
    output wire [(BITS != 0 ? BITS : CHIPS * WIDTH) - 1:0] out_o
);
  `LEDSCOPE_PICOSECONDS

  localparam integer Outputs = BITS != 0 ? BITS : CHIPS * WIDTH;

  // For a testbench to read: 1 = broken with --fault, in a way that this part detects.
  /* verilator lint_off UNUSED */
  wire [Outputs-1:0] faults;
  /* verilator lint_on UNUSED */

  ledscope_core #(
      .CHIPS    (CHIPS),
      .BITS     (BITS),
      .WIDTH    (WIDTH),
      .LANES    (1),
      .ROW_LINES(0),
      .VDD_MV   (VDD_MV),
      .PART     (PART),
      .OUTPUTS  (Outputs)
  ) core (
      .clk_i   (clk_i),
      .sdi_i   (sdi_i),
      .le_i    (le_i),
      .oe_ni   (oe_ni),
      .row_i   (1'b0),
      .sdo_o   (sdo_o),
      .out_o   (out_o),
      .faults_o(faults)
  );
endmodule
