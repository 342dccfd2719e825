/* The simulator's end of the link to ledscope. src/live/link.rs is the other end, and describes the messages.
 *
 * There is no model here. With each answer ledscope says what the next steps will do as long as they are simple, so
 * that most need no round trip.
 *
 * A simulator's glue calls link_open, then link_set_pins at each change. All changes at one time are a step, which
 * link_settle closes once that time has passed. What the chips do in return comes out of link_next_update.
 * Times are in picoseconds. */
#ifndef LEDSCOPE_LINK_H
#define LEDSCOPE_LINK_H

#include <errno.h>
#include <sched.h>
#include <stdbool.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/socket.h>
#include <sys/un.h>
#include <time.h>
#include <unistd.h>

#define LINK_VERSION "2"

/* The socket */

enum { POLLS_BEFORE_SLEEP = 200, SLOW_YIELD_NS = 500000, WAITS_WITHOUT_POLLS = 2000 };

__attribute__((noreturn)) static inline void link_fail(const char *cause) {
  fprintf(stderr, "ledscope_chain: %s\n", cause);
  fflush(NULL);
  _exit(2);
}

/* ledscope has closed the link, and tells the user why. */
__attribute__((noreturn)) static inline void link_give_up(void) {
  fflush(NULL);
  _exit(2);
}

static inline void *link_allocate(size_t size) {
  void *memory = calloc(1, size);
  if (!memory) link_fail("out of memory");
  return memory;
}

static inline void link_send(int socket, const void *data, size_t size) {
  for (size_t sent = 0; sent < size;) {
    const ssize_t count = send(socket, (const char *)data + sent, size - sent, MSG_NOSIGNAL);
    if (count < 0 && errno != EINTR) link_give_up();
    if (count > 0) sent += (size_t)count;
  }
}

static inline bool yield_is_slow(void) {
  struct timespec before, after;
  clock_gettime(CLOCK_MONOTONIC, &before);
  sched_yield();
  clock_gettime(CLOCK_MONOTONIC, &after);
  return (after.tv_sec - before.tv_sec) * 1000000000 + (after.tv_nsec - before.tv_nsec) > SLOW_YIELD_NS;
}

/* An answer takes less time than a sleep and a wake-up, so poll first. But not on a busy machine, where each yield
 * gives a whole time slice away. */
static inline void link_receive(int socket, void *data, size_t size) {
  static int waits_without_polls = 0;
  if (waits_without_polls > 0) waits_without_polls--;
  int polls = 0;
  for (size_t received = 0; received < size;) {
    const int flags = waits_without_polls == 0 && polls++ < POLLS_BEFORE_SLEEP ? MSG_DONTWAIT : 0;
    const ssize_t count = recv(socket, (char *)data + received, size - received, flags);
    if (count > 0) {
      received += (size_t)count;
    } else if (count < 0 && (errno == EINTR || errno == EAGAIN)) {
      if (yield_is_slow()) waits_without_polls = WAITS_WITHOUT_POLLS;
    } else {
      link_give_up();
    }
  }
}

/* Returns a socket on which `hello` has been sent. */
static inline int link_connect(const char *hello) {
  const char *path = getenv("LEDSCOPE_SOCKET");
  if (!path) link_fail("run the simulation with `ledscope sim`, or under `ledscope attach --`");
  struct sockaddr_un address;
  memset(&address, 0, sizeof address);
  address.sun_family = AF_UNIX;
  snprintf(address.sun_path, sizeof address.sun_path, "%s", path);
  const int connected = socket(AF_UNIX, SOCK_STREAM, 0);
  if (connected < 0 || connect(connected, (struct sockaddr *)&address, sizeof address) != 0) {
    link_fail("cannot reach ledscope; there may be more instances than open files are allowed");
  }
  link_send(connected, hello, strlen(hello));
  return connected;
}

/* The messages */

/* A bit for each pin: CLK, LE, OE, each lane's SDI, each lane's SDO, the row lines. z is both high and unknown. */
struct pins {
  uint64_t high;
  uint64_t unknown;
};

enum { PIN_CLK = 1, PIN_LE = 2, PIN_OE = 4, CONTROL_PINS = 3, MAX_PINS = 62 };

enum step_flags {
  CLK_PULSED = PIN_CLK, /* it went and came back within the step */
  LE_PULSED = PIN_LE,
  STEP_ASKS = 4,
  STEP_ENDS = 8,
  ENDS_UNFINISHED = 16, /* with no $finish */
};

struct step {
  int64_t time;
  struct pins pins;
  uint64_t flags;
};

/* 32 bits of SDO or of the outputs. */
struct word {
  uint32_t ones;
  uint32_t unknown;
};

