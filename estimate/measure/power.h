#pragma once

#include <span>

#include "scgen/estimate/estimate.h"
#include "scgen/estimate/tools/opensta.h"
#include "scgen/simulate/activity.h"

namespace scgen::estimator {

/// What is known of each net of a netlist.
struct NetFacts {
  std::span<const NetTiming> timing;
  std::span<const Activity> activity;
  double clock_ns = 0;
};

/// The area and power of one cell on `nets`, charging the nets it drives included. It follows the
/// model of OpenSTA 3.
[[nodiscard]] Cost cost_of(const Cell& cell, BusView nets, const NetFacts& facts);

}  // namespace scgen::estimator
