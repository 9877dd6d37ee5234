#pragma once

#include "scgen/estimate/verilog/tokens.h"

namespace scgen::estimator {

/// Rewrites a module's SystemVerilog as the subset that Yosys 0.23 parses, where a change of
/// spelling is enough. Assertions are left out.
[[nodiscard]] Tokens respell_system_verilog(TokenView module);

}  // namespace scgen::estimator
