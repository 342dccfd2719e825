/* ledscope_chain and ledscope_panel for Icarus Verilog: a VPI module. Build it with `iverilog-vpi ledscope.c`. */
#include <vpi_user.h>

#include "ledscope_link.h"

/* The arguments of $ledscope_chain that carry pins, in the order of the pins' bits. */
enum { NET_CLK, NET_LE, NET_OE, NET_SDI, NET_SDO, NET_ROW, NETS };

struct chain;

struct net {
  struct chain *chain;
  vpiHandle handle;
  int first_pin;
  uint64_t mask; /* of its pins */
};

struct chain {
  struct ledscope_link link;
  struct net nets[NETS];
  vpiHandle ports[PORTS];
  s_vpi_vecval *vector; /* room for the widest port */
  bool will_wake;
};

/* Time */

/* A tick is the simulation's precision, which ledscope's modules make 1 ps or finer. */
static int64_t ticks_per_ps = 1;

static int64_t ticks_of(const s_vpi_time *time) { return (int64_t)(((uint64_t)time->high << 32) | time->low); }

static s_vpi_time vpi_time(int64_t ticks) {
  s_vpi_time time = {.type = vpiSimTime, .high = (PLI_UINT32)((uint64_t)ticks >> 32), .low = (PLI_UINT32)ticks};
  return time;
}

static int64_t now_ticks(void) {
  s_vpi_time time = vpi_time(0);
  vpi_get_time(NULL, &time);
  return ticks_of(&time);
}

static void learn_precision(void) {
  ticks_per_ps = 1;
  for (int exponent = vpi_get(vpiTimePrecision, NULL); exponent < -12; exponent++) ticks_per_ps *= 10;
}

/* From ledscope to the simulator */

/* The chain's vector, filled with `count` words. In VPI, x has both bits set. */
static s_vpi_value vector_value(const struct chain *chain, const struct word *words, size_t count) {
  for (size_t at = 0; at < count; at++) {
    chain->vector[at].aval = (PLI_INT32)(words[at].ones | words[at].unknown);
    chain->vector[at].bval = (PLI_INT32)words[at].unknown;
  }
  s_vpi_value value = {.format = vpiVectorVal, .value.vector = chain->vector};
  return value;
}

static void schedule_updates(struct chain *chain, enum port port, int64_t now) {
  const struct update *update;
  while ((update = link_next_update(&chain->link, port))) {
    const int64_t ahead = update->due * ticks_per_ps - now;
    s_vpi_time delay = vpi_time(ahead > 0 ? ahead : 0);
    s_vpi_value value = vector_value(chain, update->words, chain->link.updates[port].words);
    vpi_put_value(chain->ports[port], &value, &delay, vpiPureTransportDelay);
    link_drop_update(&chain->link, port);
  }
}

static PLI_INT32 on_wake(p_cb_data data);

/* Passes on what closed steps have brought, and comes back in a picosecond if the open one cannot wait. */
static void follow_link(struct chain *chain, int64_t now) {
  schedule_updates(chain, PORT_SDO, now);
  schedule_updates(chain, PORT_OUT, now);
  if (chain->will_wake || !link_is_urgent(&chain->link)) return;
  s_vpi_time delay = vpi_time(ticks_per_ps);
  s_cb_data wake = {.reason = cbAfterDelay, .cb_rtn = on_wake, .time = &delay, .user_data = (PLI_BYTE8 *)chain};
  vpi_register_cb(&wake);
  chain->will_wake = true;
}

static PLI_INT32 on_wake(p_cb_data data) {
  struct chain *chain = (struct chain *)data->user_data;
  const int64_t now = now_ticks();
  chain->will_wake = false;
  link_settle(&chain->link, now / ticks_per_ps);
  follow_link(chain, now);
  return 0;
}

/* From the simulator to ledscope */

/* `value` is a scalar, or a vector of up to 32 bits. */
static void set_net(const struct net *net, int64_t now, const s_vpi_value *value) {
  uint64_t high, unknown;
  if (value->format == vpiScalarVal) {
    high = value->value.scalar == vpi1 || value->value.scalar == vpiZ;
    unknown = value->value.scalar != vpi0 && value->value.scalar != vpi1;
  } else {
    high = (uint32_t)(value->value.vector->aval ^ value->value.vector->bval);
    unknown = (uint32_t)value->value.vector->bval;
  }
  struct pins pins = net->chain->link.open.pins;
  pins.high = (pins.high & ~net->mask) | ((high << net->first_pin) & net->mask);
  pins.unknown = (pins.unknown & ~net->mask) | ((unknown << net->first_pin) & net->mask);
  link_set_pins(&net->chain->link, now / ticks_per_ps, pins);
  follow_link(net->chain, now);
}

static s_vpi_value value_of(vpiHandle object, PLI_INT32 format) {
  s_vpi_value value = {.format = format};
  vpi_get_value(object, &value);
  return value;
}

static PLI_INT32 on_scalar_change(p_cb_data data) {
  set_net((const struct net *)data->user_data, ticks_of(data->time), data->value);
  return 0;
}

