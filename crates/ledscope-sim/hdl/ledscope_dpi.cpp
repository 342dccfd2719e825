// ledscope_chain for Verilator: the DPI functions that ledscope_chain.sv imports.
#include <deque>
#include <vector>

#include "ledscope_link.h"

namespace {
struct Update {
  int64_t due;
  std::vector<uint32_t> ones;
};

struct Chain : ledscope_link {
  std::deque<Update> updates[2];  // the outputs, then SDO
  int64_t urgent_time = 0;        // of the latest step that must be answered
};

Chain &chain(void *handle) { return *static_cast<Chain *>(handle); }
}  // namespace

// Verilator has two states, so an unknown bit is 0.
static void link_schedule(struct ledscope_link *link, int is_sdo, int64_t due, const uint32_t *pairs) {
  Update update{due, std::vector<uint32_t>(is_sdo ? 1 : link->words)};
  for (size_t word = 0; word < update.ones.size(); word++) update.ones[word] = pairs[2 * word];
  std::deque<Update> &updates = static_cast<Chain *>(link)->updates[is_sdo];
  if (!updates.empty() && updates.back().due == due) updates.back() = update;
  else updates.push_back(update);
}

extern "C" {
void *ledscope_open(const char *name, int chips, int width, const char *part, int vdd_mv) {
  Chain *opened = new Chain;
  link_open(opened, name, chips, width, part, vdd_mv);
  return opened;
}

long long ledscope_pins(void *handle, long long now, int pins) {
  link_set_pins(&chain(handle), now, static_cast<uint32_t>(pins));
  if (link_is_urgent(&chain(handle))) chain(handle).urgent_time = now;
  return chain(handle).urgent_time;
}

uint8_t ledscope_settle(void *handle, long long now) {
  link_settle(&chain(handle), now);
  return link_is_urgent(&chain(handle)) != 0;
}

long long ledscope_due(void *handle, uint8_t is_sdo) {
  const std::deque<Update> &updates = chain(handle).updates[is_sdo];
  return updates.empty() ? -1 : updates.front().due;
}

int ledscope_word(void *handle, uint8_t is_sdo, int index) {
  return static_cast<int>(chain(handle).updates[is_sdo].front().ones[static_cast<size_t>(index)]);
}

void ledscope_done(void *handle, uint8_t is_sdo) { chain(handle).updates[is_sdo].pop_front(); }

void ledscope_close(void *handle, long long now) { link_close(&chain(handle), now); }
}
