// The data in one chain: its register, and the chips that auto power-saving has shut down.
//
// A bit is a one, a zero, or neither: it is unknown at power-up and when it comes from the detector.
module ledscope_lane #(
    parameter integer BITS = 16,
    parameter integer CHANNELS = 16
) (
    input  wire step_i,
    input  wire clk_rises_i,
    input  wire loads_i,
    // The level that the clock sees.
    input  wire sdi_i,
    // The latch copies the register before this step's clock, after it, or after LE's change.
    input  wire copies_before_clock_i,
    input  wire copies_after_clock_i,
    input  wire copies_after_le_i,
    // The register's last bit, after this step's clock.
    output wire last_is_one_o,
    output wire last_is_zero_o,
    output wire wakes_by_clock_o,
    output wire wakes_by_le_o
);
  localparam integer Chips = (BITS + CHANNELS - 1) / CHANNELS;
  localparam [BITS-1:0] Lowest = 1;

  reg [BITS-1:0] ones_d, ones_q = 0;
  reg [BITS-1:0] known_d, known_q = 0;
  reg [Chips-1:0] asleep_q = ~0;

  always @* begin
    ones_d  = ones_q;
    known_d = known_q;
    if (loads_i) begin
      ones_d  = 0;
      known_d = 0;
    end else if (clk_rises_i) begin
      ones_d  = ones_q << 1 | (sdi_i ? Lowest : 0);
      known_d = known_q << 1 | Lowest;
    end
  end

  wire copies_early = copies_before_clock_i || copies_after_clock_i;
  wire [BITS-1:0] early_ones = copies_before_clock_i ? ones_q : ones_d;
  wire [BITS-1:0] early_known = copies_before_clock_i ? known_q : known_d;

  wire [Chips-1:0] early_asleep, asleep_d, early_active, active;
  genvar chip;
  generate
    for (chip = 0; chip < Chips; chip = chip + 1) begin : g_chip
      localparam integer Low = chip * CHANNELS;
      localparam integer High = (Low + CHANNELS > BITS ? BITS : Low + CHANNELS) - 1;
      assign early_active[chip] = copies_early && |early_ones[High:Low];
      assign early_asleep[chip] = copies_early ? !early_active[chip] && &early_known[High:Low] : asleep_q[chip];
      assign active[chip] = copies_after_le_i && |ones_d[High:Low];
      assign asleep_d[chip] = copies_after_le_i ? !active[chip] && &known_d[High:Low] : early_asleep[chip];
    end
  endgenerate

  assign last_is_one_o = ones_d[BITS-1];
  assign last_is_zero_o = known_d[BITS-1] && !ones_d[BITS-1];
  assign wakes_by_clock_o = |(asleep_q & early_active);
  assign wakes_by_le_o = |(early_asleep & active);

  always @(posedge step_i) begin
    ones_q <= ones_d;
    known_q <= known_d;
    asleep_q <= asleep_d;
  end
endmodule
