// An LED sign for `make bench`: a legal 10 MHz bus to four chips, beside logic that has nothing to do with it.
// led_sign.vhd is the same design for GHDL.
//   TILES       the amount of other logic; each tile has ten signals
//   FRAMES      the length of the run
//   +wave=FILE  where the trace goes
`timescale 1ns / 1ps

// One stage of a pixel pipeline: sums what it is given, and keeps a checksum and a window of it.
module tile #(
    parameter [15:0] SEED = 1
) (
    input  wire        clk_i,
    input  wire [23:0] pixel_i,
    output reg  [23:0] pixel_o = 0
);
  reg [15:0] check_q = SEED;
  reg [31:0] sum_q = 0;
  reg [71:0] window_q = 0;
  reg [3:0] column_q = 0;
  reg stall_q = 0;
  reg carry_q = 0;
  wire line_ends = column_q == 15;

  always @(posedge clk_i) begin
    check_q <= (check_q << 1) ^ (check_q[15] ? 16'h002d : 16'h0000);
    stall_q <= check_q[3] | check_q[9];
    if (!stall_q) begin
      column_q <= column_q + 4'd1;
      sum_q <= sum_q + {8'd0, pixel_i};
      carry_q <= sum_q[24];
      pixel_o <= pixel_i ^ {check_q, sum_q[7:0]};
      if (line_ends) window_q <= {window_q[47:0], pixel_i};
    end
  end
endmodule

module led_sign #(
    parameter integer TILES  = 0,
    parameter integer FRAMES = 10
);
  localparam [7:0] SHIFT_TICKS = 2 * 64;
  localparam [7:0] LAST_TICK = SHIFT_TICKS + 9;

  reg clk = 0;
  initial forever #25 clk = !clk;

  wire [23:0] pixels[TILES+1];
  assign pixels[0] = 24'h40_80_c0;
  for (genvar i = 0; i < TILES; i++) begin : g_tile
    tile #(.SEED(16'(i * 40503) | 16'd1)) stage (.clk_i(clk), .pixel_i(pixels[i]), .pixel_o(pixels[i+1]));
  end

  reg led_clk = 0;
  reg led_sdi = 0;
  reg led_le = 0;
  reg led_oe_n = 1;
  reg [22:0] picture_q = 1;
  reg [7:0] tick_q = 0;
  integer frames_q = 0;

  always @(posedge clk) begin
    tick_q <= tick_q == LAST_TICK ? 8'd0 : tick_q + 8'd1;
    led_clk <= tick_q < SHIFT_TICKS && tick_q[0];
    if (tick_q < SHIFT_TICKS && !tick_q[0]) begin
      led_sdi   <= picture_q[22];
      picture_q <= {picture_q[21:0], picture_q[22] ^ picture_q[17]};
    end
    led_le   <= tick_q == SHIFT_TICKS + 1;
    led_oe_n <= tick_q < SHIFT_TICKS + 3 || tick_q == LAST_TICK;
    if (tick_q == LAST_TICK) frames_q <= frames_q + 1;
    if (frames_q == FRAMES) $finish;
  end

  string wave;
  initial begin
    if ($value$plusargs("wave=%s", wave)) begin
      $dumpfile(wave);
      $dumpvars(0, led_sign);
    end
  end
endmodule
