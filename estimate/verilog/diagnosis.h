#pragma once

#include <string>

#include "scgen/estimate/tools/yosys.h"

namespace scgen::estimator {

/// One of Yosys's errors, with the line that it is about, the construct at fault and the remedy.
/// Any other message comes back as it is.
[[nodiscard]] std::string explain_error(const std::string& message, const VerilogSource& source);

}  // namespace scgen::estimator
