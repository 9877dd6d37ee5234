#pragma once

#include <vector>

#include "scgen/estimate/estimate.h"
#include "scgen/estimate/roll_up/wiring.h"
#include "scgen/estimate/tools/opensta.h"

namespace scgen::estimator {

struct DesignTiming {
  /// By group and net of its netlist: the worst unit's slews, and the mean unit's loads.
  std::vector<std::vector<NetTiming>> groups;
  Timing worst;  // its arrival and slack
  std::vector<PathStep> path;
  std::vector<int> variants_on_path;
};

/// Times each group once, with the latest arrival that any of its units sees on each input, and the
/// slowest buffer tree that any drives from each output.
[[nodiscard]] DesignTiming time_units(const MappedUnits& units, const Wiring& wiring,
                                      double clock_ns);

}  // namespace scgen::estimator
