-- tb_spi_driver.v in VHDL: a plain shift-and-latch driver, edge for edge the same.
library ieee;
use ieee.std_logic_1164.all;

entity tb_spi_driver is
  generic (
    WRONG_EDGE : boolean := false;  -- SDI changes in the cycle that raises CLK
    BITS_SENT  : integer := 32      -- the chain has 32
  );
end entity;

architecture test of tb_spi_driver is
  signal clk      : std_logic := '0';
  signal led_clk  : std_logic := '0';
  signal led_sdi  : std_logic := '0';
  signal led_le   : std_logic := '0';
  signal led_oe_n : std_logic := '1';
  signal led_sdo  : std_logic;
  signal lit      : std_logic_vector(31 downto 0);
begin
  clk <= not clk after 25 ns;

  leds : entity work.ledscope_chain
    generic map (CHIPS => 2)
    port map (clk_i => led_clk, sdi_i => led_sdi, le_i => led_le, oe_ni => led_oe_n, sdo_o => led_sdo, out_o => lit);

  drive : process
    constant FRAMES   : std_logic_vector(0 to 95) := x"deadbeef_0000ffff_12345678";
    variable shifting : boolean;
    variable odd      : boolean;
  begin
    for frame in 0 to 2 loop
      for cycle in 0 to 99 loop
        wait until rising_edge(clk);
        shifting := cycle < 2 * BITS_SENT;
        odd      := cycle mod 2 = 1;
        led_clk  <= '1' when shifting and odd else '0';
        if shifting and odd = WRONG_EDGE then
          led_sdi <= FRAMES(32 * frame + cycle / 2);
        end if;
        led_le   <= '1' when cycle = 65 else '0';
        led_oe_n <= '0' when cycle > 67 and cycle < 98 else '1';
      end loop;
    end loop;
    std.env.finish;
  end process;
end architecture;
