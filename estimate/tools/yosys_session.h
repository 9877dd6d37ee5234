#pragma once

#include <functional>
#include <string>

#include "scgen/support/files.h"
#include "scgen/support/process.h"

namespace scgen::estimator {

/// Runs `job` in a new process with a silent Yosys and a scratch folder. An error in Yosys ends it
/// with the status `on_error`.
[[nodiscard]] std::string run_yosys(Outcome::Status on_error,
                                    const std::function<std::string(const Path& scratch)>& job);

}  // namespace scgen::estimator
