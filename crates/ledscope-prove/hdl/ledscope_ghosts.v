// What makes a multiplexed panel show ghosts.
module ledscope_ghosts #(
    // The steps of darkness around a change of row or latch.
    parameter integer BLANKING = 0
) (
    input  wire step_i,
    input  wire was_lit_i,
    input  wire is_lit_i,
    input  wire row_changes_i,
    // LE has risen, and the output latch has taken the register.
    input  wire latch_opens_i,
    input  wire latch_is_open_i,
    output wire ghost_row_o,
    output wire ghost_latch_o,
    output wire blanking_o
);
  localparam [0:0] SameStep = 1;
  wire stays_lit = was_lit_i && is_lit_i;
  wire lights = !was_lit_i && is_lit_i;
  wire darkens = was_lit_i && !is_lit_i;
  wire changes_in_the_dark = (row_changes_i || latch_opens_i) && !stays_lit;
  wire changes_too_soon, lights_too_soon;

  ledscope_interval #(BLANKING, SameStep) i_before (step_i, darkens, changes_in_the_dark, changes_too_soon);
  ledscope_interval #(BLANKING, SameStep) i_after (step_i, changes_in_the_dark, lights, lights_too_soon);

  assign ghost_row_o = row_changes_i && stays_lit;
  assign ghost_latch_o = latch_opens_i ? stays_lit : lights && latch_is_open_i;
  assign blanking_o = changes_too_soon || lights_too_soon;
endmodule
