#pragma once

#include <vector>

#include "scgen/estimate/roll_up/wiring.h"
#include "scgen/estimate/tools/opensta.h"

namespace scgen::estimator {

/// By group and net of its netlist: the slews and loads of a unit that has the mean of each at its
/// ports. With wires they vary too much from unit to unit for the worst to stand for all.
[[nodiscard]] std::vector<std::vector<NetTiming>> mean_timing(const MappedUnits& units,
                                                              const Wiring& wiring,
                                                              double clock_ns);

}  // namespace scgen::estimator
