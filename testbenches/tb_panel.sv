// Scans a known 32 x 16 picture onto a HUB75 panel with four bit planes, and dumps the connector's pins.
// Red is x / 2, green is y, and blue is 15 on a diagonal; each from 0 to 15.
`timescale 1ns / 1ps

module tb_panel #(
    parameter integer BLANKING_NS = 200,
    parameter integer GHOSTS      = 0     // 1: stay lit while the row and the latch change
);
  reg r1 = 0, g1 = 0, b1 = 0, r2 = 0, g2 = 0, b2 = 0, a = 0, b = 0, c = 0, clk = 0, lat = 0, oe = 1;

  function automatic [2:0] colour(input int x, input int y, input int plane);
    colour = {1'((x / 2) >> plane), 1'(y >> plane), x == 2 * y};
  endfunction

  initial begin
    $dumpfile("panel.vcd");
    $dumpvars(0, r1, g1, b1, r2, g2, b2, a, b, c, clk, lat, oe);
    repeat (3)
      for (int row = 0; row < 8; row++)
        for (int plane = 0; plane < 4; plane++) begin
          for (int x = 0; x < 32; x++) begin
            {r1, g1, b1} = colour(x, row, plane);
            {r2, g2, b2} = colour(x, row + 8, plane);
            #50 clk = 1;
            #50 clk = 0;
          end
          {c, b, a} = 3'(row);
          #20 lat = 1;
          #50 lat = 0;
          #(BLANKING_NS) oe = 0;
          #(500 << plane) oe = GHOSTS == 0;
        end
    #100 $finish(0);
  end
endmodule
