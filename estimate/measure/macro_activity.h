#pragma once

// What a design's SRAM macros do while a simulator runs it.

#include <map>
#include <vector>

#include "scgen/simulate/activity.h"
#include "scgen/simulate/simulator.h"

namespace scgen::estimator {

struct MacroActivity {
  double reads = 0;  // in all the cycles counted, as the mean of 64 lanes
  double writes = 0;
  std::vector<Activity> word;  // by bit of its output
};

/// By unit.
using MacroActivities = std::map<std::size_t, MacroActivity>;

class MacroCounter {
 public:
  explicit MacroCounter(const Elaboration& design);

  /// Those to watch.
  [[nodiscard]] std::vector<std::size_t> units() const;
  /// The nets that it needs of one.
  [[nodiscard]] Bus probes(std::size_t unit) const;
  /// Once a cycle for each of them, with the values of its probes or a simulator that has them.
  void observe(std::span<const std::uint64_t> probed, std::size_t unit);
  void observe(const Simulator& simulator, std::size_t unit);
  /// Leaves the cycles so far out.
  void restart();
  [[nodiscard]] MacroActivities activities() const;

 private:
  struct Counts {
    ToggleCounter word;
    std::uint64_t reads = 0;
    std::uint64_t writes = 0;
  };

  const Elaboration& design_;
  std::map<std::size_t, Counts> counts_;
};

}  // namespace scgen::estimator
