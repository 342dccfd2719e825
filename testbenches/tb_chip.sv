// The Verilog chip against the golden model, on seeded random pins that include keys and detections.
// SDO must agree at every moment, and the outputs after every edge. Run it with --fault 0:3=open --fault 1:15=short.
`timescale 1ps / 1ps

module tb_chip #(
    parameter integer SEED         = 1,
    parameter integer MOVES        = 3000,
    parameter integer LATE_READOUT = 1
);
  reg clk = 0, sdi = 0, le = 0, oe_n = 1;
  wire between, verilog_sdo, model_sdo;
  wire [31:0] verilog_lit, model_lit;

  stp16_chip #(.LATE_READOUT(LATE_READOUT)) near (
      .clk_i(clk), .sdi_i(sdi), .le_i(le), .oe_ni(oe_n), .faults_i(16'h0008), .sdo_o(between), .out_o(verilog_lit[15:0])
  );
  stp16_chip #(.LATE_READOUT(LATE_READOUT)) far (
      .clk_i(clk), .sdi_i(between), .le_i(le), .oe_ni(oe_n), .faults_i(16'h8000), .sdo_o(verilog_sdo), .out_o(verilog_lit[31:16])
  );
  ledscope_chain #(.CHIPS(2)) leds (
      .clk_i(clk), .sdi_i(sdi), .le_i(le), .oe_ni(oe_n), .sdo_o(model_sdo), .out_o(model_lit)
  );

  always @(verilog_sdo or model_sdo) #1 if (verilog_sdo !== model_sdo) $fatal(1, "SDO is %b, the model has %b", verilog_sdo, model_sdo);

  reg [31:0] noise = SEED;
  int edges = 0;

  task automatic step(input next_clk, input next_le, input next_oe_n);
    noise = noise * 1664525 + 1013904223;
    clk   = next_clk;
    sdi   = noise[31] | noise[30];
    le    = next_le;
    oe_n  = next_oe_n;
    #150_000 if (verilog_lit !== model_lit) $fatal(1, "the outputs are %h, the model has %h", verilog_lit, model_lit);
    edges++;
  endtask

  task automatic clocks(input int count, input next_le, input next_oe_n);
    repeat (count) begin
      step(0, next_le, next_oe_n);
      step(1, next_le, next_oe_n);
    end
  endtask

  task automatic key(input enter);
    clocks(1, 0, 1);
    clocks(1, 0, 0);
    clocks(1, 0, 1);
    clocks(1, enter, 1);
    clocks(1, 0, 1);
  endtask

  initial begin
    #1000;
    repeat (MOVES)
      case (noise[27:25])
        0: key(noise[24]);
        1: clocks(int'(noise[24:23]) + 1, 0, 0);
        2: clocks(int'(noise[24:19]) + 1, 0, 1);
        3: step(0, 1, noise[24]);
        // Any of the pins in one step, CLK among them.
        default: step(noise[24], noise[23] & noise[22], noise[21]);
      endcase
    $display("the chip and the model agree after %0d edges", edges);
    $finish(0);
  end
endmodule
