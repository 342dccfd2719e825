  localparam [0:0] Later = 0, SameStep = 1;

  // The pins one step ago. A pin has no edge in the first step that is watched.
  reg watched_q = 0;
  reg clk_q = 0;
  reg le_q = 0;
  reg lit_q = 0;
  reg [LANES-1:0] sdi_q = 0;
  reg [ROW_LINES-1:0] row_q = 0;
  reg had_le_q = 0;
  reg had_clock_q = 0;
  reg has_latched_q = 0;

  wire le_is_high = watch_i && le_i;
  wire is_lit = watch_i && !oe_ni;
  wire clk_rises = watched_q && !clk_q && clk_i;
  wire clk_falls = watched_q && clk_q && !clk_i;
  wire le_rises = watched_q && !le_q && le_i;
  wire le_falls = le_q && !le_i;
  wire oe_rises = lit_q && oe_ni;
  wire oe_falls = watched_q && !lit_q && !oe_ni;
  wire le_changes = le_rises || le_falls;
  wire oe_changes = oe_rises || oe_falls;
  wire sdi_changes = watched_q && sdi_q != sdi_i;
  wire row_changes = watched_q && row_q != row_i;
  // A latch before any clock, such as a chip select's first fall, counts only if OE falls after it.
  wire has_latched = has_latched_q || (had_le_q && oe_falls)
      || (le_changes && (had_clock_q || (clk_rises && !EDGE_LATCH)));

  always @(posedge step_i) begin
    watched_q <= watch_i;
    clk_q <= clk_i;
    le_q <= le_is_high;
    lit_q <= is_lit;
    sdi_q <= sdi_i;
    row_q <= row_i;
    had_le_q <= had_le_q || le_is_high;
    had_clock_q <= had_clock_q || clk_rises;
    has_latched_q <= has_latched;
  end

  ledscope_timing #(
      .CLK_PERIOD(CLK_PERIOD), .CASCADE_PERIOD(CASCADE_PERIOD), .CLK_HIGH(CLK_HIGH), .CLK_LOW(CLK_LOW),
      .SDI_SETUP(SDI_SETUP), .SDI_HOLD(SDI_HOLD), .LE_HIGH(LE_HIGH), .LE_LOW(LE_LOW),
      .LE_RISE_SETUP(LE_RISE_SETUP), .LE_FALL_SETUP(LE_FALL_SETUP), .LE_HOLD(LE_HOLD),
      .LE_FALL_AFTER(LE_FALL_AFTER), .LE_FALL_BEFORE(LE_FALL_BEFORE), .OE_LOW(OE_LOW), .OE_HIGH(OE_HIGH)
  ) i_timing (
      .step_i, .clk_rises_i(clk_rises), .clk_falls_i(clk_falls), .sdi_changes_i(sdi_changes),
      .le_rises_i(le_rises), .le_falls_i(le_falls), .oe_rises_i(oe_rises), .oe_falls_i(oe_falls),
      .clk_period_o, .cascade_period_o, .clk_width_o, .sdi_setup_o, .sdi_hold_o,
      .le_width_o, .le_setup_o, .le_hold_o, .le_race_o, .oe_width_o
  );

  // Keys. Within a step the clock acts first and sees the old levels; then OE acts, then LE.
  wire [1:0] oe_is_close, le_is_close;
  ledscope_interval #(KEY_OE_SETUP, Later) i_key_oe_setup (step_i, oe_changes, clk_rises, oe_is_close[0]);
  ledscope_interval #(KEY_OE_HOLD, SameStep) i_key_oe_hold (step_i, clk_rises, oe_changes, oe_is_close[1]);
  ledscope_interval #(KEY_LE_SETUP, Later) i_key_le_setup (step_i, le_changes, clk_rises, le_is_close[0]);
  ledscope_interval #(KEY_LE_HOLD, SameStep) i_key_le_hold (step_i, clk_rises, le_changes, le_is_close[1]);

  wire key, was_detecting, detecting, awaited_fifth, awaits_fifth, key_holds_latch, is_stray_key;
  ledscope_keys #(
      .FIVE_EDGE(FIVE_EDGE), .OE_PULSE(OE_PULSE), .ONCE_PER_ENTRY(ONCE_PER_ENTRY)
  ) i_keys (
      .step_i, .clk_rises_i(clk_rises), .le_i(le_q), .oe_ni(!lit_q),
      .oe_is_close_i(|oe_is_close), .le_is_close_i(|le_is_close),
      .key_o(key), .was_detecting_o(was_detecting), .detecting_o(detecting),
      .awaited_fifth_o(awaited_fifth), .awaits_fifth_o(awaits_fifth), .holds_latch_o(key_holds_latch),
      .mode_sequence_o, .stray_resume_o(is_stray_key), .key_timing_o
  );

  // Frames.
  wire was_open, is_open, opens, copies_before_clock, copies_after_clock, latches, configures, is_swallowed;
  ledscope_latch #(
      .EDGE_LATCH(EDGE_LATCH), .CONFIGURATION_LATCH(CONFIGURATION_LATCH)
  ) i_latch (
      .step_i, .clk_rises_i(clk_rises), .le_was_high_i(le_q), .le_is_high_i(le_is_high), .le_rises_i(le_rises),
      .detecting_i(detecting), .key_holds_latch_i(key_holds_latch),
      .was_open_o(was_open), .is_open_o(is_open), .opens_o(opens),
      .copies_before_clock_o(copies_before_clock), .copies_after_clock_o(copies_after_clock),
      .latches_o(latches), .configures_o(configures), .is_swallowed_o(is_swallowed)
  );
  wire is_overdue;
  ledscope_frames #(
      .BITS(BITS), .EDGE_LATCH(EDGE_LATCH)
  ) i_frames (
      .step_i, .clk_rises_i(clk_rises), .le_changes_i(le_changes), .latches_i(latches), .key_i(key),
      .awaited_fifth_i(awaited_fifth), .awaits_fifth_i(awaits_fifth),
      .was_detecting_i(was_detecting), .detecting_i(detecting),
      .frame_o, .frame_short_o, .frame_long_o, .unlatched_data_o(is_overdue)
  );
  assign unlatched_data_o = is_overdue && !le_is_high;
  assign stray_resume_o = is_stray_key || is_swallowed;

  // What kinds of bit the latch holds, in any lane.
  localparam integer Zero = 0, One = 1, Unknown = 2;
  wire loads;
  wire [2:0] enters = {1'b0, |sdi_q, !(&sdi_q)};
  wire [2:0] holds_after_clock, holds;
  genvar kind, lane;
  generate
    for (kind = Zero; kind <= Unknown; kind = kind + 1) begin : g_kind
      ledscope_presence #(
          .BITS(BITS), .IS_UNKNOWN(kind == Unknown)
      ) i_presence (
          .step_i, .clk_rises_i(clk_rises), .loads_i(loads), .enters_i(enters[kind]),
          .copies_before_clock_i(copies_before_clock), .copies_after_clock_i(copies_after_clock),
          .copies_after_le_i(is_open), .after_clock_o(holds_after_clock[kind]), .after_le_o(holds[kind])
      );
    end
  endgenerate

  // The bits themselves, for wake-up and for SDO.
  wire [LANES-1:0] wakes_by_clock, wakes_by_le, sdo_fits;
  generate
    for (lane = 0; lane < LANES; lane = lane + 1) begin : g_lane
      if (WAKE_UP > 0 || MODELS_SDO) begin : g_bits
        wire last_is_one, last_is_zero;
        ledscope_lane #(
            .BITS(BITS), .CHANNELS(CHANNELS)
        ) i_lane (
            .step_i, .clk_rises_i(clk_rises), .loads_i(loads), .sdi_i(sdi_q[lane]),
            .copies_before_clock_i(copies_before_clock), .copies_after_clock_i(copies_after_clock),
            .copies_after_le_i(is_open), .last_is_one_o(last_is_one), .last_is_zero_o(last_is_zero),
            .wakes_by_clock_o(wakes_by_clock[lane]), .wakes_by_le_o(wakes_by_le[lane])
        );
        ledscope_sdo #(
            .UNSETTLED(SDO_UNSETTLED)
        ) i_sdo (
            .step_i, .clk_rises_i(clk_rises), .last_is_one_i(last_is_one), .last_is_zero_i(last_is_zero),
            .sdo_i(sdo_i[lane]), .fits_o(sdo_fits[lane])
        );
      end else begin : g_no_bits
        assign wakes_by_clock[lane] = 0;
        assign wakes_by_le[lane] = 0;
        assign sdo_fits[lane] = 1;
      end
    end
  endgenerate
  assign sdo_fits_o = !MODELS_SDO || &sdo_fits;

  // Detection.
  wire clock_is_early;
  ledscope_interval #(DETECT_TIME, Later) i_detect_time (step_i, oe_falls, clk_rises, clock_is_early);
  ledscope_detection #(
      .BITS(BITS), .FIRST_LOAD_CLOCK(FIRST_LOAD_CLOCK), .KEY_TAIL_CLOCKS(FIVE_EDGE ? 4 : 3),
      .ONCE_PER_ENTRY(ONCE_PER_ENTRY), .LATE_READOUT(LATE_READOUT)
  ) i_detection (
      .step_i, .clk_rises_i(clk_rises), .was_lit_i(lit_q), .oe_rises_i(oe_rises), .key_i(key),
      .was_detecting_i(was_detecting), .detecting_i(detecting), .clock_is_early_i(clock_is_early),
      .configures_i(configures), .latch_has_zero_i(holds_after_clock[Zero]), .loads_o(loads),
      .detect_clocks_o, .detect_time_o, .detect_repeat_o, .detect_pattern_o, .detect_unread_o
  );

  // Lighting.
  wire [1:0] ends_before_waking;
  ledscope_interval #(WAKE_UP, SameStep) i_wake_by_clock (step_i, |wakes_by_clock, oe_rises, ends_before_waking[0]);
  ledscope_interval #(WAKE_UP, Later) i_wake_by_le (step_i, |wakes_by_le, oe_rises, ends_before_waking[1]);
  assign wake_up_o = |ends_before_waking;
  assign transparent_latch_o = clk_rises && was_open && lit_q;
  assign unlatched_enable_o = is_lit && !had_le_q && !le_is_high;
  // What passes through an open latch counts only if it is there when a control pin changes.
  wire ends_passing = was_open && lit_q && has_latched_q && (le_changes || oe_changes || row_changes);
  assign unknown_lit_o = (is_lit && has_latched && !is_open && holds[Unknown])
      || (ends_passing && holds_after_clock[Unknown]);
  assign holds_one_o = holds[One] && !is_open;
  assign lights_one_o = is_lit && holds[One];

  ledscope_ghosts #(
      .BLANKING(BLANKING)
  ) i_ghosts (
      .step_i, .was_lit_i(lit_q), .is_lit_i(is_lit), .row_changes_i(row_changes),
      .latch_opens_i(opens), .latch_is_open_i(is_open), .ghost_row_o, .ghost_latch_o, .blanking_o
  );
