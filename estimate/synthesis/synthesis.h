#pragma once

#include <functional>

#include "scgen/estimate/synthesis/logic.h"

namespace scgen::estimator {

struct Mapping {
  CellNetlist netlist;
  double needs_ns = 0;  // the shortest clock period it meets

  static auto fields(auto& self) { return std::tie(self.netlist, self.needs_ns); }
};

/// Maps and buffers `logic` in several ways. Returns the smallest result that meets `clock_ns`, or
/// the fastest if none does. For worker processes only.
[[nodiscard]] Mapping synthesise(Logic logic, const Library& library, double clock_ns);

/// For a user's design, which may be large. If the smallest mappings miss the clock, faster ones
/// get about as much work again and no more. `look_ahead` gives the design with faster adders.
[[nodiscard]] Mapping synthesise(Logic logic, const Library& library, double clock_ns,
                                 const std::function<Logic()>& look_ahead);

}  // namespace scgen::estimator
