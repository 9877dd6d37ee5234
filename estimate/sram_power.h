#pragma once

#include "scgen/estimate/sram.h"

namespace scgen {

/// The paper's accounting of a weight memory: each of its words is read once in a job.
[[nodiscard]] inline double sram_read_power_uw(const SramEstimate& sram, int words, double job_ns) {
  return 1e3 * words * sram.read_pj / job_ns;
}

}  // namespace scgen
