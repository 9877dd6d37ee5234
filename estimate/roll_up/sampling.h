#pragma once

#include <vector>

#include "scgen/estimate/estimate.h"
#include "scgen/estimate/measure/macro_activity.h"
#include "scgen/estimate/roll_up/wiring.h"
#include "scgen/simulate/activity.h"
#include "scgen/simulate/simulator.h"

namespace scgen::estimator {

struct DesignActivity {
  std::vector<Activity> inputs;               // by input bit
  std::vector<std::vector<Activity>> groups;  // by net of the group's netlist: its units' mean
  MacroActivities macros;
};

/// Runs the whole design on the workload, and feeds what a sample of each group's units see to
/// their mapped netlist, a different unit and stimulus in each lane.
[[nodiscard]] DesignActivity sample_activity(const Program& program, const MappedUnits& units,
                                             const Workload& workload);

}  // namespace scgen::estimator
