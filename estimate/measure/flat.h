#pragma once

// A mapped netlist that is timed, simulated and perhaps laid out as one piece.

#include <functional>

#include "scgen/estimate/cells/cell_simulator.h"
#include "scgen/estimate/layout/flat_layout.h"
#include "scgen/estimate/measure/ledger.h"

namespace scgen::estimator {

struct FlatJob {
  std::string kind;  // of its cells
  int cycles = 0;
  std::function<void(CellSimulator&)> run;  // takes the simulator through those cycles
  std::vector<Footprint> macros;
  std::vector<Cost> macro_costs;  // already in the ledger
  int warm_up = 0;                // cycles that `run` takes first, as in a Workload
};

struct FlatMeasurement {
  CellNetlist netlist;  // with its repeaters and clock trees, if it was laid out
  Wires wires;
  std::vector<Activity> activity;  // glitches included
  Timing timing;
};

/// Adds the netlist to the ledger, at the level of the context's conditions.
[[nodiscard]] FlatMeasurement measure_flat(CellNetlist netlist, const FlatJob& job,
                                           const Context& context, Ledger& ledger);

}  // namespace scgen::estimator