static PLI_INT32 on_vector_change(p_cb_data data) {
  const s_vpi_value value = value_of(data->obj, vpiVectorVal);
  set_net((const struct net *)data->user_data, ticks_of(data->time), &value);
  return 0;
}

static void follow_net(struct net *net, int width) {
  const s_vpi_value first = value_of(net->handle, vpiVectorVal);
  set_net(net, now_ticks(), &first);

  /* Icarus hands a scalar to the callback, which is quicker than asking for it. */
  s_vpi_time time = vpi_time(0);
  s_vpi_value value = {.format = width == 1 ? vpiScalarVal : vpiSuppressVal};
  s_cb_data change = {.reason = cbValueChange, .obj = net->handle, .time = &time, .value = &value};
  change.cb_rtn = width == 1 ? on_scalar_change : on_vector_change;
  change.user_data = (PLI_BYTE8 *)net;
  vpi_register_cb(&change);
}

/* The end. VPI does not tell $finish from a lack of events, so this module takes $finish over. */

#ifdef LEDSCOPE_WATCH
static bool expects_finish = true;
#else
/* In a user's own build something else may end the run, as cocotb does. */
static bool expects_finish = false;
#endif
static bool has_finished = false;

static PLI_INT32 on_finish_compiled(PLI_BYTE8 *unused) {
  (void)unused;
  expects_finish = true;
  return 0;
}

static PLI_INT32 on_finish_called(PLI_BYTE8 *unused) {
  (void)unused;
  has_finished = true;
  vpi_control(vpiFinish, 0);
  return 0;
}

bool ledscope_is_unfinished(void) { return expects_finish && !has_finished; }

static PLI_INT32 on_end(p_cb_data data) {
  struct chain *chain = (struct chain *)data->user_data;
  link_close(&chain->link, now_ticks() / ticks_per_ps, ledscope_is_unfinished());
  return 0;
}

/* $ledscope_chain */

static int next_integer(vpiHandle arguments) { return value_of(vpi_scan(arguments), vpiIntVal).value.integer; }

/* The instance is the parent of the ledscope_core that makes the call. */
static struct parameters open_link(struct chain *chain, vpiHandle call, vpiHandle arguments) {
  char part[2048];
  struct parameters given = {.part = part};
  given.chips = next_integer(arguments);
  given.bits = next_integer(arguments);
  given.width = next_integer(arguments);
  given.lanes = next_integer(arguments);
  given.row_lines = next_integer(arguments);
  given.vdd_mv = next_integer(arguments);
  snprintf(part, sizeof part, "%s", value_of(vpi_scan(arguments), vpiStringVal).value.str);
  vpiHandle instance = vpi_handle(vpiScope, vpi_handle(vpiScope, call));
  link_open(&chain->link, vpi_get_str(vpiFullName, instance), given);
  given.part = NULL;
  return given;
}

static PLI_INT32 start_chain(PLI_BYTE8 *unused) {
  (void)unused;
  vpiHandle call = vpi_handle(vpiSysTfCall, NULL);
  vpiHandle arguments = vpi_iterate(vpiArgument, call);
  struct chain *chain = (struct chain *)link_allocate(sizeof *chain);
  const struct parameters given = open_link(chain, call, arguments);
  const size_t output_words = chain->link.updates[PORT_OUT].words;
  chain->vector = (s_vpi_vecval *)link_allocate(output_words * sizeof *chain->vector);
  learn_precision();

  for (int at = 0; at < NETS; at++) chain->nets[at].handle = vpi_scan(arguments);
  chain->ports[PORT_SDO] = chain->nets[NET_SDO].handle;
  chain->ports[PORT_OUT] = vpi_scan(arguments);
  s_vpi_value faults = vector_value(chain, chain->link.faults, output_words);
  vpi_put_value(vpi_scan(arguments), &faults, NULL, vpiNoDelay);
  vpi_free_object(arguments);

  const int widths[NETS] = {1, 1, 1, given.lanes, given.lanes, given.row_lines};
  int first_pin = 0;
  for (int at = 0; at < NETS && widths[at] > 0; at++) {
    struct net *net = &chain->nets[at];
    net->chain = chain;
    net->first_pin = first_pin;
    net->mask = (((uint64_t)1 << widths[at]) - 1) << first_pin;
    follow_net(net, widths[at]);
    first_pin += widths[at];
  }
  s_cb_data end = {.reason = cbEndOfSimulation, .cb_rtn = on_end, .user_data = (PLI_BYTE8 *)chain};
  vpi_register_cb(&end);
  return 0;
}

static void register_tasks(void) {
  s_vpi_systf_data chain = {.type = vpiSysTask, .tfname = "$ledscope_chain", .calltf = start_chain};
  vpi_register_systf(&chain);
  s_vpi_systf_data finish = {.type = vpiSysTask, .tfname = "$finish", .calltf = on_finish_called};
  finish.compiletf = on_finish_compiled;
  vpi_register_systf(&finish);
}

#ifdef LEDSCOPE_WATCH
void ledscope_register_watch(void);
void (*vlog_startup_routines[])(void) = {register_tasks, ledscope_register_watch, NULL};
#else
void (*vlog_startup_routines[])(void) = {register_tasks, NULL};
#endif
