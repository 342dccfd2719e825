// The limits that are a plain interval between two edges. Each parameter is the least number of steps, or 0.
module ledscope_timing #(
    parameter integer CLK_PERIOD = 0,
    parameter integer CASCADE_PERIOD = 0,
    parameter integer CLK_HIGH = 0,
    parameter integer CLK_LOW = 0,
    parameter integer SDI_SETUP = 0,
    parameter integer SDI_HOLD = 0,
    parameter integer LE_HIGH = 0,
    parameter integer LE_LOW = 0,
    parameter integer LE_RISE_SETUP = 0,
    parameter integer LE_FALL_SETUP = 0,
    parameter integer LE_HOLD = 0,
    parameter integer LE_FALL_AFTER = 0,
    parameter integer LE_FALL_BEFORE = 0,
    parameter integer OE_LOW = 0,
    parameter integer OE_HIGH = 0
) (
    input  wire step_i,
    input  wire clk_rises_i,
    input  wire clk_falls_i,
    input  wire sdi_changes_i,
    input  wire le_rises_i,
    input  wire le_falls_i,
    input  wire oe_rises_i,
    input  wire oe_falls_i,
    output wire clk_period_o,
    output wire cascade_period_o,
    output wire clk_width_o,
    output wire sdi_setup_o,
    output wire sdi_hold_o,
    output wire le_width_o,
    output wire le_setup_o,
    output wire le_hold_o,
    output wire le_race_o,
    output wire oe_width_o
);
  localparam [0:0] Later = 0, SameStep = 1;
  wire [1:0] clk_width, le_width, le_setup, le_race, oe_width;
  // A clock sees the old level of a pin that changes with it, so such a change is a matter of hold, not of setup.
  wire le_falls_alone = le_falls_i && !clk_rises_i;

  // In each row: the limit, then the first edge, the second edge, and the violation.
  ledscope_interval #(CLK_PERIOD, Later) i_clk_period (step_i, clk_rises_i, clk_rises_i, clk_period_o);
  ledscope_interval #(CASCADE_PERIOD, Later) i_cascade_period (step_i, clk_rises_i, clk_rises_i, cascade_period_o);
  ledscope_interval #(CLK_HIGH, Later) i_clk_high (step_i, clk_rises_i, clk_falls_i, clk_width[0]);
  ledscope_interval #(CLK_LOW, Later) i_clk_low (step_i, clk_falls_i, clk_rises_i, clk_width[1]);
  ledscope_interval #(SDI_SETUP, Later) i_sdi_setup (step_i, sdi_changes_i, clk_rises_i, sdi_setup_o);
  ledscope_interval #(SDI_HOLD, SameStep) i_sdi_hold (step_i, clk_rises_i, sdi_changes_i, sdi_hold_o);
  ledscope_interval #(LE_HIGH, Later) i_le_high (step_i, le_rises_i, le_falls_i, le_width[0]);
  ledscope_interval #(LE_LOW, Later) i_le_low (step_i, le_falls_i, le_rises_i, le_width[1]);
  ledscope_interval #(LE_RISE_SETUP, SameStep) i_le_rise_setup (step_i, clk_rises_i, le_rises_i, le_setup[0]);
  ledscope_interval #(LE_FALL_SETUP, Later) i_le_fall_setup (step_i, le_falls_alone, clk_rises_i, le_setup[1]);
  ledscope_interval #(LE_HOLD, SameStep) i_le_hold (step_i, clk_rises_i, le_falls_i, le_hold_o);
  ledscope_interval #(LE_FALL_AFTER, SameStep) i_le_fall_after (step_i, clk_rises_i, le_falls_i, le_race[0]);
  ledscope_interval #(LE_FALL_BEFORE, Later) i_le_fall_before (step_i, le_falls_alone, clk_rises_i, le_race[1]);
  ledscope_interval #(OE_LOW, Later) i_oe_low (step_i, oe_falls_i, oe_rises_i, oe_width[0]);
  ledscope_interval #(OE_HIGH, Later) i_oe_high (step_i, oe_rises_i, oe_falls_i, oe_width[1]);

  assign clk_width_o = |clk_width;
  assign le_width_o = |le_width;
  assign le_setup_o = |le_setup;
  assign le_race_o = |le_race;
  assign oe_width_o = |oe_width;
endmodule
