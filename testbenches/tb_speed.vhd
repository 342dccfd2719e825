-- Many clocks into a chain of two chips, reading SDO back, for `make bench`.
library ieee;
use ieee.std_logic_1164.all;

entity tb_speed is
  generic (
    FRAMES : integer := 31250;
    PLAIN  : boolean := false  -- a plain shift register and latch answer instead of the model
  );
end entity;

architecture test of tb_speed is
  signal clk  : std_logic := '0';
  signal sdi  : std_logic := '0';
  signal le   : std_logic := '0';
  signal oe_n : std_logic := '1';
  signal sdo  : std_logic;
  signal lit  : std_logic_vector(31 downto 0);
begin
  chips : if PLAIN generate
    signal shifted : std_logic_vector(31 downto 0);
    signal latched : std_logic_vector(31 downto 0);
  begin
    shifted <= shifted(30 downto 0) & sdi when rising_edge(clk);
    latched <= shifted when le = '1';
    sdo     <= shifted(31) after 38 ns;
    lit     <= latched when oe_n = '0' else (others => '0');
  else generate
    leds : entity work.ledscope_chain
      generic map (CHIPS => 2)
      port map (clk_i => clk, sdi_i => sdi, le_i => le, oe_ni => oe_n, sdo_o => sdo, out_o => lit);
  end generate;

  drive : process
    variable frame        : std_logic_vector(31 downto 0) := x"12345678";
    variable before_frame : std_logic_vector(31 downto 0);
    variable echo         : std_logic_vector(31 downto 0);
  begin
    for number in 0 to FRAMES - 1 loop
      before_frame := frame;
      frame        := frame(30 downto 0) & (frame(31) xor frame(21) xor frame(1) xor frame(0));
      for at in 31 downto 0 loop
        sdi <= frame(at);
        wait for 50 ns;
        clk      <= '1';
        echo(at) := sdo;
        wait for 50 ns;
        clk <= '0';
      end loop;
      le <= '1';
      wait for 50 ns;
      le   <= '0';
      oe_n <= '0';
      wait for 200 ns;
      assert lit = frame and (number = 0 or echo = before_frame) report "a frame came back wrong" severity failure;
      oe_n <= '1';
    end loop;
    wait for 100 ns;
    std.env.finish;
  end process;
end architecture;
