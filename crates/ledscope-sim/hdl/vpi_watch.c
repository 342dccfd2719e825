/* Watches a testbench that has no ledscope_chain, for `ledscope sim` on Icarus and on GHDL.
 *
 * It sends the design's signals to ledscope as a VCD. Once ledscope has found the pins it says which signals it still
 * wants, and the others cost nothing from then on. src/live/watch.rs is the other end, and describes the messages. */
#include <inttypes.h>
#include <stdarg.h>
#include <vpi_user.h>

#include "ledscope_link.h"

enum {
  REMARK = 0,      /* starts a line that is no part of the VCD */
  MAX_WIDTH = 256, /* a wider vector is data, not pins */
  FLUSH_BYTES = 16 << 10,
  MAX_LINE_BYTES = 4 << 10,
};

/* Types of object that not every vpi_user.h names. */
enum { GENERATE_SCOPE = 134, BIT_VARIABLE = 620 };

#ifndef LEDSCOPE_GHDL
bool ledscope_is_unfinished(void); /* in ledscope.c */
#endif

struct signal {
  struct signal *next;
  vpiHandle handle;
  vpiHandle callback;
  size_t number; /* its place in the header */
  int width;
  char id[8]; /* in the VCD */
  size_t id_length;

  /* For a single bit: its level, and the time of its last edge. A second edge at that time ends a pulse. */
  char level;
  int64_t edge_time;
  int64_t pulse_time;
};

static struct {
  int socket;
  bool is_watching;
  bool has_narrowed;
  struct signal *signals; /* in the order of the VCD's header */
  struct signal **end_of_signals;
  size_t signal_count;
  int64_t time; /* the last one that was written */
  size_t buffered;
  char buffer[FLUSH_BYTES + MAX_LINE_BYTES];
} watch;

/* Writing */

static void flush(void) {
  link_send(watch.socket, watch.buffer, watch.buffered);
  watch.buffered = 0;
}

__attribute__((format(printf, 1, 2))) static void print(const char *format, ...) {
  va_list arguments;
  va_start(arguments, format);
  watch.buffered += (size_t)vsnprintf(watch.buffer + watch.buffered, MAX_LINE_BYTES, format, arguments);
  va_end(arguments);
  if (watch.buffered >= FLUSH_BYTES) flush();
}

static void append(const char *text, size_t length) {
  memcpy(watch.buffer + watch.buffered, text, length);
  watch.buffered += length;
}

/* Without printf, which would take longer than the rest of a change. */
static void append_time(int64_t time) {
  char line[24];
  char *start = line + sizeof line;
  *--start = '\n';
  for (int64_t rest = time; rest > 0; rest /= 10) *--start = (char)('0' + rest % 10);
  *--start = '#';
  append(start, (size_t)(line + sizeof line - start));
}

static void append_value(const struct signal *signal, const char *digits) {
  if (signal->width == 1) {
    append(digits, 1);
  } else {
    append("b", 1);
    append(digits, strnlen(digits, MAX_WIDTH));
    append(" ", 1);
  }
  append(signal->id, signal->id_length);
  append("\n", 1);
}

/* Following the signals */

static int64_t now_ticks(void) {
  s_vpi_time time = {.type = vpiSimTime};
  vpi_get_time(NULL, &time);
  return (int64_t)(((uint64_t)time.high << 32) | time.low);
}

static const char *digits_of(const struct signal *signal) {
  s_vpi_value value = {.format = vpiBinStrVal};
  vpi_get_value(signal->handle, &value);
  return value.value.str ? value.value.str : "x";
}

/* The precision is 1 ps or finer. */
static int64_t ticks_per_ps(void) {
  int64_t ticks = 1;
  for (int exponent = vpi_get(vpiTimePrecision, NULL); exponent < -12; exponent++) ticks *= 10;
  return ticks;
}

static void call_back(PLI_INT32 reason, int64_t delay, PLI_INT32 (*routine)(p_cb_data)) {
  s_vpi_time time = {.type = vpiSimTime, .high = (PLI_UINT32)((uint64_t)delay >> 32), .low = (PLI_UINT32)delay};
  s_cb_data callback = {.reason = reason, .cb_rtn = routine, .time = &time};
  vpi_register_cb(&callback);
}