enum level { LEVEL_ZERO, LEVEL_ONE, LEVEL_UNKNOWN, LEVELS };

/* An answer is one of these for each lane, then the shortcuts, two delays, and two values for the outputs. */
struct lane_answer {
  uint64_t forecast_ones; /* bit `forecast_clocks - 1` is SDO after the next clock */
  uint64_t forecast_unknown;
  uint32_t forecast_clocks; /* the same for all lanes */
  uint32_t sdo;             /* an enum level */
};

/* What else the glue may do without asking, until the next answer. */
struct shortcuts {
  /* If it is not 0: OE rising only turns the outputs off, after this delay, and LE does nothing while OE is high. */
  int64_t dark_delay;
  /* The clocks that the forecasts hold for once OE has risen. */
  uint32_t dark_forecast_clocks;
  /* 1 if they reach back to SDI, so that each clock's SDI adds to their end. */
  uint32_t forecasts_are_whole;
};

enum { OUTPUT_CHANGES = 2 };

/* The ports that ledscope drives */

enum port { PORT_OUT, PORT_SDO, PORTS };

/* A value that a port takes at a later time. */
struct update {
  struct update *next;
  int64_t due;
  struct word *words; /* they follow in the same allocation */
};

struct update_queue {
  struct update *first;
  struct update *last;
  size_t words;
  int64_t last_due;
};

static inline void queue_push(struct update_queue *queue, int64_t due, const struct word *words) {
  const size_t size = queue->words * sizeof *words;
  /* A fast edge must not overtake the slow one before it. */
  if (due < queue->last_due) due = queue->last_due;
  queue->last_due = due;
  if (!queue->first || queue->last->due != due) {
    struct update *update = (struct update *)link_allocate(sizeof *update + size);
    update->due = due;
    update->words = (struct word *)(update + 1);
    if (queue->first) {
      queue->last->next = update;
    } else {
      queue->first = update;
    }
    queue->last = update;
  }
  memcpy(queue->last->words, words, size);
}

static inline void queue_drop(struct update_queue *queue) {
  struct update *done = queue->first;
  queue->first = done->next;
  free(done);
}

/* The link */

/* The parameters of ledscope_panel; ledscope_chain has one lane and no row lines. */
struct parameters {
  int chips;
  int bits; /* 0: all of the chips' */
  int width;
  int lanes;
  int row_lines;
  int vdd_mv;
  const char *part;
};

enum { BUFFERED_STEPS = 512 };

struct ledscope_link {
  int socket;
  int lanes;
  int pin_count;
  size_t output_bits;
  int64_t sdo_delay[LEVELS];
  int64_t sdo_waits_for_fall; /* 1 if SDO follows the falling clock */
  struct word *faults; /* like the outputs: the LEDs that a detection will report */
  struct word *dark;   /* like the outputs, and all zero */

  struct step open; /* the step that is still taking changes */
  uint64_t moved;   /* the pins that have had an edge in it */
  struct pins closed;
  size_t buffered;
  struct step buffer[BUFFERED_STEPS];

  struct lane_answer *answer;
  const struct shortcuts *shortcuts; /* in the answer */
  size_t answer_size;
  uint32_t forecast_left;
  struct word last_bits; /* of each lane's register */
  struct word sdo;       /* the same at the pins, once all updates are due */
  struct update_queue updates[PORTS];
};

static inline void link_open(struct ledscope_link *link, const char *name, struct parameters given) {
  char hello[8192];
  snprintf(hello, sizeof hello, LINK_VERSION "\tchain\t%d\t%d\t%d\t%d\t%d\t%d\t%.2000s\t%.4000s\n", given.chips,
           given.bits, given.width, given.lanes, given.row_lines, given.vdd_mv, given.part, name);
  memset(link, 0, sizeof *link);
  link->socket = link_connect(hello);
  /* This comes only if ledscope has found the parameters to be within its limits. */
  link_receive(link->socket, link->sdo_delay, sizeof link->sdo_delay);
  link_receive(link->socket, &link->sdo_waits_for_fall, sizeof link->sdo_waits_for_fall);

  link->lanes = given.lanes;
  link->pin_count = CONTROL_PINS + 2 * given.lanes + given.row_lines;
  link->output_bits = (size_t)given.lanes * (size_t)(given.bits ? given.bits : given.chips * given.width);
  link->updates[PORT_OUT].words = (link->output_bits + 31) / 32;
  link->updates[PORT_SDO].words = 1;
  const size_t output_size = link->updates[PORT_OUT].words * sizeof(struct word);
  link->faults = (struct word *)link_allocate(output_size);
  link->dark = (struct word *)link_allocate(output_size);
  link_receive(link->socket, link->faults, output_size);

  link->answer_size = (size_t)given.lanes * sizeof *link->answer + sizeof *link->shortcuts +
                      OUTPUT_CHANGES * (sizeof(int64_t) + output_size);
  link->answer = (struct lane_answer *)link_allocate(link->answer_size);
  link->shortcuts = (const struct shortcuts *)(link->answer + given.lanes);
  link->closed.unknown = ((uint64_t)1 << link->pin_count) - 1;
  link->open.pins = link->closed;
  link->last_bits.unknown = (1u << given.lanes) - 1;
  link->sdo = link->last_bits;
}

