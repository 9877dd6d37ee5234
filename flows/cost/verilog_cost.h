#pragma once

#include "scgen/report/report.h"
#include "scgen/support/parameters.h"

namespace scgen {

/// The files, the top module, its parameters and its resets.
[[nodiscard]] Parameters verilog_parameters();

/// The cost of a user's Verilog. `settings` has those and the condition_parameters.
[[nodiscard]] Report verilog_cost_report(const Settings& settings);

}  // namespace scgen
