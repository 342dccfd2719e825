/* ledscope_chain and ledscope_panel for GHDL: the functions that ledscope_chain.vhd calls through VHPIDIRECT.
 * Build it with `cc -O2 -shared -fPIC -o libledscope.so ledscope_ghdl.c`. */
#include "ledscope_link.h"

/* The values of std_logic, as GHDL numbers them. */
enum { LOGIC_U, LOGIC_X, LOGIC_0, LOGIC_1, LOGIC_Z, LOGIC_W, LOGIC_L, LOGIC_H, LOGIC_DASH, LOGIC_VALUES };

static const bool IS_HIGH[LOGIC_VALUES] = {[LOGIC_1] = true, [LOGIC_H] = true, [LOGIC_Z] = true};
static const bool IS_KNOWN[LOGIC_VALUES] = {[LOGIC_0] = true, [LOGIC_1] = true, [LOGIC_L] = true, [LOGIC_H] = true};

struct chain {
  struct ledscope_link link;
  int64_t now;
  /* CLK and LE as they were at the step before. */
  uint8_t clk;
  uint8_t le;
  /* The updates that VHDL has taken, until their time comes. */
  struct update_queue taken[PORTS];
};

static struct chain **chains;
static int chain_count;
/* VHDL's times come in ticks of the simulation's resolution. */
static int64_t ticks_per_ps;

/* GHDL has VPI's function for the time, even if no VPI module is loaded. Declared here, it needs no header. */
struct vpi_time {
  int32_t type;
  uint32_t high;
  uint32_t low;
  double real;
};
enum { VPI_SIM_TIME = 2 };
void vpi_get_time(void *object, struct vpi_time *time) __attribute__((weak));

/* SDO is a pin like the others for ledscope. It would cost a run of the VHDL process to have GHDL report it. */
static void report_sdo_until(struct chain *chain, int64_t now) {
  struct ledscope_link *link = &chain->link;
  const int first_pin = CONTROL_PINS + link->lanes;
  const uint64_t mask = (((uint64_t)1 << link->lanes) - 1) << first_pin;
  while (chain->taken[PORT_SDO].first && chain->taken[PORT_SDO].first->due <= now) {
    const struct update *update = chain->taken[PORT_SDO].first;
    struct pins pins = link->open.pins;
    pins.high = (pins.high & ~mask) | ((uint64_t)update->words->ones << first_pin);
    pins.unknown = (pins.unknown & ~mask) | ((uint64_t)update->words->unknown << first_pin);
    link_set_pins(link, update->due, pins);
    queue_drop(&chain->taken[PORT_SDO]);
  }
}

/* In picoseconds. Out of events, GHDL goes to the end of time; the chain's last change then stands for the end. */
static int64_t end_time(const struct chain *chain) {
  struct vpi_time time = {.type = VPI_SIM_TIME};
  if (vpi_get_time) vpi_get_time(NULL, &time);
  const int64_t ticks = (int64_t)(((uint64_t)time.high << 32) | time.low);
  if (vpi_get_time && ticks != INT64_MAX) return ticks / ticks_per_ps;

  int64_t end = chain->now / ticks_per_ps;
  for (int port = 0; port < PORTS; port++) {
    if (chain->link.updates[port].last_due > end) end = chain->link.updates[port].last_due;
  }
  return end;
}

/* VHDL has nothing that runs at the end of a simulation. */
static void close_chains(void) {
  for (int number = 0; number < chain_count; number++) {
    const int64_t end = end_time(chains[number]);
    report_sdo_until(chains[number], end);
    link_close(&chains[number]->link, end, false);
  }
}

/* Writes :tb:lanes(1):leds: as Verilog would, tb.lanes[1].leds. */
static void copy_as_verilog(char *name, const char *path) {
  for (const char *at = path + 1; at[0] != '\0' && at[1] != '\0'; at++) {
    *name++ = *at == ':' ? '.' : *at == '(' ? '[' : *at == ')' ? ']' : *at;
  }
  *name = '\0';
}

