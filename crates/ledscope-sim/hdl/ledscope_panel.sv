// Several chains of LED drivers that share CLK, LE and OE, played and judged by ledscope's golden model. With row lines
// they are a multiplexed panel. For HUB75, sdi_i is {b2, g2, r2, b1, g1, r1} and row_i is {e, d, c, b, a}.
//
// SDO and the outputs follow the pins with the part's maximum delays. The simulation must run under `ledscope sim`
// or `ledscope attach`. Verilator needs --timing, and Icarus without -g2012 needs -DLEDSCOPE_VERILOG_2005.

module ledscope_panel #(
    parameter integer LANES     = 6,
    parameter integer ROW_LINES = 4,                // 0: no rows; tie row_i low
    parameter integer CHIPS     = 1,                // in each lane
    parameter integer BITS      = 0,                // a lane's length, if it is not CHIPS * WIDTH
    parameter integer WIDTH     = `LEDSCOPE_WIDTH,  // outputs of one chip
    parameter         PART      = "",               // empty: --part
    parameter integer VDD_MV    = 0                 // 0: --vdd
) (
    input  wire                                        clk_i,
    input  wire [LANES-1:0]                            sdi_i,
    input  `LEDSCOPE_PULLED_DOWN                       le_i,
    input  `LEDSCOPE_PULLED_UP                         oe_ni,
    input  wire [(ROW_LINES > 0 ? ROW_LINES : 1) - 1:0] row_i,
    output wire [LANES-1:0]                            sdo_o,
    // 1 = lit, in the row that row_i selects; lane 0 has the lowest bits
    output wire [LANES * (BITS != 0 ? BITS : CHIPS * WIDTH) - 1:0] out_o
);
  `LEDSCOPE_PICOSECONDS

  localparam integer Outputs = LANES * (BITS != 0 ? BITS : CHIPS * WIDTH);

  // For a testbench to read: 1 = broken with --fault, in a way that this part detects.
  /* verilator lint_off UNUSED */
  wire [Outputs-1:0] faults;
  /* verilator lint_on UNUSED */

  ledscope_core #(
      .CHIPS    (CHIPS),
      .BITS     (BITS),
      .WIDTH    (WIDTH),
      .LANES    (LANES),
      .ROW_LINES(ROW_LINES),
      .VDD_MV   (VDD_MV),
      .PART     (PART),
      .OUTPUTS  (Outputs)
  ) core (
      .clk_i   (clk_i),
      .sdi_i   (sdi_i),
      .le_i    (le_i),
      .oe_ni   (oe_ni),
      .row_i   (row_i),
      .sdo_o   (sdo_o),
      .out_o   (out_o),
      .faults_o(faults)
  );
endmodule
