// The controller with all five ST parts, both supplies, three chains and three system clocks, side by side.
`timescale 1ps / 1ps

module tb_matrix;
  wire [89:0] done;

  for (genvar n = 0; n < 90; n++) begin : g_run
    localparam [8*12-1:0] Part = n % 5 == 0 ? "stp16dp05" : n % 5 == 1 ? "stp16dps05" : n % 5 == 2 ? "stp16dpp05"
                               : n % 5 == 3 ? "stp16dpps05" : "stap16dpps05";
    controller_run #(
        .PART  (Part),
        .VDD_MV(n / 5 % 2 == 0 ? 3300 : 5000),
        .CHIPS (n / 10 % 3 == 2 ? 8 : n / 10 % 3 + 1),
        .CLK_HZ(n / 30 == 0 ? 12_000_000 : n / 30 == 1 ? 50_000_000 : 133_000_000)
    ) run (
        .done_o(done[n])
    );
  end

  initial begin
    wait (&done);
    #200_000 $finish(0);
  end
endmodule