int ledscope_open(const char *path, const char *part, int chips, int bits, int width, int lanes, int row_lines,
                  int vdd_mv, int64_t picosecond) {
  ticks_per_ps = picosecond;
  char *name = (char *)link_allocate(strlen(path) + 1);
  copy_as_verilog(name, path);
  struct chain *chain = (struct chain *)link_allocate(sizeof *chain);
  link_open(&chain->link, name, (struct parameters){chips, bits, width, lanes, row_lines, vdd_mv, part});
  free(name);
  for (int port = 0; port < PORTS; port++) chain->taken[port].words = chain->link.updates[port].words;

  struct chain **grown = (struct chain **)realloc(chains, (size_t)(chain_count + 1) * sizeof *chains);
  if (!grown) link_fail("out of memory");
  chains = grown;
  chains[chain_count] = chain;
  if (chain_count == 0) atexit(close_chains);
  return chain_count++;
}

/* `pins` with `count` of them, from `first` on, set to their `levels`. */
static struct pins with_levels(struct pins pins, const uint8_t *levels, int first, int count) {
  for (int pin = first; pin < first + count; pin++) {
    const uint64_t bit = (uint64_t)1 << pin;
    pins.high = IS_HIGH[levels[pin]] ? pins.high | bit : pins.high & ~bit;
    pins.unknown = IS_KNOWN[levels[pin]] ? pins.unknown & ~bit : pins.unknown | bit;
  }
  return pins;
}

/* A signal that has had an event in this step, and has the level that it had before, has pulsed. */
static bool has_pulsed(uint8_t before, uint8_t after, int64_t age) { return age == 0 && before == after && IS_KNOWN[after]; }

bool ledscope_step(int number, int64_t now, const uint8_t *levels, int64_t clk_age, int64_t le_age) {
  struct chain *chain = chains[number];
  struct ledscope_link *link = &chain->link;
  chain->now = now;
  report_sdo_until(chain, now / ticks_per_ps);

  const int first_row = CONTROL_PINS + 2 * link->lanes;
  struct pins pins = with_levels(link->open.pins, levels, 0, CONTROL_PINS + link->lanes);
  pins = with_levels(pins, levels, first_row, link->pin_count - first_row);
  link_set_pins(link, now / ticks_per_ps, pins);
  if (has_pulsed(chain->clk, levels[0], clk_age)) link->open.flags |= CLK_PULSED;
  if (has_pulsed(chain->le, levels[1], le_age)) link->open.flags |= LE_PULSED;
  chain->clk = levels[0];
  chain->le = levels[1];
  link_close_step(link);
  return link_next_update(link, PORT_SDO) || link_next_update(link, PORT_OUT);
}

int64_t ledscope_take_update(int number, uint8_t port) {
  struct chain *chain = chains[number];
  const struct update *update = link_next_update(&chain->link, (enum port)port);
  if (!update) return 0;
  const int64_t due = update->due;
  queue_push(&chain->taken[port], due, update->words);
  link_drop_update(&chain->link, (enum port)port);
  return due * ticks_per_ps - chain->now;
}

/* Sets the lowest `bits` of a std_logic_vector(31 downto 0), whose highest bit comes first. */
static void write_levels(uint8_t *levels, struct word word, int bits) {
  for (int bit = 0; bit < bits; bit++) {
    const uint8_t known = (word.ones >> bit) & 1 ? LOGIC_1 : LOGIC_0;
    levels[31 - bit] = (word.unknown >> bit) & 1 ? LOGIC_X : known;
  }
}

void ledscope_read_sdo(int number, uint8_t *levels) {
  const struct chain *chain = chains[number];
  write_levels(levels, chain->taken[PORT_SDO].last->words[0], chain->link.lanes);
}

void ledscope_read_outputs(int number, int index, uint8_t *levels) {
  struct update_queue *taken = &chains[number]->taken[PORT_OUT];
  write_levels(levels, taken->first->words[index], 32);
  if ((size_t)index + 1 == taken->words) queue_drop(taken);
}
