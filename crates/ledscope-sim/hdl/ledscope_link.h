/* The simulator's end of the link to ledscope. src/link.rs is the other end, and describes the messages.
 *
 * There is no model here. With each answer ledscope forecasts SDO for the clocks that only shift, so that most steps
 * need no round trip. */
#ifndef LEDSCOPE_LINK_H
#define LEDSCOPE_LINK_H

#include <errno.h>
#include <sched.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/socket.h>
#include <sys/un.h>
#include <unistd.h>

/* A pin's bit is set when it is high; shifted by UNKNOWN, when it is x; both, when it is z. */
enum { PIN_CLK = 1, PIN_LE = 2, PIN_OE = 4, PINS = 5, UNKNOWN = PINS, ASK = 1 << 16, END = 1 << 17 };
enum { BUFFERED_STEPS = 512, POLLS_BEFORE_SLEEP = 200, SDO_UNKNOWN = 2 };

struct answer {
  uint64_t forecast_ones, forecast_unknown;
  uint32_t forecast_length, sdo;
  /* When each of two values for the outputs is due, in ps after the step; 0 if it is not used. */
  int64_t delay[2];
};

struct ledscope_link {
  int socket;
  size_t words; /* of 32 outputs */
  int64_t sdo_delay[3];
  /* The step that is still taking changes, and the pins after the step before. */
  int64_t time;
  uint32_t pins, closed_pins;
  /* Followed by the two values, each as `words` pairs of ones and unknown bits. */
  struct answer *answer;
  uint32_t sdo;
  int64_t last_due[2];
  size_t buffered;
  int64_t steps[BUFFERED_STEPS][2];
};

/* Each simulator defines this: drive SDO or the outputs at `due`. Calls for each come in the order of time. */
static void link_schedule(struct ledscope_link *link, int is_sdo, int64_t due, const uint32_t *pairs);

__attribute__((noreturn)) static void link_fail(const char *cause) {
  fprintf(stderr, "ledscope_chain: %s\n", cause);
  fflush(NULL);
  _exit(2);
}

static void link_send(const struct ledscope_link *link, const void *data, size_t size) {
  for (size_t sent = 0; sent < size;) {
    ssize_t count = send(link->socket, (const char *)data + sent, size - sent, MSG_NOSIGNAL);
    if (count < 0 && errno != EINTR) link_fail("ledscope has closed the link");
    if (count > 0) sent += (size_t)count;
  }
}

/* An answer takes less time than a sleep and a wake-up, so poll first. */
static void link_receive(const struct ledscope_link *link, void *data, size_t size) {
  int polls = 0;
  for (size_t received = 0; received < size;) {
    int flags = polls++ < POLLS_BEFORE_SLEEP ? MSG_DONTWAIT : 0;
    ssize_t count = recv(link->socket, (char *)data + received, size - received, flags);
    if (count == 0 || (count < 0 && errno != EINTR && errno != EAGAIN)) link_fail("ledscope has closed the link");
    if (count > 0) received += (size_t)count;
    else sched_yield();
  }
}

static size_t link_answer_size(const struct ledscope_link *link) { return sizeof(struct answer) + 16 * link->words; }

static void link_open(struct ledscope_link *link, const char *name, int chips, int width, const char *part, int vdd_mv) {
  const char *path = getenv("LEDSCOPE_SOCKET");
  struct sockaddr_un address;
  char hello[8192];
  memset(link, 0, sizeof *link);
  memset(&address, 0, sizeof address);
  address.sun_family = AF_UNIX;
  if (!path) link_fail("run the simulation with `ledscope sim`, or under `ledscope attach --`");
  snprintf(address.sun_path, sizeof address.sun_path, "%s", path);
  link->socket = socket(AF_UNIX, SOCK_STREAM, 0);
  if (link->socket < 0 || connect(link->socket, (struct sockaddr *)&address, sizeof address) != 0)
    link_fail("cannot reach ledscope; there may be more instances than open files are allowed");
  snprintf(hello, sizeof hello, "1\t%d\t%d\t%d\t%.2000s\t%.4000s\n", chips, width, vdd_mv, part, name);
  link_send(link, hello, strlen(hello));
  link_receive(link, link->sdo_delay, sizeof link->sdo_delay);
  link->words = ((size_t)chips * (size_t)width + 31) / 32;
  link->answer = (struct answer *)calloc(1, link_answer_size(link));
  if (!link->answer) link_fail("out of memory");
  link->pins = link->closed_pins = ((1u << PINS) - 1) << UNKNOWN;
  link->sdo = SDO_UNKNOWN;
}

