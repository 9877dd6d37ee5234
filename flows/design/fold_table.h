#pragma once

#include "scgen/generators/plan.h"
#include "scgen/report/report.h"

namespace scgen {

/// For each layer of a folded plan, its hardware and its share of the time.
[[nodiscard]] Table fold_table(const Plan& plan);

}  // namespace scgen
