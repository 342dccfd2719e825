// Measures the time from an event, in steps.
module ledscope_interval #(
    // The least number of steps that meets the limit; 0 if there is no limit.
    parameter integer STEPS = 0,
    // Whether a start and an end in one step are an interval of zero.
    parameter [0:0] SAME_STEP = 0
) (
    input  wire step_i,
    input  wire starts_i,
    input  wire ends_i,
    output wire too_short_o
);
  localparam integer Longest = STEPS > 1 ? STEPS - 1 : 0;
  localparam integer Width = $clog2(Longest + 2);

  // The steps, from this one on, in which an end would still be too early.
  reg [Width-1:0] left_q = 0;

  always @(posedge step_i) begin
    if (starts_i) left_q <= Longest[Width-1:0];
    else if (left_q != 0) left_q <= left_q - 1'b1;
  end

  assign too_short_o = ends_i && (left_q != 0 || (SAME_STEP && STEPS > 0 && starts_i));
endmodule
