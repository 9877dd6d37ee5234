#pragma once

#include <string>

#include "scgen/generators/plan.h"

namespace scgen {

/// The whole circuit of a plan. Loadable weights are no part of it: see weight_image. Its instances
/// are named `registers`, `control`, `image`, `layer0` onward and `decision`.
[[nodiscard]] ModulePtr network_module(const std::string& name, const Plan& plan);

}  // namespace scgen
