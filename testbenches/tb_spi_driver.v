// A plain shift-and-latch driver, as people write it. It makes the traces in traces/, and `make demo` runs it.
//   -DWRONG_EDGE  SDI changes in the cycle that raises CLK
//   -DBIT_SHORT   the bit counter ends one early
`timescale 1ns / 1ps

module tb_spi_driver;
  reg clk = 0;
  always #25 clk <= !clk;

  reg led_clk = 0, led_sdi = 0, led_le = 0, led_oe_n = 1;
  /* verilator lint_off UNUSEDSIGNAL */
  wire led_sdo;
  wire [31:0] lit;
  /* verilator lint_on UNUSEDSIGNAL */

  ledscope_chain #(.CHIPS(2)) leds (
      .clk_i(led_clk), .sdi_i(led_sdi), .le_i(led_le), .oe_ni(led_oe_n), .sdo_o(led_sdo), .out_o(lit)
  );

`ifdef BIT_SHORT
  localparam [6:0] Shifting = 62;
`else
  localparam [6:0] Shifting = 64;
`endif
  reg [95:0] frames = 96'hdeadbeef_0000ffff_12345678;
  reg [1:0] sent = 0;
  reg [6:0] cycle = 0;

  always @(posedge clk) begin
    cycle <= cycle == 99 ? 0 : cycle + 1'b1;
    led_clk <= cycle < Shifting && cycle[0];
`ifdef WRONG_EDGE
    if (cycle < Shifting && cycle[0]) led_sdi <= frames[95-cycle/2];
`else
    if (cycle < Shifting && !cycle[0]) led_sdi <= frames[95-cycle/2];
`endif
    led_le <= cycle == 65;
    led_oe_n <= !(cycle > 67 && cycle < 98);
    if (cycle == 99) begin
      frames <= frames << 32;
      sent <= sent + 1'b1;
      if (sent == 2) $finish(0);
    end
  end
endmodule
