// Recognises the keys on OE and LE, and follows the mode.
module ledscope_keys #(
    // ST's key: OE = 1 0 1 1 1, with LE = 0 0 0 1 0 or all 0.
    parameter [0:0] FIVE_EDGE = 0,
    // TI's key: OE = 1 0 1, then LE at the fourth clock chooses the mode.
    parameter [0:0] OE_PULSE = 0,
    // Keys must alternate.
    parameter [0:0] ONCE_PER_ENTRY = 0
) (
    input  wire step_i,
    input  wire clk_rises_i,
    // The levels that the clock sees.
    input  wire le_i,
    input  wire oe_ni,
    // OE or LE misses its setup time to this step's clock, or its hold time from the latest clock.
    input  wire oe_is_close_i,
    input  wire le_is_close_i,
    // This step's clock ends a key.
    output wire key_o,
    // The mode before and after this step's clock.
    output wire was_detecting_o,
    output wire detecting_o,
    // Before and after this step's clock: only the fifth clock of an entry key is missing.
    output wire awaited_fifth_o,
    output wire awaits_fifth_o,
    // A key has taken LE over, so it latches nothing.
    output wire holds_latch_o,
    output wire mode_sequence_o,
    output wire stray_resume_o,
    output wire key_timing_o
);
  // What the latest clocks saw, the last one in bit 0. Each pattern opens with OE high, so zeros match none.
  reg [4:0] oe_seen_q = 0;
  reg [4:0] le_seen_q = 0;
  reg [4:0] oe_close_q = 0;
  reg [1:0] le_close_q = 0;
  reg detecting_q = 0;
  reg had_key_q = 0;

  wire [4:0] oe_seen_d = clk_rises_i ? {oe_seen_q[3:0], oe_ni} : oe_seen_q;
  wire [4:0] le_seen_d = clk_rises_i ? {le_seen_q[3:0], le_i} : le_seen_q;
  wire [4:0] oe_close_d = (clk_rises_i ? oe_close_q << 1 : oe_close_q) | {4'b0, oe_is_close_i};
  wire [1:0] le_close_d = (clk_rises_i ? le_close_q << 1 : le_close_q) | {1'b0, le_is_close_i};

  wire after_five_edges = FIVE_EDGE && oe_seen_d == 5'b10111 && (le_seen_d & 5'b11101) == 0;
  wire after_oe_pulse = OE_PULSE && oe_seen_d[3:1] == 3'b101;
  wire asks_for_detection = FIVE_EDGE ? le_seen_d[1] : le_seen_d[0];

  assign key_o = clk_rises_i && (after_five_edges || after_oe_pulse);
  assign was_detecting_o = detecting_q;
  assign detecting_o = key_o ? asks_for_detection : detecting_q;
  assign awaited_fifth_o = FIVE_EDGE && oe_seen_q[3:0] == 4'b1011 && le_seen_q[3:0] == 4'b0001;
  assign awaits_fifth_o = FIVE_EDGE && oe_seen_d[3:0] == 4'b1011 && le_seen_d[3:0] == 4'b0001;
  assign holds_latch_o = after_oe_pulse || (OE_PULSE && oe_seen_d[2:0] == 3'b101);

  assign mode_sequence_o = ONCE_PER_ENTRY && key_o && detecting_q && asks_for_detection;
  assign stray_resume_o = ONCE_PER_ENTRY && key_o && !detecting_q && !asks_for_detection && had_key_q;
  // A key samples OE at its first three clocks, and LE at its fourth.
  assign key_timing_o = (after_five_edges && (oe_close_d[4:2] != 0 || le_close_d[1]))
      || (after_oe_pulse && (oe_close_d[3:1] != 0 || le_close_d[0]));

  always @(posedge step_i) begin
    oe_seen_q <= oe_seen_d;
    le_seen_q <= le_seen_d;
    oe_close_q <= oe_close_d;
    le_close_q <= le_close_d;
    detecting_q <= detecting_o;
    had_key_q <= had_key_q || key_o;
  end
endmodule
