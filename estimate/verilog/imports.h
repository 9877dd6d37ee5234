#pragma once

#include "scgen/estimate/verilog/sections.h"

namespace scgen::estimator {

/// Yosys 0.23 has no `import`. This drops each, and writes package::name wherever it took effect.
void resolve_imports(std::vector<Section>& sections);

}  // namespace scgen::estimator
