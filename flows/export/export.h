#pragma once

#include "scgen/flows/design/design.h"
#include "scgen/report/report.h"

namespace scgen {

[[nodiscard]] Parameters export_parameters();

/// Writes everything another flow needs into the folder `out`, and reports what is there.
[[nodiscard]] Report export_design(const Design& design, const Settings& settings);

}  // namespace scgen
