// Turns LE pulses into frames, and counts the clocks of each.
module ledscope_frames #(
    parameter integer BITS = 16,
    // The latch copies the register when LE rises, before a clock of the same step.
    parameter [0:0] EDGE_LATCH = 0
) (
    input  wire step_i,
    input  wire clk_rises_i,
    input  wire le_changes_i,
    // An LE pulse has written a latch, and is complete.
    input  wire latches_i,
    input  wire key_i,
    input  wire was_detecting_i,
    input  wire detecting_i,
    input  wire awaited_fifth_i,
    input  wire awaits_fifth_i,
    // A frame with at least one clock is complete.
    output reg  frame_o,
    output reg  frame_short_o,
    output reg  frame_long_o,
    output wire unlatched_data_o
);
  localparam integer Width = $clog2(BITS + 2);
  localparam [Width-1:0] Whole = BITS[Width-1:0];

  // The clocks since the last frame, up to one too many.
  reg [Width-1:0] clocks_d, clocks_q = 0;
  // The same since the last change of mode, if that is later, up to two chains and one clock.
  localparam integer TwoChains = 2 * BITS;
  reg [Width:0] unlatched_d, unlatched_q = 0;
  reg has_key_d, has_key_q = 0;
  reg had_frame_d, had_frame_q = 0;
  // One more clock can still make the last LE pulse part of a key.
  reg pending_d, pending_q = 0;

  task automatic end_frame;
    begin
      if (clocks_d != 0) frame_o = 1;
      if (had_frame_d && clocks_d != 0 && clocks_d < Whole) frame_short_o = 1;
      if (had_frame_d && clocks_d > Whole && !has_key_d) frame_long_o = 1;
      clocks_d = 0;
      unlatched_d = 0;
      has_key_d = 0;
      had_frame_d = 1;
      pending_d = 0;
    end
  endtask

  always @* begin
    clocks_d = clocks_q;
    unlatched_d = unlatched_q;
    has_key_d = has_key_q;
    had_frame_d = had_frame_q;
    pending_d = pending_q;
    frame_o = 0;
    frame_short_o = 0;
    frame_long_o = 0;

    if (EDGE_LATCH && latches_i) end_frame;
    if (clk_rises_i) begin
      if (awaited_fifth_i && key_i) pending_d = 0;
      if (pending_d) end_frame;
      if (clocks_d <= Whole) clocks_d = clocks_d + 1'b1;
      if (unlatched_d <= TwoChains[Width:0]) unlatched_d = unlatched_d + 1'b1;
      if (key_i) has_key_d = 1;
      if (was_detecting_i != detecting_i) unlatched_d = 0;
    end
    if (le_changes_i && pending_d) end_frame;
    if (!EDGE_LATCH && latches_i) begin
      pending_d = 1;
      if (!awaits_fifth_i) end_frame;
    end
  end

  assign unlatched_data_o = had_frame_d && !detecting_i && !pending_d && unlatched_d > TwoChains[Width:0];

  always @(posedge step_i) begin
    unlatched_q <= unlatched_d;
    clocks_q <= clocks_d;
    has_key_q <= has_key_d;
    had_frame_q <= had_frame_d;
    pending_q <= pending_d;
  end
endmodule
