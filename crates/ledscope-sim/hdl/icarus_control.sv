// A second top module for `ledscope sim` on Icarus: keeps the waveform and the time limit.
module ledscope_control;
  timeunit 1ps; timeprecision 1ps;

  string path;
  longint limit;

  initial
    if ($value$plusargs("ledscope_wave=%s", path)) begin
      $dumpfile(path);
      $dumpvars(0, `LEDSCOPE_TOP);
    end

  initial if ($value$plusargs("ledscope_stop_after=%d", limit)) #(limit) $finish(0);
endmodule
