#pragma once

#include <map>
#include <string>

#include "scgen/estimate/liberty/tree.h"

namespace scgen::estimator {

/// Leaves each cell only tables that OpenSTA reads right. A `power` table, which OpenSTA would
/// ignore, becomes one for each edge. Returns, by cell, what was wrong with one that had to go.
[[nodiscard]] std::map<std::string, std::string> repair_tables(LibertyNode& library);

}  // namespace scgen::estimator
