// The simulator's speed on one core, as JSON for bench/run.py.

#include <fmt/core.h>

#include <ctime>

#include "scgen/flows/accuracy/inference.h"
#include "scgen/flows/design/design.h"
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

/// Every input, weights too, is different in every lane and is set anew in every cycle.
double block_cycles_per_s(Isa isa) {
  const Program program(make_block("feb", {{"inputs", "500"}}), {}, isa);
  Simulator simulator(program);
  Random random(1);
  std::vector<std::uint64_t> words(1 << 15);
  for (auto& word : words) word = random.next();
  Bus inputs = program.port("x");
  append(inputs, program.port("w"));
  return program.lanes() / seconds_per_call([&](int cycle) {
           std::size_t at = 8 * (cycle % 64);
           for (const Net net : inputs) simulator.set(net, std::span(words).subspan(at += 8, 8));
           simulator.step();
         });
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
  const Design lenet5 = make_design({"lenet5", {{"config", "6"}}});
  for (const Isa isa : supported_isas()) {
    const Program program(lenet5.top, shared_inputs(), isa);
    Simulator simulator(program);
    const SharedValues shared = simulator.step_shared();
    const double cycle_s = seconds_per_call([&](int) { simulator.step_lanes(shared); });
    fmt::print(
        R"({{"isa": "{}", "block_cycles_per_s": {}, "lanes": {}, "lenet5_operations": {}, "lenet5_cycle_s": {}, "peak_operations_per_s": {}}})"
        "\n",
        name_of(isa), block_cycles_per_s(isa), program.lanes(), program.operations_per_cycle(),
        cycle_s, peak_operations_per_s(isa));
  }
} catch (const std::exception& error) {
  std::fputs(error.what(), stderr);
  return 1;
}
