// 100,000 clocks into a chain of two chips, reading SDO back, for `make bench`.
//   -DVERILOG_CHIP  rtl/stp16_chip.v answers instead of the model
//   -DPYTHON_CHIP   testbenches/cocotb/python_chip.py does
`timescale 1ns / 1ps

module tb_speed;
  reg clk = 0, sdi = 0, le = 0, oe_n = 1, done = 0;
`ifdef PYTHON_CHIP
  reg sdo;
  reg [31:0] lit;
`else
  wire sdo;
  wire [31:0] lit;
`ifdef VERILOG_CHIP
  wire between;
  stp16_chip near (.clk_i(clk), .sdi_i(sdi), .le_i(le), .oe_ni(oe_n), .faults_i(16'b0), .sdo_o(between), .out_o(lit[15:0]));
  stp16_chip far (.clk_i(clk), .sdi_i(between), .le_i(le), .oe_ni(oe_n), .faults_i(16'b0), .sdo_o(sdo), .out_o(lit[31:16]));
`else
  ledscope_chain #(.CHIPS(2)) leds (.clk_i(clk), .sdi_i(sdi), .le_i(le), .oe_ni(oe_n), .sdo_o(sdo), .out_o(lit));
`endif
`endif

  reg [31:0] frame = 1, before_frame, echo;

  initial begin
    for (int number = 0; number < 3125; number++) begin
      before_frame = frame;
      frame = frame * 32'd1664525 + 32'd1013904223;
      for (int at = 31; at >= 0; at--) begin
        sdi = frame[at];
        #50 echo[at] = sdo;
        clk = 1;
        #50 clk = 0;
      end
      le = 1;
      #50 le = 0;
      oe_n = 0;
      #200 if (lit !== frame || (number > 0 && echo !== before_frame)) $fatal(1, "frame %0d came back wrong", number);
      oe_n = 1;
    end
    done = 1;
    #100 if (done) $finish(0);
  end
endmodule
