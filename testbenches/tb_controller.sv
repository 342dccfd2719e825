// The controller with one part, chain and clock.
`timescale 1ps / 1ps

module tb_controller #(
    parameter         [8*12-1:0] PART   = "stp16dp05",
    parameter integer            VDD_MV = 3300,
    parameter integer            CHIPS  = 2,
    parameter integer            CLK_HZ = 48_000_000
);
  wire done;

  controller_run #(.PART(PART), .VDD_MV(VDD_MV), .CHIPS(CHIPS), .CLK_HZ(CLK_HZ)) run (.done_o(done));

  always @(posedge done) #200_000 $finish(0);
endmodule
