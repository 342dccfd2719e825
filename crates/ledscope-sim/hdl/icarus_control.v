// A second top module for `ledscope sim` on Icarus: keeps the waveform and the time limit.
`timescale 1ps / 1ps

module ledscope_control;
`ifdef LEDSCOPE_WAVE
  initial begin
    $dumpfile(`LEDSCOPE_WAVE);
    $dumpvars(0, `LEDSCOPE_TOP);
  end
`endif

`ifdef LEDSCOPE_STOP_AFTER_PS
  initial #(`LEDSCOPE_STOP_AFTER_PS) $finish(0);
`endif
endmodule