static void link_queue(struct ledscope_link *link, int64_t time, uint32_t code) {
  link->steps[link->buffered][0] = time;
  link->steps[link->buffered][1] = code;
  if (++link->buffered == BUFFERED_STEPS || (code & (ASK | END))) {
    link_send(link, link->steps, link->buffered * sizeof link->steps[0]);
    link->buffered = 0;
  }
}

static int link_clock_rose(const struct ledscope_link *link) {
  const uint32_t clock = PIN_CLK | PIN_CLK << UNKNOWN;
  return (link->closed_pins & clock) == 0 && (link->pins & clock) == PIN_CLK;
}

static int link_must_ask(const struct ledscope_link *link) {
  const uint32_t controls = PIN_LE | PIN_OE | (PIN_LE | PIN_OE) << UNKNOWN;
  return ((link->pins ^ link->closed_pins) & controls) || (link_clock_rose(link) && !link->answer->forecast_length);
}

static uint32_t link_forecast(const struct ledscope_link *link) {
  const uint32_t at = link->answer->forecast_length - 1;
  return link->answer->forecast_unknown >> at & 1 ? (uint32_t)SDO_UNKNOWN : (uint32_t)(link->answer->forecast_ones >> at & 1);
}

/* Whether the open step will change SDO or the outputs, so that it must be closed as soon as its time has passed. */
static int link_is_urgent(const struct ledscope_link *link) {
  return link_must_ask(link) || (link_clock_rose(link) && link_forecast(link) != link->sdo);
}

static void link_drive(struct ledscope_link *link, int is_sdo, int64_t delay, const uint32_t *pairs) {
  /* A fast edge must not overtake the slow one before it. */
  if (link->time + delay > link->last_due[is_sdo]) link->last_due[is_sdo] = link->time + delay;
  link_schedule(link, is_sdo, link->last_due[is_sdo], pairs);
}

/* Closes the open step if it is earlier than `now`. */
static void link_settle(struct ledscope_link *link, int64_t now) {
  uint32_t sdo = link->sdo;
  if (now <= link->time || link->pins == link->closed_pins) return;
  if (link_must_ask(link)) {
    link_queue(link, link->time, link->pins | ASK);
    link_receive(link, link->answer, link_answer_size(link));
    sdo = link->answer->sdo;
    for (size_t at = 0; at < 2; at++) {
      const uint32_t *pairs = (const uint32_t *)(link->answer + 1) + at * 2 * link->words;
      if (link->answer->delay[at]) link_drive(link, 0, link->answer->delay[at], pairs);
    }
  } else {
    link_queue(link, link->time, link->pins);
    if (link_clock_rose(link)) {
      sdo = link_forecast(link);
      link->answer->forecast_length--;
    }
  }
  if (sdo != link->sdo) {
    const uint32_t pair[2] = {sdo == 1, sdo == SDO_UNKNOWN};
    link->sdo = sdo;
    link_drive(link, 1, link->sdo_delay[sdo], pair);
  }
  link->closed_pins = link->pins;
}

static void link_set_pins(struct ledscope_link *link, int64_t now, uint32_t pins) {
  link_settle(link, now);
  link->time = now;
  link->pins = pins;
}

static void link_close(struct ledscope_link *link, int64_t now) {
  if (link->pins != link->closed_pins) link_queue(link, link->time, link->pins);
  link_queue(link, now, END);
  close(link->socket);
}

#endif
