// Says when the latches follow the register, and which of them an LE pulse has written.
module ledscope_latch #(
    // The latch copies the register when LE rises, and is never transparent.
    parameter [0:0] EDGE_LATCH = 0,
    // In detection mode LE writes a configuration latch and leaves the outputs alone.
    parameter [0:0] CONFIGURATION_LATCH = 0
) (
    input  wire step_i,
    input  wire clk_rises_i,
    input  wire le_was_high_i,
    input  wire le_is_high_i,
    input  wire le_rises_i,
    // These two are as this step's clock leaves them.
    input  wire detecting_i,
    input  wire key_holds_latch_i,
    // The output latch is transparent before this step, and at its end.
    output wire was_open_o,
    output wire is_open_o,
    output wire opens_o,
    output wire copies_before_clock_o,
    output wire copies_after_clock_o,
    // An LE pulse is complete. It has written either latch, the configuration, or nothing.
    output wire latches_o,
    output wire configures_o,
    output wire is_swallowed_o
);
  reg open_q = 0;
  reg has_written_q = 0;
  reg wrote_configuration_q = 0;
  reg had_clock_q = 0;

  wire may_write = !EDGE_LATCH && !key_holds_latch_i;
  wire to_configuration = CONFIGURATION_LATCH && detecting_i;
  wire writes = may_write && (le_was_high_i || le_is_high_i);
  wire has_written = writes || has_written_q;
  wire wrote_configuration = writes ? to_configuration : wrote_configuration_q;
  wire had_clock = le_was_high_i && (had_clock_q || clk_rises_i);
  wire le_falls = le_was_high_i && !le_is_high_i;

  assign was_open_o = open_q;
  assign is_open_o = le_is_high_i && may_write && !to_configuration;
  assign copies_before_clock_o = EDGE_LATCH && le_rises_i;
  assign copies_after_clock_o = clk_rises_i && (open_q || (le_was_high_i && may_write && !to_configuration));
  assign opens_o = copies_before_clock_o || (is_open_o && le_rises_i);
  assign latches_o = copies_before_clock_o || (le_falls && has_written);
  assign configures_o = le_falls && has_written && wrote_configuration;
  assign is_swallowed_o = !EDGE_LATCH && le_falls && !has_written && !had_clock;

  always @(posedge step_i) begin
    open_q <= is_open_o;
    has_written_q <= le_is_high_i && has_written;
    wrote_configuration_q <= wrote_configuration;
    had_clock_q <= had_clock;
  end
endmodule
