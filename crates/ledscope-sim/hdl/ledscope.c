/* ledscope_chain for Icarus Verilog: a VPI module. Build it with `iverilog-vpi ledscope.c`. */
#include <vpi_user.h>

#include "ledscope_link.h"

struct chain;

struct pin {
  struct chain *chain;
  uint32_t mask;
};

struct chain {
  struct ledscope_link link; /* first, so that a pointer to it is one to the chain */
  struct pin pins[PINS];
  vpiHandle sdo, out;
  s_vpi_vecval *vector;
  int wakes;
};

static int64_t ticks_per_ps = 1;

static int64_t ticks(const s_vpi_time *time) { return (int64_t)((uint64_t)time->high << 32 | time->low); }

static s_vpi_time sim_time(int64_t count) {
  s_vpi_time time = {vpiSimTime, (PLI_UINT32)((uint64_t)count >> 32), (PLI_UINT32)count, 0};
  return time;
}

static int64_t now_ticks(void) {
  s_vpi_time time = sim_time(0);
  vpi_get_time(NULL, &time);
  return ticks(&time);
}

static void link_schedule(struct ledscope_link *link, int is_sdo, int64_t due, const uint32_t *pairs) {
  const struct chain *chain = (const struct chain *)link;
  const int64_t ahead = due * ticks_per_ps - now_ticks();
  s_vpi_time delay = sim_time(ahead > 0 ? ahead : 0);
  s_vpi_value value;
  if (is_sdo) {
    value.format = vpiScalarVal;
    value.value.scalar = pairs[1] ? vpiX : pairs[0] ? vpi1 : vpi0;
  } else {
    for (size_t word = 0; word < link->words; word++) {
      chain->vector[word].aval = (PLI_INT32)(pairs[2 * word] | pairs[2 * word + 1]);
      chain->vector[word].bval = (PLI_INT32)pairs[2 * word + 1];
    }
    value.format = vpiVectorVal;
    value.value.vector = chain->vector;
  }
  vpi_put_value(is_sdo ? chain->sdo : chain->out, &value, &delay, vpiPureTransportDelay);
}

static void call_back(PLI_INT32 reason, PLI_INT32 (*routine)(p_cb_data), vpiHandle object, int64_t delay, void *data) {
  s_vpi_time time = sim_time(delay);
  s_vpi_value value = {vpiScalarVal, {0}};
  s_cb_data callback = {reason, routine, object, &time, object ? &value : NULL, 0, (PLI_BYTE8 *)data};
  vpi_register_cb(&callback);
}

static PLI_INT32 on_wake(p_cb_data data);

static void wake_if_urgent(struct chain *chain) {
  if (!chain->wakes && link_is_urgent(&chain->link)) {
    chain->wakes = 1;
    call_back(cbAfterDelay, on_wake, NULL, ticks_per_ps, chain);
  }
}

static PLI_INT32 on_wake(p_cb_data data) {
  struct chain *chain = (struct chain *)data->user_data;
  chain->wakes = 0;
  link_settle(&chain->link, now_ticks() / ticks_per_ps);
  wake_if_urgent(chain);
  return 0;
}

static void set_pin(const struct pin *pin, int64_t now, PLI_INT32 scalar) {
  const uint32_t high = scalar == vpi1 || scalar == vpiZ ? pin->mask : 0;
  const uint32_t unknown = scalar != vpi0 && scalar != vpi1 ? pin->mask << UNKNOWN : 0;
  struct ledscope_link *link = &pin->chain->link;
  link_set_pins(link, now / ticks_per_ps, (link->pins & ~(pin->mask | pin->mask << UNKNOWN)) | high | unknown);
  wake_if_urgent(pin->chain);
}

static PLI_INT32 on_change(p_cb_data data) {
  set_pin((const struct pin *)data->user_data, ticks(data->time), data->value->value.scalar);
  return 0;
}

static PLI_INT32 on_end(p_cb_data data) {
  link_close((struct ledscope_link *)data->user_data, now_ticks() / ticks_per_ps);
  return 0;
}

static s_vpi_value value_of(vpiHandle object, PLI_INT32 format) {
  s_vpi_value value = {format, {0}};
  vpi_get_value(object, &value);
  return value;
}

static PLI_INT32 start(PLI_BYTE8 *unused) {
  vpiHandle call = vpi_handle(vpiSysTfCall, NULL), arguments = vpi_iterate(vpiArgument, call);
  struct chain *chain = (struct chain *)calloc(1, sizeof *chain);
  char part[2048];
  (void)unused;
  if (!chain) link_fail("out of memory");
  const int chips = value_of(vpi_scan(arguments), vpiIntVal).value.integer;
  const int width = value_of(vpi_scan(arguments), vpiIntVal).value.integer;
  snprintf(part, sizeof part, "%s", value_of(vpi_scan(arguments), vpiStringVal).value.str);
  const int vdd_mv = value_of(vpi_scan(arguments), vpiIntVal).value.integer;
  link_open(&chain->link, vpi_get_str(vpiFullName, vpi_handle(vpiScope, call)), chips, width, part, vdd_mv);
  chain->vector = (s_vpi_vecval *)calloc(chain->link.words, sizeof *chain->vector);
  if (!chain->vector) link_fail("out of memory");
  ticks_per_ps = 1;
  for (int precision = vpi_get(vpiTimePrecision, NULL); precision < -12; precision++) ticks_per_ps *= 10;
  for (int at = 0; at < PINS; at++) {
    chain->sdo = vpi_scan(arguments); /* the last pin */
    chain->pins[at].chain = chain;
    chain->pins[at].mask = 1u << at;
    set_pin(&chain->pins[at], now_ticks(), value_of(chain->sdo, vpiScalarVal).value.scalar);
    call_back(cbValueChange, on_change, chain->sdo, 0, &chain->pins[at]);
  }
  chain->out = vpi_scan(arguments);
  vpi_free_object(arguments);
  call_back(cbEndOfSimulation, on_end, NULL, 0, chain);
  return 0;
}

static void register_task(void) {
  s_vpi_systf_data task = {vpiSysTask, 0, "$ledscope_chain", start, NULL, NULL, NULL};
  vpi_register_systf(&task);
}

void (*vlog_startup_routines[])(void) = {register_task, NULL};
