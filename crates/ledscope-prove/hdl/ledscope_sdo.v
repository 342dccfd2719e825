// Says whether SDO behaves as the last chip of a chain may.
module ledscope_sdo #(
    // The steps from a rising clock in whose course SDO may still be on its way.
    parameter integer UNSETTLED = 0
) (
    input  wire step_i,
    input  wire clk_rises_i,
    input  wire last_is_one_i,
    input  wire last_is_zero_i,
    input  wire sdo_i,
    output wire fits_o
);
  localparam [0:0] SameStep = 1;
  reg sdo_q = 0;
  reg has_begun_q = 0;
  wire is_unsettled, may_change;

  ledscope_interval #(UNSETTLED, SameStep) i_unsettled (step_i, clk_rises_i, 1'b1, is_unsettled);
  ledscope_interval #(UNSETTLED + 1, SameStep) i_may_change (step_i, clk_rises_i, 1'b1, may_change);

  wire is_wrong = sdo_i ? last_is_zero_i : last_is_one_i;
  wire changes = has_begun_q && sdo_i != sdo_q;
  assign fits_o = (is_unsettled || !is_wrong) && (may_change || !changes);

  always @(posedge step_i) begin
    sdo_q <= sdo_i;
    has_begun_q <= 1;
  end
endmodule
