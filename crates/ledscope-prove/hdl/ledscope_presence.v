// Says whether the output latch holds a bit of some kind, such as a zero. Counting the clocks since the
// last such bit came in takes far less state than the bits themselves.
module ledscope_presence #(
    parameter integer BITS = 16,
    // All bits are of this kind at power-up, and when the register loads from the detector.
    parameter [0:0] IS_UNKNOWN = 0
) (
    input  wire step_i,
    input  wire clk_rises_i,
    input  wire loads_i,
    // The bit that the clock sees is of this kind.
    input  wire enters_i,
    // The latch copies the register before this step's clock, after it, or after LE's change.
    input  wire copies_before_clock_i,
    input  wire copies_after_clock_i,
    input  wire copies_after_le_i,
    output wire after_clock_o,
    output wire after_le_o
);
  localparam integer Width = $clog2(BITS + 1);
  localparam [Width-1:0] Whole = BITS[Width-1:0];
  localparam [Width-1:0] Loaded = IS_UNKNOWN ? Whole : 0;

  // The clocks until the last such bit has left the register.
  reg [Width-1:0] left_d, left_q = Loaded;
  reg latched_q = IS_UNKNOWN;

  always @* begin
    left_d = left_q;
    if (loads_i) left_d = Loaded;
    else if (clk_rises_i && enters_i) left_d = Whole;
    else if (clk_rises_i && left_q != 0) left_d = left_q - 1'b1;
  end

  assign after_clock_o = copies_before_clock_i ? left_q != 0 : copies_after_clock_i ? left_d != 0 : latched_q;
  assign after_le_o = copies_after_le_i ? left_d != 0 : after_clock_o;

  always @(posedge step_i) begin
    left_q <= left_d;
    latched_q <= after_le_o;
  end
endmodule
