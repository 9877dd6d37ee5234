#pragma once

#include <functional>
#include <span>

#include "scgen/estimate/estimate.h"
#include "scgen/simulate/simulator.h"

namespace scgen::estimator {

/// Gets a cycle, from -warm_up, and the 64 lanes of each probe in it.
using ProbeObserver = std::function<void(int cycle, std::span<const std::uint64_t> probed)>;

/// What start_workload and run_cycle do, as one batch.
void run_workload(const Program& program, const Workload& workload, BusView probes,
                  const ProbeObserver& observer);

}  // namespace scgen::estimator
