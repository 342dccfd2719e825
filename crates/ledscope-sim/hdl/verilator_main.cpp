// Runs a Verilated testbench for `ledscope sim`, until it finishes, runs out of events or reaches its time limit.
#include <cmath>
#include <cstdlib>
#include <memory>

#include "Vtop.h"
#include "verilated.h"
#if VM_TRACE
#include "verilated_vcd_c.h"
#endif

// Verilator's own exits with 0 at a $finish that follows $fatal or another $finish in the same step.
void vl_finish(const char *, int, const char *) { Verilated::threadContextp()->gotFinish(true); }

int main(int argc, char **argv) {
  const auto context = std::make_unique<VerilatedContext>();
  context->commandArgs(argc, argv);
  context->traceEverOn(VM_TRACE);
  context->fatalOnError(false);  // $fatal must not abort before the waveform and the link are closed
  const auto top = std::make_unique<Vtop>(context.get(), "");
  const char *limit_ps = std::getenv("LEDSCOPE_STOP_AFTER_PS");
  const auto ticks_per_ps = static_cast<uint64_t>(std::llround(std::pow(10.0, -12 - context->timeprecision())));
  const uint64_t limit = limit_ps ? std::strtoull(limit_ps, nullptr, 10) * ticks_per_ps : UINT64_MAX;
#if VM_TRACE
  VerilatedVcdC wave;
  const char *wave_path = std::getenv("LEDSCOPE_WAVE");
  if (wave_path) {
    top->trace(&wave, 99);
    wave.open(wave_path);
  }
#endif
  while (true) {
    top->eval();
#if VM_TRACE
    if (wave_path) wave.dump(context->time());
#endif
    if (context->gotFinish() || context->time() >= limit || !top->eventsPending()) break;
    context->time(std::min(top->nextTimeSlot(), limit));
  }
  top->final();
#if VM_TRACE
  wave.close();
#endif
  return context->gotError() ? 1 : 0;
}
