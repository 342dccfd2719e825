// Sends a frame to one 16-bit chip, and then flashes it for `on_cycles` cycles of a 12 MHz clock.
// A testbench that never asks for a flash of one cycle does not show that such a flash is too short.
module flash_driver (
    input  wire        clk,
    input  wire        rst,
    input  wire        start,
    input  wire [15:0] frame,
    input  wire [ 7:0] on_cycles,
    output wire        busy,
    output reg         led_clk = 0,
    output wire        led_sdi,
    output reg         led_le = 0,
    output reg         led_oe_n = 1
);
  localparam [1:0] Idle = 0, Shift = 1, Latch = 2, Flash = 3;

  reg [ 1:0] state = Idle;
  reg [ 7:0] left = 0;
  reg [15:0] bits = 0;

  assign busy = state != Idle;
  assign led_sdi = bits[15];

  always @(posedge clk) begin
    led_le   <= state == Latch;
    led_oe_n <= !(state == Flash && left != 0);
    case (state)
      Idle:
      if (start) begin
        bits  <= frame;
        left  <= 16;
        state <= Shift;
      end
      Shift: begin
        led_clk <= !led_clk;
        if (led_clk) begin
          bits <= bits << 1;
          left <= left - 1'b1;
          if (left == 1) state <= Latch;
        end
      end
      Latch: begin
        left  <= on_cycles;
        state <= Flash;
      end
      Flash: begin
        left <= left - 1'b1;
        if (left == 0) state <= Idle;
      end
    endcase
    if (rst) begin
      state   <= Idle;
      led_clk <= 0;
    end
  end
endmodule
