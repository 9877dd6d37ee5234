#pragma once

#include <vector>

#include "scgen/estimate/roll_up/timing.h"
#include "scgen/estimate/roll_up/wiring.h"
#include "scgen/simulate/simulator.h"

namespace scgen::estimator {

/// Toggles in a cycle beyond those of the settled values.
struct DesignGlitches {
  std::vector<float> top;                  // by net of the wiring
  std::vector<std::vector<float>> groups;  // by net of the group's netlist: its units' mean
};

/// Runs every unit of the design with delays at some moments of the workload, each on the waves
/// that the units and buffers before it gave. `timing` is by group, and `top_timing`
/// of the wiring; `path_ns` is the design's longest.
[[nodiscard]] DesignGlitches count_glitches(const Program& program, const MappedUnits& units,
                                            const Wiring& wiring,
                                            const std::vector<std::vector<NetTiming>>& timing,
                                            std::span<const NetTiming> top_timing,
                                            const Workload& workload, double path_ns);

}  // namespace scgen::estimator