/* The earliest value that a port has yet to take, or NULL. */
static inline const struct update *link_next_update(const struct ledscope_link *link, enum port port) {
  return link->updates[port].first;
}

static inline void link_drop_update(struct ledscope_link *link, enum port port) { queue_drop(&link->updates[port]); }

static inline void link_buffer(struct ledscope_link *link, struct step step) {
  link->buffer[link->buffered++] = step;
  if (link->buffered == BUFFERED_STEPS || (step.flags & (STEP_ASKS | STEP_ENDS))) {
    link_send(link->socket, link->buffer, link->buffered * sizeof step);
    link->buffered = 0;
  }
}

static inline uint64_t pins_changed(struct pins before, struct pins after) {
  return (before.high ^ after.high) | (before.unknown ^ after.unknown);
}

/* The pins that went from 0 to 1, or from 1 to 0. */
static inline uint64_t pins_with_edge(struct pins before, struct pins after) {
  return (before.high ^ after.high) & ~before.unknown & ~after.unknown;
}

static inline bool link_has_news(const struct ledscope_link *link) {
  return pins_changed(link->closed, link->open.pins) != 0 || link->open.flags != 0;
}

static inline bool link_clock_rose(const struct ledscope_link *link) {
  return (pins_with_edge(link->closed, link->open.pins) & link->open.pins.high & PIN_CLK) != 0;
}

static inline bool link_enable_rose(const struct ledscope_link *link) {
  return (pins_with_edge(link->closed, link->open.pins) & link->open.pins.high & PIN_OE) != 0;
}

/* Whether the changes of LE and OE in the open step are among the shortcuts. */
static inline bool link_stays_or_goes_dark(const struct ledscope_link *link) {
  const uint64_t unknown = link->closed.unknown | link->open.pins.unknown;
  if (link->shortcuts->dark_delay == 0 || (unknown & (PIN_LE | PIN_OE))) return false;
  /* A clock in the step in which OE rises still sees it low. */
  return (link->open.pins.high & PIN_OE) && !(link_enable_rose(link) && link_clock_rose(link));
}

static inline bool link_must_ask(const struct ledscope_link *link) {
  const bool controls_changed = (pins_changed(link->closed, link->open.pins) & (PIN_LE | PIN_OE)) != 0;
  if (controls_changed && !link_stays_or_goes_dark(link)) return true;
  return link_clock_rose(link) && link->forecast_left == 0;
}

/* SDO after the next clock. */
static inline struct word link_forecast(const struct ledscope_link *link) {
  const uint32_t at = link->forecast_left - 1;
  struct word sdo = {0, 0};
  for (int lane = 0; lane < link->lanes; lane++) {
    sdo.ones |= (uint32_t)((link->answer[lane].forecast_ones >> at) & 1) << lane;
    sdo.unknown |= (uint32_t)((link->answer[lane].forecast_unknown >> at) & 1) << lane;
  }
  return sdo;
}

static inline uint32_t word_changes(struct word before, struct word after) {
  return (before.ones ^ after.ones) | (before.unknown ^ after.unknown);
}

static inline bool link_holds_sdo(const struct ledscope_link *link) {
  return link->sdo_waits_for_fall && (link->open.pins.high & PIN_CLK);
}

/* Whether the open step will change SDO or the outputs, so that it must be closed as soon as its time has passed. */
static inline bool link_is_urgent(const struct ledscope_link *link) {
  if (link_must_ask(link) || link_enable_rose(link)) return true;
  if (link_holds_sdo(link)) return false;
  return word_changes(link->sdo, link_clock_rose(link) ? link_forecast(link) : link->last_bits) != 0;
}

/* Lets the SDO of some `lanes` take their bits of `target`. */
static inline void link_move_sdo(struct ledscope_link *link, uint32_t lanes, struct word target, int64_t delay) {
  if (lanes == 0) return;
  link->sdo.ones = (link->sdo.ones & ~lanes) | (target.ones & lanes);
  link->sdo.unknown = (link->sdo.unknown & ~lanes) | (target.unknown & lanes);
  queue_push(&link->updates[PORT_SDO], link->open.time + delay, &link->sdo);
}

