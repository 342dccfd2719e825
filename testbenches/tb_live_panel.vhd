-- Scans a 20 x 8 HUB75 panel through ledscope_panel, and compares what its LEDs show. tb_live_panel.sv is the same.
library ieee;
use ieee.std_logic_1164.all;
use ieee.numeric_std.all;

entity tb_live_panel is
  generic (GHOSTS : integer := 0);  -- 1: stay lit while the row and the latch change
end entity;

architecture test of tb_live_panel is
  constant LANES   : integer := 6;
  constant COLUMNS : integer := 20;

  signal clk  : std_logic := '0';
  signal lat  : std_logic := '0';
  signal oe_n : std_logic := '1';
  signal rgb  : std_logic_vector(LANES - 1 downto 0) := (others => '0');
  signal row  : std_logic_vector(1 downto 0) := "00";
  signal sdo  : std_logic_vector(LANES - 1 downto 0);
  signal lit  : std_logic_vector(LANES * COLUMNS - 1 downto 0);

  -- Slanted stripes. The first column that is shifted ends up in a lane's highest bit.
  function is_on(lane, y, x : integer) return std_logic is
  begin
    if (x + y + 2 * lane) mod 5 = 0 then
      return '1';
    end if;
    return '0';
  end function;
begin
  panel : entity work.ledscope_panel
    generic map (LANES => LANES, ROW_LINES => 2, BITS => COLUMNS)
    port map (clk_i => clk, sdi_i => rgb, le_i => lat, oe_ni => oe_n, row_i => row, sdo_o => sdo, out_o => lit);

  scan : process
  begin
    for y in 0 to 3 loop
      for x in 0 to COLUMNS - 1 loop
        for lane in 0 to LANES - 1 loop
          rgb(lane) <= is_on(lane, y, x);
        end loop;
        clk <= '1' after 50 ns, '0' after 100 ns;
        wait for 100 ns;
      end loop;
      row  <= std_logic_vector(to_unsigned(y, 2));
      lat  <= '1' after 100 ns, '0' after 150 ns;
      oe_n <= '0' after 250 ns;
      wait for 750 ns;
      for lane in 0 to LANES - 1 loop
        assert sdo(lane) = is_on(lane, y, 0) report "SDO of lane " & to_string(lane) & " is wrong";
        for x in 0 to COLUMNS - 1 loop
          assert lit(COLUMNS * lane + COLUMNS - 1 - x) = is_on(lane, y, x)
            report "LED " & to_string(x) & " of lane " & to_string(lane) & " is wrong";
        end loop;
      end loop;
      oe_n <= '1' when GHOSTS = 0 else '0';
    end loop;
    wait for 100 ns;
    std.env.finish;
  end process;
end architecture;
