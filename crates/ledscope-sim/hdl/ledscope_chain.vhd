-- ledscope_chain and ledscope_panel: LED drivers, played and judged by ledscope's golden model. VHDL-93 or later.
--
-- SDO and the outputs follow the pins with the part's maximum delays. The simulation must run on GHDL, under
-- `ledscope sim` or `ledscope attach`, with the glue of ledscope_ghdl.c as libledscope.so on LD_LIBRARY_PATH.

library ieee;
use ieee.std_logic_1164.all;

-- The functions of ledscope_ghdl.c, and what the entities share.
package ledscope_glue is
  constant DEFAULT_WIDTH : integer := 16;

  -- CLK, LE, OE, each lane's SDI, each lane's SDO, the row lines.
  subtype pin_levels is std_logic_vector(0 to 63);
  -- Padded with NUL.
  subtype c_string is string(1 to 2048);
  subtype word is std_logic_vector(31 downto 0);
  type driven_port is (OUT_PORT, SDO_PORT);

  function lane_length(bits, chips, width : integer) return integer;
  function at_least_one(count : integer) return integer;
  function to_c_string(text : string) return c_string;

  -- Returns the chain's number.
  impure function open_chain(
    path, part : c_string; chips, bits, width, lanes, row_lines, vdd_mv : integer; picosecond : time
  ) return integer;
  attribute foreign of open_chain : function is "VHPIDIRECT libledscope.so ledscope_open";

  -- Takes the pins at the end of a time step, and when CLK and LE last changed. Tells whether a port has an update.
  impure function take_step(chain : integer; step_time : time; pins : pin_levels; clk_age, le_age : time) return boolean;
  attribute foreign of take_step : function is "VHPIDIRECT libledscope.so ledscope_step";

  -- Takes a port's next update, and returns the time until it is due; 0 if there is none.
  impure function take_update(chain : integer; driven : driven_port) return time;
  attribute foreign of take_update : function is "VHPIDIRECT libledscope.so ledscope_take_update";

  -- SDO after the update that was taken last.
  procedure read_sdo(chain : integer; value : out word);
  attribute foreign of read_sdo : procedure is "VHPIDIRECT libledscope.so ledscope_read_sdo";

  -- A word of the outputs, after the earliest update that was taken. Reading the last word removes that update.
  procedure read_outputs(chain, index : integer; value : out word);
  attribute foreign of read_outputs : procedure is "VHPIDIRECT libledscope.so ledscope_read_outputs";
end package;

