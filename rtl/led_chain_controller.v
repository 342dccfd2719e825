// A controller for a chain of STP16DP05-family LED drivers: frames, brightness and fault detection.
//
// Timing: every interval on the chain's pins is derived from CLK_HZ and the limits below, rounded up to whole cycles.
// The defaults are the worst of the five ST parts at 3.3 V; `ledscope parts NAME` gives a part's own. All four outputs
// come straight from registers. chain_sdo_i is sampled in the cycle that raises chain_clk_o, at least SDI_SETUP_PS
// after its worst delay; add the board's round trip to SDO_DELAY_PS. Other inputs are synchronous to clk_i.
//
// The controller moves in beats, each one period of the chain's clock. Brightness changes OE only between pairs of
// beats, and frames shift in whole pairs, so an OE pulse never spans exactly one clock and cannot spell a key.
//
// A reset cuts pulses short. After one in a detection, the controller first sends the resume key.
`timescale 1ns / 1ps

module led_chain_controller #(
    parameter integer CLK_HZ          = 48_000_000,
    parameter integer CHIPS           = 1,
    parameter integer BRIGHTNESS_BITS = 8,
    parameter integer CLK_PERIOD_PS   = 33_334,
    parameter integer CLK_WIDTH_PS    = 10_000,
    parameter integer LE_WIDTH_PS     = 20_000,
    parameter integer OE_WIDTH_PS     = 100_000,
    parameter integer SDI_SETUP_PS    = 10_000,
    parameter integer SDI_HOLD_PS     = 5_000,
    parameter integer LE_SETUP_PS     = 10_000,
    parameter integer SDO_DELAY_PS    = 40_000,
    parameter integer DETECT_PS       = 1_000_000,
    parameter integer WAKE_UP_PS      = 1_053_000,   // 0 for a part without auto power-saving
    parameter integer LATE_READOUT    = 1
) (
    input  wire                       clk_i,
    input  wire                       rst_ni,          // synchronous
    // Bit 0 is OUT0 of the chip next to the controller.
    input  wire [       16*CHIPS-1:0] frame_i,
    input  wire                       frame_valid_i,
    output wire                       frame_ready_o,
    // Lit for brightness_i of 2 ** BRIGHTNESS_BITS pairs of beats; all ones is always lit.
    input  wire [BRIGHTNESS_BITS-1:0] brightness_i,
    // faults_valid_o pulses when the picture is back; faults_o (1 = open or shorted) holds until the next detection.
    input  wire                       detect_valid_i,
    output wire                       detect_ready_o,
    output wire [       16*CHIPS-1:0] faults_o,
    output wire                       faults_valid_o,
    output wire                       chain_clk_o,
    output wire                       chain_sdi_o,
    output wire                       chain_le_o,
    output wire                       chain_oe_no,
    input  wire                       chain_sdo_i
);
  // Verilog-2005 has no assertions. A wrong parameter asks for a module whose name is the message.
  generate
    if (CLK_HZ < 1) begin : g_check_clk_hz
      CLK_HZ_must_be_at_least_1 error ();
    end
    if (CHIPS < 1) begin : g_check_chips
      CHIPS_must_be_at_least_1 error ();
    end
    if (BRIGHTNESS_BITS < 1) begin : g_check_brightness_bits
      BRIGHTNESS_BITS_must_be_at_least_1 error ();
    end
    if (LATE_READOUT != 0 && LATE_READOUT != 1) begin : g_check_late_readout
      LATE_READOUT_must_be_0_or_1 error ();
    end
    if (CLK_PERIOD_PS < 0 || CLK_WIDTH_PS < 0 || LE_WIDTH_PS < 0 || OE_WIDTH_PS < 0 || SDI_SETUP_PS < 0 ||
        SDI_HOLD_PS < 0 || LE_SETUP_PS < 0 || SDO_DELAY_PS < 0 || DETECT_PS < 0 || WAKE_UP_PS < 0) begin : g_check_times
      times_in_PS_must_not_be_negative error ();
    end
  endgenerate

  function integer larger(input integer a, input integer b);
    larger = a > b ? a : b;
  endfunction

  // The cycles of clk_i that cover a time: at least one.
  function integer cycles(input integer ps);
    /* verilator lint_off UNUSEDSIGNAL */
    reg [63:0] exact;
    /* verilator lint_on UNUSEDSIGNAL */
    begin
      exact  = (64'd1 * ps * CLK_HZ + 64'd999_999_999_999) / 64'd1_000_000_000_000;
      cycles = larger(exact[31:0], 1);
    end
  endfunction

  localparam integer Bits = 16 * CHIPS;
  // The next chip, and this controller, read SDO one period after it was clocked.
  localparam integer CascadePs = SDO_DELAY_PS + SDI_SETUP_PS;
  // LE is high for one beat. The shortest OE pulse is two.
  localparam integer BeatPs = larger(larger(CLK_PERIOD_PS, CascadePs), larger(LE_WIDTH_PS, (OE_WIDTH_PS + 1) / 2));
  localparam integer HighCycles = cycles(larger(CLK_WIDTH_PS, larger(SDI_HOLD_PS, LE_SETUP_PS)));
  localparam integer LeastLowCycles = cycles(larger(CLK_WIDTH_PS, larger(SDI_SETUP_PS, LE_SETUP_PS)));
  localparam integer BeatCycles = larger(cycles(BeatPs), HighCycles + LeastLowCycles);
  localparam integer LowCycles = BeatCycles - HighCycles;

  localparam integer KeyBeats = 6;
  localparam integer WakeBeats = (cycles(WAKE_UP_PS) + BeatCycles - 1) / BeatCycles;
  localparam integer SenseBeats = larger((cycles(DETECT_PS) + BeatCycles - 1) / BeatCycles + 1, 3);
  localparam integer ReadBeats = Bits + LATE_READOUT;
  localparam integer CycleWidth = $clog2(BeatCycles);
  localparam integer LeftWidth = $clog2(larger(larger(WakeBeats, SenseBeats), Bits + 2));

  // A frame:     Idle, Shift, Latch, Settle.
  // A detection: Idle, Enter, all ones as a frame, Sense, Read, Resume, the picture as a frame.
  localparam [2:0] Idle = 0;
  localparam [2:0] Shift = 1;
  localparam [2:0] Latch = 2;
  localparam [2:0] Settle = 3;  // the chips wake up
  localparam [2:0] Enter = 4;  // the entry key
  localparam [2:0] Sense = 5;  // OE is low for the detection time
  localparam [2:0] Read = 6;
  localparam [2:0] Resume = 7;  // the resume key

  // The value of left_q in the first of `count` beats.
  /* verilator lint_off UNUSEDSIGNAL */
  function [LeftWidth-1:0] beats(input integer count);
    beats = count[LeftWidth-1:0] - 1'b1;
  endfunction
  /* verilator lint_on UNUSEDSIGNAL */

  reg [                2:0] state_q = Idle;
  reg [      LeftWidth-1:0] left_q = 0;  // the state's beats after this one
  reg [     CycleWidth-1:0] cycle_q = 0;  // within the beat
  reg                       second_beat_q = 0;  // of a pair
  reg [BRIGHTNESS_BITS-1:0] dimmer_q = 0;
  reg [           Bits-1:0] frame_q = 0;
  reg [           Bits-1:0] faults_q = 0;
  reg                       frame_waits_q = 0;
  reg                       detect_waits_q = 0;
  reg                       pattern_q = 0;  // the frame on its way is a detection's all ones
  reg                       detecting_q = 0;
  reg                       dark_q = 1;  // the dimmer must keep OE high
  reg                       shown_q = 0;  // a frame has been accepted
  reg                       latched_q = 0;  // the latch no longer holds what it powered up with
  reg                       asleep_q = 1;  // some chip's latch is all zeros
  reg                       owes_resume_q = 0;  // the chips are in detection mode
  reg                       lit_q = 0;
  reg                       done_q = 0;
  reg                       clk_q = 0;
  reg                       sdi_q = 0;
  reg                       le_q = 0;
  reg                       oe_nq = 1;

  reg [                2:0] state_d;
  reg [      LeftWidth-1:0] left_d;
  reg                       pattern_d;
  reg                       detecting_d;
  reg                       dark_d;

  wire beat_ends = cycle_q == BeatCycles[CycleWidth-1:0] - 1'b1;
  wire pair_ends = beat_ends && second_beat_q;
  wire starts = state_q == Idle && pair_ends;
  // The entry key pulses OE, so a detection before the first frame sends a blank one.
  wire sends_frame = frame_waits_q || (detect_waits_q && !latched_q);

  wire [CHIPS-1:0] chip_is_blank;
  genvar chip;
  generate
    for (chip = 0; chip < CHIPS; chip = chip + 1) begin : g_blank
      assign chip_is_blank[chip] = frame_q[16*chip+:16] == 0;
    end
  endgenerate

  always @* begin
    state_d     = state_q;
    left_d      = left_q;
    pattern_d   = pattern_q;
    detecting_d = detecting_q;
    dark_d      = dark_q;

    if (beat_ends && left_q != 0) begin
      left_d = left_q - 1'b1;
    end else if (beat_ends) begin
      case (state_q)
        Idle: begin
          if (starts && owes_resume_q) begin
            state_d = Resume;
            left_d  = beats(KeyBeats);
          end else if (starts && sends_frame) begin
            state_d = Shift;
            left_d  = beats(Bits);
            // A chip that this frame may wake must not see a short OE pulse.
            dark_d  = dark_q || (WAKE_UP_PS != 0 && asleep_q);
          end else if (starts && detect_waits_q) begin
            state_d     = Enter;
            left_d      = beats(KeyBeats);
            pattern_d   = 1'b1;
            detecting_d = 1'b1;
            dark_d      = 1'b1;
          end
        end
        Enter: begin
          state_d = Shift;
          left_d  = beats(Bits);
        end
        Shift: begin
          state_d = Latch;
        end
        Latch: begin
          state_d = Settle;
          left_d  = dark_q ? beats(WakeBeats) : beats(1);
        end
        Settle: begin
          if (pattern_q) begin
            state_d = Sense;
            left_d  = beats(SenseBeats);
          end else begin
            state_d     = Idle;
            detecting_d = 1'b0;
            dark_d      = !shown_q;
          end
        end
        Sense: begin
          state_d = Read;
          left_d  = beats(ReadBeats);
        end
        Read: begin
          state_d = Resume;
          left_d  = beats(KeyBeats);
        end
        Resume: begin
          state_d   = Shift;
          left_d    = beats(Bits);
          pattern_d = 1'b0;
        end
      endcase
    end
  end

  // A key has five clocks. The beat without one stretches its OE pulse.
  //   left_q  5 4 3 2 1 0
  //   clock   x x - x x x
  //   OE      1 0 0 1 1 1
  //   LE      0 0 0 0 1 0  (all 0 to resume)
  wire in_key = state_q == Enter || state_q == Resume;
  wire key_clocks = in_key && left_q != 3;
  wire key_oe = in_key && (left_q == 4 || left_q == 3);
  wire key_le = state_q == Enter && left_q == 1;
  wire sense_clocks = state_q == Sense && left_q < 3;
  wire clocks = state_q == Shift || state_q == Read || key_clocks || sense_clocks;

  wire clk_d = clocks && cycle_q >= LowCycles[CycleWidth-1:0];
  wire sdi_d = pattern_q || (state_q == Shift && frame_q[Bits-1]);
  wire le_d = state_q == Latch || key_le;
  wire oe_nd = !(lit_q || key_oe || state_q == Sense);

  always @(posedge clk_i) begin
    state_q     <= state_d;
    left_q      <= left_d;
    pattern_q   <= pattern_d;
    detecting_q <= detecting_d;
    dark_q      <= dark_d;
    clk_q       <= clk_d;
    sdi_q       <= sdi_d;
    le_q        <= le_d;
    oe_nq       <= oe_nd;
    done_q      <= detecting_q && !detecting_d;

    // Beats, and the dimmer.
    cycle_q     <= beat_ends ? 0 : cycle_q + 1'b1;
    if (beat_ends) second_beat_q <= !second_beat_q;
    if (pair_ends) begin
      dimmer_q <= dimmer_q + 1'b1;
      lit_q    <= !dark_d && (dimmer_q < brightness_i || &brightness_i);
    end

    // The frame rotates, so that it is whole again for a detection to restore.
    if (beat_ends && state_q == Shift && !pattern_q) frame_q <= {frame_q[Bits-2:0], frame_q[Bits-1]};
    if (state_q == Read && clk_d && !clk_q) faults_q <= {faults_q[Bits-2:0], !chain_sdo_i};

    // What the chips hold.
    if (state_q == Latch) begin
      asleep_q  <= |chip_is_blank;
      latched_q <= 1'b1;
    end
    if (key_le) owes_resume_q <= 1'b1;
    if (state_q == Resume && state_d == Shift) owes_resume_q <= 1'b0;

    // Requests wait until they start.
    if (starts && frame_waits_q) begin
      frame_waits_q <= 1'b0;
      shown_q       <= 1'b1;
    end
    if (starts && !sends_frame) detect_waits_q <= 1'b0;
    if (frame_valid_i && frame_ready_o) begin
      frame_q       <= frame_i;
      frame_waits_q <= 1'b1;
    end
    if (detect_valid_i && detect_ready_o) detect_waits_q <= 1'b1;

    // faults_q outlives a reset. So does owes_resume_q, as the chips' mode does.
    if (!rst_ni) begin
      state_q        <= Idle;
      left_q         <= 0;
      cycle_q        <= 0;
      second_beat_q  <= 1'b0;
      dimmer_q       <= 0;
      frame_q        <= 0;
      frame_waits_q  <= 1'b0;
      detect_waits_q <= 1'b0;
      pattern_q      <= 1'b0;
      detecting_q    <= 1'b0;
      dark_q         <= 1'b1;
      shown_q        <= 1'b0;
      latched_q      <= 1'b0;
      asleep_q       <= 1'b1;
      lit_q          <= 1'b0;
      done_q         <= 1'b0;
      clk_q          <= 1'b0;
      sdi_q          <= 1'b0;
      le_q           <= 1'b0;
      oe_nq          <= 1'b1;
    end
  end

  // A waiting detection keeps new frames out, so that a stream of them cannot starve it.
  assign frame_ready_o = rst_ni && state_q == Idle && !frame_waits_q && !detect_waits_q;
  assign detect_ready_o = rst_ni && !detect_waits_q && !detecting_q;
  assign faults_o = faults_q;
  assign faults_valid_o = done_q;
  assign chain_clk_o = clk_q;
  assign chain_sdi_o = sdi_q;
  assign chain_le_o = le_q;
  assign chain_oe_no = oe_nq;
endmodule
