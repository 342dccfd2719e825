// Follows the OE pulses of detection mode, and the readout after them.
module ledscope_detection #(
    parameter integer BITS = 16,
    // The first OE-low clock that loads the register, counted from 1.
    parameter integer FIRST_LOAD_CLOCK = 2,
    // The clocks of a key from the one that sees OE low.
    parameter integer KEY_TAIL_CLOCKS = 4,
    parameter [0:0] ONCE_PER_ENTRY = 0,
    // The first clock after the pulse loads the result once more.
    parameter [0:0] LATE_READOUT = 0
) (
    input  wire step_i,
    input  wire clk_rises_i,
    // OE was low before this step, which is what its clock sees.
    input  wire was_lit_i,
    input  wire oe_rises_i,
    input  wire key_i,
    input  wire was_detecting_i,
    input  wire detecting_i,
    // This step's clock comes less than the detection time after OE fell.
    input  wire clock_is_early_i,
    // An LE pulse has written the configuration latch.
    input  wire configures_i,
    input  wire latch_has_zero_i,
    // This step's clock loads the register instead of shifting it.
    output wire loads_o,
    output wire detect_clocks_o,
    output wire detect_time_o,
    output wire detect_repeat_o,
    output wire detect_pattern_o,
    output wire detect_unread_o
);
  localparam integer MostClocks = FIRST_LOAD_CLOCK > 3 ? FIRST_LOAD_CLOCK : 3;
  localparam integer PulseWidth = $clog2(MostClocks + 1);
  localparam [PulseWidth-1:0] FirstLoad = FIRST_LOAD_CLOCK[PulseWidth-1:0];
  localparam integer ClocksToRead = BITS + KEY_TAIL_CLOCKS;
  localparam integer ReadWidth = $clog2(ClocksToRead + 1);

  reg [PulseWidth-1:0] pulse_clocks_q = 0;
  reg last_clock_is_early_q = 0;
  reg has_result_q = 0;
  reg loads_again_q = 0;
  reg is_configured_q = 0;
  // The clocks that must still come before a resume key may end.
  reg [ReadWidth-1:0] unread_q = 0;

  // First the clock.
  wire senses = clk_rises_i && was_detecting_i && was_lit_i;
  wire counts = senses && pulse_clocks_q != MostClocks[PulseWidth-1:0];
  wire [PulseWidth-1:0] counted = counts ? pulse_clocks_q + 1'b1 : pulse_clocks_q;
  wire loads_result = senses && counted >= FirstLoad;
  wire last_clock_is_early = senses ? clock_is_early_i : last_clock_is_early_q;
  wire [ReadWidth-1:0] unread = clk_rises_i && unread_q != 0 ? unread_q - 1'b1 : unread_q;

  assign loads_o = loads_result || (clk_rises_i && loads_again_q && !was_lit_i);
  assign detect_repeat_o = ONCE_PER_ENTRY && loads_result && has_result_q;
  assign detect_unread_o = was_detecting_i && !detecting_i && unread != 0;

  // A change of mode forgets the detection so far.
  wire stays = was_detecting_i && detecting_i;
  wire [PulseWidth-1:0] pulse_clocks = stays ? counted : 0;
  wire has_result = stays && has_result_q;
  wire is_configured = is_configured_q && !key_i;

  // Then OE.
  wire pulse_ends = oe_rises_i && detecting_i;
  wire gives_result = pulse_ends && pulse_clocks >= FirstLoad;
  wire is_judged = pulse_ends && !(ONCE_PER_ENTRY && has_result);

  assign detect_clocks_o = is_judged && (pulse_clocks == 2 || (pulse_clocks == 0 && !has_result && !is_configured));
  assign detect_time_o = is_judged && gives_result && last_clock_is_early;
  assign detect_pattern_o = is_judged && gives_result && latch_has_zero_i;

  always @(posedge step_i) begin
    pulse_clocks_q <= pulse_ends ? 0 : pulse_clocks;
    last_clock_is_early_q <= last_clock_is_early;
    has_result_q <= has_result || gives_result;
    loads_again_q <= (LATE_READOUT && gives_result) || (loads_again_q && !clk_rises_i);
    is_configured_q <= is_configured || configures_i;
    if (is_judged && gives_result) unread_q <= ClocksToRead[ReadWidth-1:0];
    else unread_q <= stays ? unread : 0;
  end
endmodule