package body ledscope_glue is
  function lane_length(bits, chips, width : integer) return integer is
  begin
    if bits /= 0 then
      return bits;
    end if;
    return chips * width;
  end function;

  function at_least_one(count : integer) return integer is
  begin
    if count < 1 then
      return 1;
    end if;
    return count;
  end function;

  function to_c_string(text : string) return c_string is
    variable padded : c_string := (others => NUL);
  begin
    padded(1 to text'length) := text;
    return padded;
  end function;

  -- GHDL calls the C functions in place of these bodies.

  impure function open_chain(
    path, part : c_string; chips, bits, width, lanes, row_lines, vdd_mv : integer; picosecond : time
  ) return integer is
  begin
    report "ledscope_chain needs GHDL" severity failure;
    return 0;
  end function;

  impure function take_step(chain : integer; step_time : time; pins : pin_levels; clk_age, le_age : time) return boolean is
  begin
    return false;
  end function;

  impure function take_update(chain : integer; driven : driven_port) return time is
  begin
    return 0 ps;
  end function;

  procedure read_sdo(chain : integer; value : out word) is
  begin
  end procedure;

  procedure read_outputs(chain, index : integer; value : out word) is
  begin
  end procedure;
end package body;


library ieee;
use ieee.std_logic_1164.all;
use work.ledscope_glue.all;

-- Calls the glue for the two entities below. It is not for use by itself.
entity ledscope_core is
  generic (
    PATH, PART                                   : string;
    CHIPS, BITS, WIDTH, LANES, ROW_LINES, VDD_MV : integer
  );
  port (
    clk_i : in  std_logic;
    sdi_i : in  std_logic_vector(LANES - 1 downto 0);
    le_i  : in  std_logic;
    oe_ni : in  std_logic;
    row_i : in  std_logic_vector(at_least_one(ROW_LINES) - 1 downto 0) := (others => '0');
    sdo_o : out std_logic_vector(LANES - 1 downto 0)                   := (others => 'X');
    out_o : out std_logic_vector(LANES * lane_length(BITS, CHIPS, WIDTH) - 1 downto 0) := (others => '0')
  );
end entity;

architecture live of ledscope_core is
  constant WORDS     : integer := (out_o'length + 31) / 32;
  constant FIRST_SDI : integer := 3;
  constant FIRST_ROW : integer := FIRST_SDI + 2 * LANES;
  constant NOT_OPEN  : integer := -1;

  signal chain : integer := NOT_OPEN;
  -- Changes when an update of the outputs is due. A delay on each of their bits would slow every cycle of GHDL.
  signal out_due : time := 0 ps;
begin
  chain <= open_chain(to_c_string(PATH), to_c_string(PART), CHIPS, BITS, WIDTH, LANES, ROW_LINES, VDD_MV, 1 ps);

  -- Postponed, so that it runs once at the end of a time step, when each pin's last value stands.
  play : postponed process (chain, clk_i, le_i, oe_ni, sdi_i, row_i)
    variable pins     : pin_levels;
    variable delay    : time;
    variable sdo_word : word;
  begin
    pins(0) := clk_i;
    pins(1) := le_i;
    pins(2) := oe_ni;
    for lane in 0 to LANES - 1 loop
      pins(FIRST_SDI + lane) := sdi_i(lane);
    end loop;
    for line in 0 to ROW_LINES - 1 loop
      pins(FIRST_ROW + line) := row_i(line);
    end loop;

    if chain /= NOT_OPEN and take_step(chain, now, pins, clk_i'last_event, le_i'last_event) then
      loop
        delay := take_update(chain, SDO_PORT);
        exit when delay = 0 ps;
        read_sdo(chain, sdo_word);
        sdo_o <= transport sdo_word(sdo_o'range) after delay;
      end loop;
      loop
        delay := take_update(chain, OUT_PORT);
        exit when delay = 0 ps;
        out_due <= transport now + delay after delay;
      end loop;
    end if;
  end process;

  show : process (out_due)
    variable out_words : std_logic_vector(32 * WORDS - 1 downto 0);
  begin
    if out_due'event then
      for index in 0 to WORDS - 1 loop
        read_outputs(chain, index, out_words(32 * index + 31 downto 32 * index));
      end loop;
      out_o <= out_words(out_o'range);
    end if;
  end process;
end architecture;


library ieee;
use ieee.std_logic_1164.all;
use work.ledscope_glue.all;

-- A chain of LED drivers.
entity ledscope_chain is
  generic (
    CHIPS  : integer := 1;
    WIDTH  : integer := DEFAULT_WIDTH;  -- outputs of one chip
    PART   : string  := "";             -- empty: --part
    VDD_MV : integer := 0;              -- 0: --vdd
    BITS   : integer := 0               -- the chain's length, if it is not CHIPS * WIDTH
  );
  port (
    clk_i : in  std_logic;
    sdi_i : in  std_logic;
    le_i  : in  std_logic := 'Z';
    oe_ni : in  std_logic := 'Z';
    sdo_o : out std_logic;
    -- '1' = lit; bit 0 is OUT0 of the chip next to the controller
    out_o : out std_logic_vector(lane_length(BITS, CHIPS, WIDTH) - 1 downto 0)
  );
end entity;

architecture live of ledscope_chain is
begin
  core : entity work.ledscope_core
    generic map (
      PATH      => ledscope_chain'path_name,
      PART      => PART,
      CHIPS     => CHIPS,
      BITS      => BITS,
      WIDTH     => WIDTH,
      LANES     => 1,
      ROW_LINES => 0,
      VDD_MV    => VDD_MV
    )
    port map (
      clk_i    => clk_i,
      sdi_i(0) => sdi_i,
      le_i     => le_i,
      oe_ni    => oe_ni,
      sdo_o(0) => sdo_o,
      out_o    => out_o
    );
end architecture;


library ieee;
use ieee.std_logic_1164.all;
use work.ledscope_glue.all;

-- Several chains that share CLK, LE and OE. With row lines they are a multiplexed panel.
-- For HUB75, sdi_i is b2 & g2 & r2 & b1 & g1 & r1, and row_i is e & d & c & b & a.
entity ledscope_panel is
  generic (
    LANES     : integer := 6;
    ROW_LINES : integer := 4;              -- 0: no rows; leave row_i open
    CHIPS     : integer := 1;              -- in each lane
    BITS      : integer := 0;              -- a lane's length, if it is not CHIPS * WIDTH
    WIDTH     : integer := DEFAULT_WIDTH;  -- outputs of one chip
    PART      : string  := "";             -- empty: --part
    VDD_MV    : integer := 0               -- 0: --vdd
  );
  port (
    clk_i : in  std_logic;
    sdi_i : in  std_logic_vector(LANES - 1 downto 0);
    le_i  : in  std_logic := 'Z';
    oe_ni : in  std_logic := 'Z';
    row_i : in  std_logic_vector(at_least_one(ROW_LINES) - 1 downto 0) := (others => 'Z');
    sdo_o : out std_logic_vector(LANES - 1 downto 0);
    -- '1' = lit, in the row that row_i selects; lane 0 has the lowest bits
    out_o : out std_logic_vector(LANES * lane_length(BITS, CHIPS, WIDTH) - 1 downto 0)
  );
end entity;

architecture live of ledscope_panel is
begin
  core : entity work.ledscope_core
    generic map (
      PATH      => ledscope_panel'path_name,
      PART      => PART,
      CHIPS     => CHIPS,
      BITS      => BITS,
      WIDTH     => WIDTH,
      LANES     => LANES,
      ROW_LINES => ROW_LINES,
      VDD_MV    => VDD_MV
    )
    port map (
      clk_i => clk_i,
      sdi_i => sdi_i,
      le_i  => le_i,
      oe_ni => oe_ni,
      row_i => row_i,
      sdo_o => sdo_o,
      out_o => out_o
    );
end architecture;
