// ledscope_chain and ledscope_panel for Verilator: the DPI functions that ledscope_core imports.
// Verilator has two states, so an unknown bit is 0 here.
#include <string>

#include "ledscope_link.h"
#include "verilated.h"

namespace {
struct Chain {
  ledscope_link link;
  int64_t urgent_time = 0;  // of the latest step that must be answered
};

Chain &chain_of(void *handle) { return *static_cast<Chain *>(handle); }

ledscope_link *link_of(void *handle) { return &chain_of(handle).link; }

port port_of(uint8_t is_sdo) { return is_sdo ? PORT_SDO : PORT_OUT; }
}  // namespace

extern "C" {
// `core_name` is that of the ledscope_core; the instance is its parent.
void *ledscope_open(const char *core_name, int chips, int bits, int width, int lanes, int row_lines, int vdd_mv,
                    const char *part) {
  std::string instance = core_name;
  instance.erase(instance.rfind('.'));
  Chain *chain = new Chain;
  link_open(&chain->link, instance.c_str(), parameters{chips, bits, width, lanes, row_lines, vdd_mv, part});
  return chain;
}

int ledscope_fault_word(void *handle, int index) { return static_cast<int>(link_of(handle)->faults[index].ones); }

long long ledscope_pins(void *handle, long long now, long long high) {
  Chain &chain = chain_of(handle);
  const uint64_t all_pins = (uint64_t{1} << chain.link.pin_count) - 1;
  link_set_pins(&chain.link, now, pins{static_cast<uint64_t>(high) & all_pins, 0});
  if (link_is_urgent(&chain.link)) chain.urgent_time = now;
  return chain.urgent_time;
}

uint8_t ledscope_settle(void *handle, long long now) {
  link_settle(link_of(handle), now);
  return link_is_urgent(link_of(handle));
}

long long ledscope_due(void *handle, uint8_t is_sdo) {
  const update *next = link_next_update(link_of(handle), port_of(is_sdo));
  return next ? next->due : -1;
}

int ledscope_word(void *handle, uint8_t is_sdo, int index) {
  return static_cast<int>(link_next_update(link_of(handle), port_of(is_sdo))->words[index].ones);
}

void ledscope_done(void *handle, uint8_t is_sdo) { link_drop_update(link_of(handle), port_of(is_sdo)); }

void ledscope_close(void *handle, long long now) { link_close(link_of(handle), now, !Verilated::gotFinish()); }
}
