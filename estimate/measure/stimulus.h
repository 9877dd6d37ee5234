#pragma once

#include <functional>
#include <span>
#include <vector>

#include "scgen/estimate/estimate.h"
#include "scgen/simulate/simulator.h"

namespace scgen::estimator {

struct Reset {
  std::string name;
  std::size_t bit = 0;  // among the inputs
  bool level = true;    // at which it resets
};

/// High for rst, reset, arst, areset and srst, and low for those with an n.
[[nodiscard]] std::optional<bool> reset_level_by_name(const std::string& port);

/// Resets are active in the first cycle; every other bit is independent and 1 half of the time.
[[nodiscard]] Workload random_workload(std::size_t bits, const std::vector<Reset>& resets,
                                       int cycles);
/// The resets are the one-bit ports whose names give a level.
[[nodiscard]] Workload random_workload(const std::vector<Port>& inputs, int cycles);

/// Enough to settle the power of a design of this many cells, in bounded time.
[[nodiscard]] int cycles_for(std::size_t cells);

/// The workload's inputs in a cycle, with shared inputs copied from lane 0 to the others.
[[nodiscard]] std::vector<std::uint64_t> inputs_in(const Workload& workload,
                                                   const std::vector<Port>& ports, int cycle);

/// A simulator with the workload's initial state. Throws if that names no unit.
[[nodiscard]] Simulator start_workload(const Program& program, const Workload& workload);
void run_cycle(Simulator& simulator, const Elaboration& design,
               std::span<const std::uint64_t> inputs);

}  // namespace scgen::estimator