/* SDO rises and falls with different delays, and the faster lanes go first. Turning unknown counts as falling. */
static inline void link_drive_sdo(struct ledscope_link *link, struct word target) {
  const uint32_t changed = word_changes(link->sdo, target);
  const int64_t rise = link->sdo_delay[LEVEL_ONE];
  const int64_t fall = link->sdo_delay[LEVEL_ZERO];
  if (rise <= fall) link_move_sdo(link, changed & target.ones, target, rise);
  link_move_sdo(link, changed & ~target.ones, target, fall);
  if (rise > fall) link_move_sdo(link, changed & target.ones, target, rise);
}

static inline void link_take_answer(struct ledscope_link *link) {
  link_receive(link->socket, link->answer, link->answer_size);
  link->forecast_left = link->answer->forecast_clocks;

  struct word sdo = {0, 0};
  for (int lane = 0; lane < link->lanes; lane++) {
    if (link->answer[lane].sdo == LEVEL_ONE) sdo.ones |= 1u << lane;
    if (link->answer[lane].sdo == LEVEL_UNKNOWN) sdo.unknown |= 1u << lane;
  }
  link->last_bits = sdo;

  struct update_queue *outputs = &link->updates[PORT_OUT];
  const int64_t *delays = (const int64_t *)(link->shortcuts + 1);
  const struct word *values = (const struct word *)(delays + OUTPUT_CHANGES);
  for (size_t at = 0; at < OUTPUT_CHANGES && delays[at] != 0; at++) {
    queue_push(outputs, link->open.time + delays[at], values + at * outputs->words);
  }
}

static inline void link_follow_forecast(struct ledscope_link *link) {
  link->last_bits = link_forecast(link);
  if (!link->shortcuts->forecasts_are_whole) {
    link->forecast_left--;
    return;
  }
  /* The clock sees SDI as it was before this step. */
  for (int lane = 0; lane < link->lanes; lane++) {
    const uint64_t unknown = (link->closed.unknown >> (CONTROL_PINS + lane)) & 1;
    const uint64_t one = (link->closed.high >> (CONTROL_PINS + lane)) & 1 & ~unknown;
    link->answer[lane].forecast_ones = (link->answer[lane].forecast_ones << 1) | one;
    link->answer[lane].forecast_unknown = (link->answer[lane].forecast_unknown << 1) | unknown;
  }
}

static inline void link_go_dark(struct ledscope_link *link) {
  queue_push(&link->updates[PORT_OUT], link->open.time + link->shortcuts->dark_delay, link->dark);
  /* With no forecast each clock would have asked, so none has come since the answer. */
  if (link->answer->forecast_clocks == 0) link->forecast_left = link->shortcuts->dark_forecast_clocks;
}

/* For a simulator that knows that no pin will change again at this time. */
static inline void link_close_step(struct ledscope_link *link) {
  link->moved = 0;
  if (!link_has_news(link)) return;
  if (link_must_ask(link)) {
    link->open.flags |= STEP_ASKS;
    link_buffer(link, link->open);
    link_take_answer(link);
  } else {
    link_buffer(link, link->open);
    if (link_clock_rose(link)) link_follow_forecast(link);
    if (link_enable_rose(link)) link_go_dark(link);
  }
  if (!link_holds_sdo(link)) link_drive_sdo(link, link->last_bits);
  link->closed = link->open.pins;
  link->open.flags = 0;
}

/* Closes the open step if it is earlier than `now`. */
static inline void link_settle(struct ledscope_link *link, int64_t now) {
  if (now > link->open.time) link_close_step(link);
}

static inline void link_set_pins(struct ledscope_link *link, int64_t now, struct pins pins) {
  link_settle(link, now);
  /* A second edge in one step ends a pulse. At time 0, nets are only finding their first values. */
  const uint64_t edges = now > 0 ? pins_with_edge(link->open.pins, pins) : 0;
  link->open.flags |= edges & link->moved & (CLK_PULSED | LE_PULSED);
  link->moved |= edges;
  link->open.time = now;
  link->open.pins = pins;
}

static inline void link_close(struct ledscope_link *link, int64_t now, bool is_unfinished) {
  if (link_has_news(link)) link_buffer(link, link->open);
  struct step end = link->open;
  end.time = now;
  end.flags = is_unfinished ? STEP_ENDS | ENDS_UNFINISHED : STEP_ENDS;
  link_buffer(link, end);
  close(link->socket);
}

#endif
