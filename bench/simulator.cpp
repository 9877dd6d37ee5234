// The simulator's speed on one core, as JSON for bench/run.py.

#include <fmt/core.h>

#include <cstdlib>
#include <ctime>

#include "scgen/flows/accuracy/inference.h"
#include "scgen/flows/design/design.h"
#include "scgen/simulate/batch.h"
#include "scgen/support/random.h"

#define SCGEN_VECTORS \
  "xmm0", "xmm1", "xmm2", "xmm3", "xmm4", "xmm5", "xmm6", "xmm7", "xmm8", "xmm9", "xmm10", "xmm11"

namespace scgen {
namespace {

double seconds() { return static_cast<double>(std::clock()) / CLOCKS_PER_SEC; }

template <class Step>
double seconds_per_call(const Step& step) {
  const double start = seconds();
  int calls = 0;
  for (int round = 16; seconds() - start < 1; round *= 2) {
    for (int i = 0; i < round; ++i, ++calls) step(i);
  }
  return (seconds() - start) / calls;
}

/// Every input, weights too, is different in every lane. With `sets_inputs`, all are set anew in
/// every cycle.
double block_cycles_per_s(Isa isa, bool sets_inputs) {
  const Program program(make_block("feb", {{"inputs", "500"}}), {}, isa);
  Simulator simulator(program);
  Random random(1);
  std::vector<std::uint64_t> words(1 << 15);
  for (auto& word : words) word = random.next();
  const Bus& x = program.port("x");
  const Bus& w = program.port("w");
  return program.lanes() / seconds_per_call([&](int cycle) {
           const auto from = std::span(words).subspan(8 * (cycle % 64));
           if (sets_inputs || cycle == 0) {
             simulator.set_port(x, from);
             simulator.set_port(w, from.subspan(8 * x.size()));
           }
           simulator.step();
         });
}

/// What one more batch adds to a run, so without the compiling.
double network_cycle_s(const Classifier& classifier, const Plan& plan, int batches) {
  const auto seconds_for = [&](std::size_t count) {
    Dataset images{plan.layers.front().layer.input};
    images.labels.resize(count * classifier.program().lanes());
    images.pixels.resize(images.size() * images.shape.size());
    Random random(1);
    for (auto& pixel : images.pixels) pixel = random.next();
    const double start = seconds();
    (void)classifier.run(plan, images);
    return seconds() - start;
  };
  return (seconds_for(2 + batches) - seconds_for(2)) / batches / (plan.cycles_per_image() + 1);
}

/// Independent logic instructions on registers, which nothing can outrun. 0 if unknown.
double peak_operations_per_s([[maybe_unused]] Isa isa) {
#ifdef __x86_64__
  constexpr int kRounds = 1000;
  constexpr int kPerRound = 12;
  const auto run = [&](int) {
    for (int round = 0; round < kRounds; ++round) {
      if (isa == Isa::avx512) {
        asm volatile(
            ".irp r,0,1,2,3,4,5,6,7,8,9,10,11\n vpternlogd $0x96, %%zmm14, %%zmm15, "
            "%%zmm\\r\n.endr" ::
                : SCGEN_VECTORS);
      } else {
        asm volatile(
            ".irp r,0,1,2,3,4,5,6,7,8,9,10,11\n vpxor %%ymm15, %%ymm\\r, %%ymm\\r\n.endr" ::
                : SCGEN_VECTORS);
      }
    }
    asm volatile("vzeroupper");
  };
  if (isa != Isa::portable) return kRounds * kPerRound / seconds_per_call(run);
#endif
  return 0;
}

}  // namespace
}  // namespace scgen

int main() try {
  using namespace scgen;
  setenv("SCGEN_JOBS", "1", 1);
  for (const Isa isa : supported_isas()) {
    const bool slow = isa == Isa::portable;
    const Design lenet5 =
        make_design({"lenet5", {{"config", "6"}, {"length", slow ? "32" : "256"}}});
    const Classifier classifier(lenet5.top, isa);
    const Program& program = classifier.program();
    fmt::print(
        R"({{"isa": "{}", "block_cycles_per_s": {}, "block_steps_per_s": {}, "lanes": {}, "lenet5_operations": {}, "lenet5_executed": {}, "lenet5_cycle_s": {}, "peak_operations_per_s": {}}})"
        "\n",
        name_of(isa), block_cycles_per_s(isa, true), block_cycles_per_s(isa, false),
        program.lanes(), program.operations_per_cycle(),
        Schedule(program, program.lanes()).operations_per_cycle(),
        network_cycle_s(classifier, lenet5.as_network().plan, slow ? 2 : 10),
        peak_operations_per_s(isa));
  }
} catch (const std::exception& error) {
  std::fputs(error.what(), stderr);
  return 1;
}