static void look_for_pulse(struct signal *signal, char level, int64_t now) {
  const bool is_edge = (signal->level == '0' && level == '1') || (signal->level == '1' && level == '0');
  signal->level = level;
  if (!is_edge) return;
  if (signal->edge_time == now && signal->pulse_time != now) {
    print("%cpulse %zu %" PRId64 "\n", REMARK, signal->number, now / ticks_per_ps());
    signal->pulse_time = now;
  }
  signal->edge_time = now;
}

/* ledscope's reply is a byte for each signal, which is 0 if it is no pin. */
static PLI_INT32 narrow(p_cb_data unused) {
  (void)unused;
  for (struct signal *signal = watch.signals; signal; signal = signal->next) {
    char is_wanted;
    link_receive(watch.socket, &is_wanted, 1);
    if (!is_wanted) vpi_remove_cb(signal->callback);
  }
  return 0;
}

/* A callback cannot be removed from inside one of its kind. */
static void narrow_if_told(void) {
  char first;
  if (watch.has_narrowed || recv(watch.socket, &first, 1, MSG_PEEK | MSG_DONTWAIT) != 1) return;
  watch.has_narrowed = true;
  call_back(cbNextSimTime, 0, narrow);
}

static PLI_INT32 on_change(p_cb_data data) {
  struct signal *signal = (struct signal *)data->user_data;
  const int64_t now = now_ticks();
  if (now != watch.time) append_time(now);
  watch.time = now;
  const char *digits = digits_of(signal);
  append_value(signal, digits);
  if (signal->width == 1) look_for_pulse(signal, digits[0], now);
  if (watch.buffered >= FLUSH_BYTES) {
    flush();
    narrow_if_told();
  }
  return 0;
}

static void follow(struct signal *signal) {
  const char *digits = digits_of(signal);
  signal->level = digits[0];
  append_value(signal, digits);
  if (watch.buffered >= FLUSH_BYTES) flush();

  /* GHDL keeps these pointers. */
  static s_vpi_time no_time = {.type = vpiSuppressTime};
  static s_vpi_value no_value = {.format = vpiSuppressVal};
  s_cb_data change = {.reason = cbValueChange, .cb_rtn = on_change, .obj = signal->handle};
  change.time = &no_time;
  change.value = &no_value;
  change.user_data = (PLI_BYTE8 *)signal;
  signal->callback = vpi_register_cb(&change);
}

/* The header */

/* A VCD's names end at a blank, which an escaped name may have. */
static void print_name(vpiHandle object) {
  const size_t start = watch.buffered;
  const char *name = vpi_get_str(vpiName, object);
  append(name, strnlen(name, MAX_LINE_BYTES / 2));
  for (size_t at = start; at < watch.buffered; at++) {
    if (watch.buffer[at] == ' ') watch.buffer[at] = '_';
  }
}

static int bound_of(vpiHandle vector, PLI_INT32 side, int otherwise) {
  vpiHandle bound = vpi_handle(side, vector);
  if (!bound) return otherwise;
  s_vpi_value value = {.format = vpiIntVal};
  vpi_get_value(bound, &value);
  return value.value.integer;
}

static void declare(vpiHandle handle) {
  const int type = vpi_get(vpiType, handle);
  if (type != vpiNet && type != vpiReg && type != BIT_VARIABLE) return;
  const int width = vpi_get(vpiSize, handle);
  if (width < 1 || width > MAX_WIDTH) return;

  struct signal *signal = (struct signal *)link_allocate(sizeof *signal);
  signal->handle = handle;
  signal->width = width;
  signal->number = watch.signal_count++;
  size_t number = signal->number;
  do {
    signal->id[signal->id_length++] = (char)('%' + number % 90);
    number /= 90;
  } while (number > 0);
  *watch.end_of_signals = signal;
  watch.end_of_signals = &signal->next;

  print("$var wire %d %s ", width, signal->id);
  print_name(handle);
  if (width > 1) {
    const int left = bound_of(handle, vpiLeftRange, width - 1);
    const int right = bound_of(handle, vpiRightRange, 0);
    if (abs(left - right) + 1 == width) print(" [%d:%d]", left, right);
  }
  print(" $end\n");
}

