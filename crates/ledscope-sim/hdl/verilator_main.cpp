// Runs a Verilated testbench for `ledscope sim`, until it finishes, runs out of events or reaches its time limit.
#include <fcntl.h>

#include <algorithm>
#include <cmath>
#include <cstdlib>
#include <memory>

#include "Vtop.h"
#include "ledscope_link.h"
#include "verilated.h"

// Verilator's own exits with 0 at a $finish that follows $fatal or another $finish in the same step.
void vl_finish(const char *, int, const char *) { Verilated::threadContextp()->gotFinish(true); }

#if VM_TRACE
#include "Vtop__Syms.h"
#include "verilated_vcd_c.h"

namespace {
// Where the VCD goes: to the pipe of --wave, to ledscope's watch of a design with no ledscope_chain, or to both.
class Readers final : public VerilatedVcdFile {
 public:
  // Call it after time 0, when each ledscope_chain has opened its link. Returns whether there is any reader.
  bool connect() {
    if (const char *path = std::getenv("LEDSCOPE_WAVE")) wave_ = ::open(path, O_WRONLY);
    watch_ = link_connect(LINK_VERSION "\twatch\tdump\n");
    link_receive(watch_, &is_watched_, 1);
    return wave_ >= 0 || is_watched_;
  }

  void remark_unfinished() const {
    static const char REMARK[] = "\0unfinished\n";
    if (is_watched_) link_send(watch_, REMARK, sizeof REMARK - 1);
  }

  bool open(const std::string &) override { return true; }

  void close() override {}

  ssize_t write(const char *text, ssize_t length) override {
    if (wave_ >= 0) length = ::write(wave_, text, static_cast<size_t>(length));
    if (is_watched_ && length > 0) link_send(watch_, text, static_cast<size_t>(length));
    return length;
  }

 private:
  int wave_ = -1;
  int watch_ = -1;
  bool is_watched_ = false;
};

// A dump clears the model's marks of what has changed, which the testbench's own $dumpvars has yet to see. The marks
// of single blocks, and that dump, exist only in some models; the overloads with `long` are for the others.
template <class Root>
auto mark_all_blocks(Root *root, int) -> decltype(void(root->__Vm_traceActivity)) {
  for (size_t block = 0; block < sizeof root->__Vm_traceActivity; block++) root->__Vm_traceActivity[block] = 1;
}

template <class Root>
void mark_all_blocks(Root *, long) {}

template <class Root>
auto mark_for_own_dump(Root *root, int) -> decltype(void(root->vlSymsp->__Vm_dumping)) {
  if (!root->vlSymsp->__Vm_dumping) return;
  root->vlSymsp->__Vm_activity = true;
  mark_all_blocks(root, 0);
}

template <class Root>
void mark_for_own_dump(Root *, long) {}

class Recorder {
 public:
  explicit Recorder(Vtop &top) : top_(top), vcd_(&readers_) {}

  // Call it after each evaluation, before the testbench's own dump.
  void record(uint64_t time) {
    if (!has_started_) start();
    if (!vcd_.isOpen()) return;
    vcd_.dump(time);
    mark_for_own_dump(top_.rootp, 0);
  }

  void finish(bool is_unfinished) {
    vcd_.close();
    if (is_unfinished) readers_.remark_unfinished();
  }

 private:
  void start() {
    has_started_ = true;
    if (!readers_.connect()) return;
    top_.trace(&vcd_, 99);
    vcd_.open("ledscope");
  }

  Vtop &top_;
  Readers readers_;
  VerilatedVcdC vcd_;
  bool has_started_ = false;
};
}  // namespace
#else
struct Recorder {
  explicit Recorder(Vtop &) {}
  void record(uint64_t) {}
  void finish(bool) {}
};
#endif

// --stop-after, in ticks of the simulation's precision.
static uint64_t time_limit(const VerilatedContext &context) {
  const char *picoseconds = std::getenv("LEDSCOPE_STOP_AFTER_PS");
  if (!picoseconds) return UINT64_MAX;
  const long double ticks_per_ps = std::pow(10.0L, -12 - context.timeprecision());
  return static_cast<uint64_t>(std::llround(std::strtold(picoseconds, nullptr) * ticks_per_ps));
}

int main(int argc, char **argv) {
  const auto context = std::make_unique<VerilatedContext>();
  context->commandArgs(argc, argv);
  context->traceEverOn(VM_TRACE);
  context->fatalOnError(false);  // $fatal must not abort before the waveform and the link are closed
  const auto top = std::make_unique<Vtop>(context.get(), "");
  const uint64_t limit = time_limit(*context);
  Recorder recorder(*top);
  while (true) {
    top->eval_step();
    recorder.record(context->time());
    top->eval_end_step();
    if (context->time() >= limit) context->gotFinish(true);
    if (context->gotFinish() || !top->eventsPending()) break;
    context->time(std::min(top->nextTimeSlot(), limit));
  }
  top->final();
  recorder.finish(!context->gotFinish());
  return context->gotError() ? 1 : 0;
}
