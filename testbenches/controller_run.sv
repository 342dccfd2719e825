// Takes one controller and one chain through frames, dimming and two detections, and compares what the LEDs show.
// Each detection must report the LEDs that --fault has broken, and no others.
// +self_test adds a detection before the first frame.
`timescale 1ps / 1ps

module controller_run #(
    parameter         [8*12-1:0] PART   = "stp16dp05",
    parameter integer            VDD_MV = 3300,
    parameter integer            CHIPS  = 2,
    parameter integer            CLK_HZ = 48_000_000
) (
    output reg done_o
);
  localparam integer Bits = 16 * CHIPS;
  localparam integer HalfPeriod = 32'((64'd500_000_000_000 + 64'(CLK_HZ) - 1) / 64'(CLK_HZ));
  localparam bit HighCurrent = PART == "stp16dp05" || PART == "stp16dps05";
  localparam bit SavesPower = PART != "stp16dp05" && PART != "stp16dpp05";
  // Longer than any delay of the outputs.
  localparam integer Visible = 130_000;

  reg clk = 0;
  reg rst_n = 0;
  reg frame_valid = 0;
  reg detect_valid = 0;
  reg [Bits-1:0] frame = 0;
  reg [3:0] brightness = 15;
  wire frame_ready, detect_ready, faults_valid, chain_clk, chain_sdi, chain_le, chain_oe_n, chain_sdo;
  wire [Bits-1:0] faults, lit;

  led_chain_controller
`ifndef NETLIST
  #(
      .CLK_HZ(CLK_HZ),
      .CHIPS(CHIPS),
      .BRIGHTNESS_BITS(4),
      .CLK_WIDTH_PS(HighCurrent ? 8_000 : 10_000),
      .LE_WIDTH_PS(HighCurrent ? 6_000 : 20_000),
      .SDI_SETUP_PS(HighCurrent ? 10_000 : 8_000),
      .LE_SETUP_PS(HighCurrent ? 10_000 : 8_000),
      .SDO_DELAY_PS(VDD_MV >= 4500 ? 25_000 : HighCurrent ? 38_000 : PART == "stap16dpps05" ? 40_000 : 36_000),
      .WAKE_UP_PS(SavesPower ? 1_053_000 : 0)
  )
`endif
  controller (
      .clk_i(clk),
      .rst_ni(rst_n),
      .frame_i(frame),
      .frame_valid_i(frame_valid),
      .frame_ready_o(frame_ready),
      .brightness_i(brightness),
      .detect_valid_i(detect_valid),
      .detect_ready_o(detect_ready),
      .faults_o(faults),
      .faults_valid_o(faults_valid),
      .chain_clk_o(chain_clk),
      .chain_sdi_o(chain_sdi),
      .chain_le_o(chain_le),
      .chain_oe_no(chain_oe_n),
      .chain_sdo_i(chain_sdo)
  );

  ledscope_chain #(
      .CHIPS (CHIPS),
      .PART  (PART),
      .VDD_MV(VDD_MV)
  ) leds (
      .clk_i(chain_clk),
      .sdi_i(chain_sdi),
      .le_i (chain_le),
      .oe_ni(chain_oe_n),
      .sdo_o(chain_sdo),
      .out_o(lit)
  );

  initial begin
    done_o = 0;
    while (!done_o) #(HalfPeriod) clk = !clk;
  end

  // Our own generator, so that both simulators send the same frames.
  reg [31:0] noise = 32'h1234_5678;
  task automatic draw(output [Bits-1:0] data);
    for (int chip = 0; chip < CHIPS; chip++) begin
      noise = noise * 1664525 + 1013904223;
      data[16*chip+:16] = noise[31:16];
    end
  endtask

  task automatic send(input [Bits-1:0] data);
    while (!frame_ready) @(negedge clk);
    frame = data;
    frame_valid = 1;
    @(negedge clk) frame_valid = 0;
  endtask

  task automatic expect_lit(input [Bits-1:0] data);
    brightness = 15;
    while (!frame_ready || chain_oe_n) @(negedge clk);
    #(Visible);
    @(negedge clk) if (lit !== data) $error("%m: the LEDs show %h, not %h", lit, data);
  endtask

  task automatic detect;
    while (!detect_ready) @(negedge clk);
    detect_valid = 1;
    @(negedge clk) detect_valid = 0;
    while (!faults_valid) @(negedge clk);
    if (faults !== leds.faults) $error("%m: the fault map is %h, not %h", faults, leds.faults);
  endtask

  // Over one period of the dimmer, from OE falling to OE falling.
  task automatic expect_duty(input [3:0] sixteenths);
    int low, all;
    brightness = sixteenths;
    repeat (2) @(negedge chain_oe_n);
    @(negedge clk);
    for (low = 0; !chain_oe_n; low++) @(negedge clk);
    for (all = low; chain_oe_n; all++) @(negedge clk);
    if (low * 16 != all * sixteenths) $error("%m: lit for %0d of %0d cycles at %0d/16", low, all, sixteenths);
  endtask

  reg [Bits-1:0] picture;
  int cycles_to_reset;
  initial begin
    repeat (3) @(negedge clk);
    rst_n = 1;
    repeat (100) @(negedge clk) if (lit !== 0) $error("%m: lit before the first frame");
    if ($test$plusargs("self_test")) begin
      detect();
      repeat (100) @(negedge clk) if (lit !== 0) $error("%m: lit after the self-test");
    end
    if ($value$plusargs("reset_after=%d", cycles_to_reset)) begin
      detect_valid = 1;
      @(negedge clk) detect_valid = 0;
      repeat (cycles_to_reset) @(negedge clk);
      rst_n = 0;
      repeat (20) @(negedge clk);
      rst_n = 1;
      @(negedge clk);
    end
    draw(picture);
    send(picture);
    expect_lit(picture);
    // Frames back to back while dimming, with blank ones that put chips to sleep.
    for (int number = 0; number < 8; number++) begin
      brightness = number < 5 ? 4'd1 : 4'(number);
      draw(picture);
      send(number % 3 == 1 ? 0 : picture);
    end
    draw(picture);
    send(picture);
    expect_lit(picture);
    expect_duty(5);
    detect();
    expect_lit(picture);
    draw(picture);
    send(picture);
    detect();
    expect_lit(picture);
    done_o = 1;
  end

  initial begin
    for (int tick = 0; tick < 200 && !done_o; tick++) #10_000_000;
    if (!done_o) $fatal(1, "%m: stuck");
  end
endmodule
