-- led_sign.sv in VHDL-2008, so that `make bench` has a trace from GHDL.
library ieee;
use ieee.std_logic_1164.all;
use ieee.numeric_std.all;

entity tile is
  generic (SEED : unsigned(15 downto 0));
  port (
    clk_i   : in  std_logic;
    pixel_i : in  unsigned(23 downto 0);
    pixel_o : out unsigned(23 downto 0) := (others => '0')
  );
end entity;

architecture rtl of tile is
  signal check_q   : unsigned(15 downto 0) := SEED;
  signal sum_q     : unsigned(31 downto 0) := (others => '0');
  signal window_q  : unsigned(71 downto 0) := (others => '0');
  signal column_q  : unsigned(3 downto 0)  := (others => '0');
  signal stall_q   : std_logic             := '0';
  signal carry_q   : std_logic             := '0';
  signal line_ends : std_logic             := '0';
begin
  line_ends <= and column_q;

  process (clk_i)
  begin
    if rising_edge(clk_i) then
      check_q <= shift_left(check_q, 1) xor (x"002d" and check_q(15));
      stall_q <= check_q(3) or check_q(9);
      if stall_q = '0' then
        column_q <= column_q + 1;
        sum_q    <= sum_q + pixel_i;
        carry_q  <= sum_q(24);
        pixel_o  <= pixel_i xor (check_q & sum_q(7 downto 0));
        if line_ends = '1' then
          window_q <= window_q(47 downto 0) & pixel_i;
        end if;
      end if;
    end if;
  end process;
end architecture;

library ieee;
use ieee.std_logic_1164.all;
use ieee.numeric_std.all;

entity led_sign is
  generic (TILES : natural := 0; FRAMES : natural := 10);
end entity;

architecture bench of led_sign is
  constant SHIFT_TICKS : natural := 2 * 64;
  constant LAST_TICK   : natural := SHIFT_TICKS + 9;

  type pixel_row is array (0 to TILES) of unsigned(23 downto 0);
  signal pixels : pixel_row := (others => x"4080c0");

  signal clk       : std_logic             := '0';
  signal led_clk   : std_logic             := '0';
  signal led_sdi   : std_logic             := '0';
  signal led_le    : std_logic             := '0';
  signal led_oe_n  : std_logic             := '1';
  signal picture_q : unsigned(22 downto 0) := to_unsigned(1, 23);
  signal tick_q    : unsigned(7 downto 0)  := (others => '0');
  signal frames_q  : natural               := 0;
begin
  clk <= not clk after 25 ns when frames_q < FRAMES;

  g_tile : for i in 0 to TILES - 1 generate
    stage : entity work.tile
      generic map (SEED => to_unsigned(i * 40503 mod 65536, 16) or x"0001")
      port map (clk_i => clk, pixel_i => pixels(i), pixel_o => pixels(i + 1));
  end generate;

  process (clk)
  begin
    if rising_edge(clk) then
      tick_q  <= (others => '0') when tick_q = LAST_TICK else tick_q + 1;
      led_clk <= tick_q(0) when tick_q < SHIFT_TICKS else '0';
      if tick_q < SHIFT_TICKS and tick_q(0) = '0' then
        led_sdi   <= picture_q(22);
        picture_q <= picture_q(21 downto 0) & (picture_q(22) xor picture_q(17));
      end if;
      led_le   <= '1' when tick_q = SHIFT_TICKS + 1 else '0';
      led_oe_n <= '1' when tick_q < SHIFT_TICKS + 3 or tick_q = LAST_TICK else '0';
      if tick_q = LAST_TICK then
        frames_q <= frames_q + 1;
      end if;
    end if;
  end process;
end architecture;
