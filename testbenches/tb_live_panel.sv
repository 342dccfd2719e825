// Scans a 20 x 8 HUB75 panel through ledscope_panel, and compares what its LEDs show. tb_live_panel.vhd is the same.
`timescale 1ns / 1ps

module tb_live_panel #(
    parameter integer GHOSTS = 0  // 1: stay lit while the row and the latch change
);
  localparam integer Lanes = 6;
  localparam integer Columns = 20;

  reg clk = 0;
  reg lat = 0;
  reg oe_n = 1;
  reg [Lanes-1:0] rgb = 0;
  reg [1:0] row = 0;
  wire [Lanes-1:0] sdo;
  wire [Lanes*Columns-1:0] lit;

  ledscope_panel #(.LANES(Lanes), .ROW_LINES(2), .BITS(Columns)) panel (
      .clk_i(clk), .sdi_i(rgb), .le_i(lat), .oe_ni(oe_n), .row_i(row), .sdo_o(sdo), .out_o(lit)
  );

  // Slanted stripes. The first column that is shifted ends up in a lane's highest bit.
  function automatic bit is_on(input int lane, input int y, input int x);
    is_on = (x + y + 2 * lane) % 5 == 0;
  endfunction

  initial begin
    for (int y = 0; y < 4; y++) begin
      for (int x = 0; x < Columns; x++) begin
        for (int lane = 0; lane < Lanes; lane++) rgb[lane] = is_on(lane, y, x);
        #50 clk = 1;
        #50 clk = 0;
      end
      row = 2'(y);
      #100 lat = 1;
      #50 lat = 0;
      #100 oe_n = 0;
      #500;
      for (int lane = 0; lane < Lanes; lane++) begin
        if (sdo[lane] !== is_on(lane, y, 0)) $error("SDO of lane %0d is wrong", lane);
        for (int x = 0; x < Columns; x++) begin
          if (lit[Columns*lane+Columns-1-x] !== is_on(lane, y, x)) $error("LED %0d of lane %0d is wrong", x, lane);
        end
      end
      oe_n = GHOSTS == 0;
    end
    #100 $finish(0);
  end
endmodule
