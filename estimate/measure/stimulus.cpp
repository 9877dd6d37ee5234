#include "scgen/estimate/measure/stimulus.h"

#include <algorithm>
#include <bit>

#include "scgen/support/error.h"
#include "scgen/support/random.h"
#include "scgen/support/text.h"

namespace scgen::estimator {
namespace {

constexpr std::uint64_t kAll = ~std::uint64_t{0};

}  // namespace

std::optional<bool> reset_level_by_name(const std::string& port) {
  const std::string name = replace_all(lower_case(port), "_", "");
  for (const std::string stem : {"rst", "reset", "arst", "areset", "srst"}) {
    for (const std::string& high : {stem, stem + "i", "i" + stem}) {
      if (name == high) return true;
    }
    for (const std::string& low : {stem + "n", "n" + stem, stem + "ni", "i" + stem + "n"}) {
      if (name == low) return false;
    }
  }
  return std::nullopt;
}

Workload random_workload(const std::vector<Port>& inputs, int cycles) {
  std::vector<Reset> resets;
  std::size_t bits = 0;
  for (const Port& port : inputs) {
    const std::optional<bool> level = reset_level_by_name(port.name);
    if (level && port.nets.size() == 1) resets.push_back({port.name, bits, *level});
    bits += port.nets.size();
  }
  return random_workload(bits, resets, cycles);
}

Workload random_workload(std::size_t bits, const std::vector<Reset>& resets, int cycles) {
  std::string description = "random inputs, each bit 1 with probability 0.5";
  for (const Reset& reset : resets) {
    description +=
        fmt::format("; {} {} in the first cycle", reset.name, reset.level ? "high" : "low");
  }
  Workload workload{fmt::format("{}; 64 runs of {} cycles", description, cycles), "random", cycles};
  workload.inputs = [bits, resets](int cycle) {
    Random random(Random(cycle).next());
    std::vector<std::uint64_t> words(bits);
    for (std::uint64_t& word : words) word = random.next();
    for (const Reset& reset : resets) words[reset.bit] = (cycle == 0) == reset.level ? kAll : 0;
    return words;
  };
  return workload;
}

int cycles_for(std::size_t cells) {
  constexpr std::size_t kCellCycles = 1 << 23;
  return static_cast<int>(
      std::clamp<std::size_t>(std::bit_floor(kCellCycles / (cells + 1)), 256, 8192));
}

std::vector<std::uint64_t> inputs_in(const Workload& workload, const std::vector<Port>& ports,
                                     int cycle) {
  std::vector<std::uint64_t> words = workload.inputs(cycle);
  std::size_t bit = 0;
  for (const Port& port : ports) {
    const bool shared = std::ranges::count(workload.shared_inputs, port.name) > 0;
    for (std::size_t i = bit; shared && i < std::min(words.size(), bit + port.nets.size()); ++i) {
      words[i] = (words[i] & 1) != 0 ? kAll : 0;
    }
    bit += port.nets.size();
  }
  if (bit != words.size()) {
    fail("the workload gives {} input bits where the design has {}", words.size(), bit);
  }
  return words;
}

Simulator start_workload(const Program& program, const Workload& workload) {
  Simulator simulator(program);
  const std::vector<Unit>& units = program.design().units;
  std::size_t found = 0;
  for (std::size_t unit = 0; unit < units.size(); ++unit) {
    const auto state = workload.initial_state.find(units[unit].path);
    if (state == workload.initial_state.end()) continue;
    simulator.set_state(unit, state->second);
    ++found;
  }
  if (found != workload.initial_state.size()) fail("the workload sets a unit that does not exist");
  return simulator;
}

void run_cycle(Simulator& simulator, const Elaboration& design,
               std::span<const std::uint64_t> inputs) {
  std::size_t bit = 0;
  for (const Port& port : design.inputs) {
    for (const Net net : port.nets) simulator.set(net, inputs.subspan(bit++, 1));
  }
  simulator.step();
}

}  // namespace scgen::estimator