static void for_each(PLI_INT32 kind, vpiHandle scope, void (*visit)(vpiHandle)) {
  vpiHandle iterator = vpi_iterate(kind, scope);
  vpiHandle item;
  while (iterator && (item = vpi_scan(iterator))) visit(item);
}

/* Tasks, functions and named blocks have no pins. */
static void declare_scope(vpiHandle scope) {
  const int type = vpi_get(vpiType, scope);
  if (type != vpiModule && type != GENERATE_SCOPE) return;
  if (strcmp(vpi_get_str(vpiName, scope), "ledscope_control") == 0) return;
  print("$scope module ");
  print_name(scope);
  print(" $end\n");
  for_each(vpiNet, scope, declare);
#ifndef LEDSCOPE_GHDL
  for_each(vpiReg, scope, declare);
  for_each(vpiVariables, scope, declare);
#endif
  for_each(vpiInternalScope, scope, declare_scope);
  print("$upscope $end\n");
}

static void print_header(void) {
  static const char *const MULTIPLES[] = {"1", "10", "100"};
  static const char *const UNITS[] = {"fs", "ps", "ns", "us", "ms", "s"};
  const int above_femtoseconds = vpi_get(vpiTimePrecision, NULL) + 15;
  print("$timescale %s %s $end\n", MULTIPLES[above_femtoseconds % 3], UNITS[above_femtoseconds / 3]);
  watch.end_of_signals = &watch.signals;
  for_each(vpiModule, NULL, declare_scope);
  print("$enddefinitions $end\n#0\n");
}

/* The start and the end */

/* Each ledscope_chain must have opened its link, so that ledscope knows whether there is one. */
static PLI_INT32 start_watching(p_cb_data unused) {
  (void)unused;
  watch.socket = link_connect(LINK_VERSION "\twatch\tvpi\n");
  link_receive(watch.socket, &watch.is_watching, 1);
  if (!watch.is_watching) return 0;
  print_header();
  for (struct signal *signal = watch.signals; signal; signal = signal->next) follow(signal);
  flush();
  return 0;
}

#ifdef LEDSCOPE_GHDL
static PLI_INT32 do_nothing(p_cb_data unused) {
  (void)unused;
  return 0;
}

static PLI_INT32 on_start(p_cb_data unused) {
  (void)unused;
  /* Each process has run once by then. With cbReadOnlySynch, GHDL 2 would move the next events to this time. */
  call_back(cbNextSimTime, 0, start_watching);
  /* GHDL stops at the last event before --stop-time, so there must be one at that time. */
  const char *stop_after = getenv("LEDSCOPE_STOP_AFTER_PS");
  if (stop_after) call_back(cbAfterDelay, atoll(stop_after) * ticks_per_ps(), do_nothing);
  return 0;
}
#else
static PLI_INT32 on_start(p_cb_data unused) {
  (void)unused;
  call_back(cbReadOnlySynch, 0, start_watching);
  return 0;
}
#endif

static PLI_INT32 on_end(p_cb_data unused) {
  (void)unused;
  if (!watch.is_watching) return 0;
  /* GHDL goes to the end of time when it runs out of events. */
  const int64_t now = now_ticks();
  if (now > watch.time && now != INT64_MAX) append_time(now);
#ifndef LEDSCOPE_GHDL
  if (ledscope_is_unfinished()) print("%cunfinished\n", REMARK);
#endif
  flush();
  shutdown(watch.socket, SHUT_WR);
  return 0;
}

void ledscope_register_watch(void) {
  call_back(cbStartOfSimulation, 0, on_start);
  call_back(cbEndOfSimulation, 0, on_end);
}

#ifdef LEDSCOPE_GHDL
void (*vlog_startup_routines[])(void) = {ledscope_register_watch, NULL};
#endif
