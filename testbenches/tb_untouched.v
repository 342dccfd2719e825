// A testbench that knows nothing of ledscope: the reference controller sends random frames, and no chips answer.
`timescale 1ns / 1ps

module tb_untouched #(
    parameter integer FRAMES = 3
);
  reg clk = 0;
  reg rst_n = 0;
  reg [31:0] frame = 32'h1234_5678;
  wire frame_ready;
  wire led_clk;
  wire led_sdi;
  wire led_le;
  wire led_oe_n;

  always #10 clk <= !clk;

  led_chain_controller #(
      .CLK_HZ(50_000_000),
      .CHIPS(2),
      .BRIGHTNESS_BITS(4)
  ) controller (
      .clk_i(clk),
      .rst_ni(rst_n),
      .frame_i(frame),
      .frame_valid_i(1'b1),
      .frame_ready_o(frame_ready),
      .brightness_i(4'd15),
      .detect_valid_i(1'b0),
      .detect_ready_o(),
      .faults_o(),
      .faults_valid_o(),
      .chain_clk_o(led_clk),
      .chain_sdi_o(led_sdi),
      .chain_le_o(led_le),
      .chain_oe_no(led_oe_n),
      .chain_sdo_i(1'b0)
  );

  always @(posedge clk) if (frame_ready) frame <= frame * 32'd1664525 + 32'd1013904223;

  initial begin
    #55 rst_n = 1;
    repeat (FRAMES) @(negedge led_le);
    #100 $finish(0);
  end
endmodule
