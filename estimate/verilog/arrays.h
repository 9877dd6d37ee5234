#pragma once

#include "scgen/estimate/verilog/tokens.h"

namespace scgen::estimator {

/// Yosys 0.23 takes an array only as a memory, one word at a time. This turns a module's other
/// arrays into vectors, leftmost element highest, and their elements into part-selects: ports,
/// parameters, those with several packed dimensions or a value, and those used whole or in slices.
[[nodiscard]] Tokens flatten_arrays(TokenView module);

}  // namespace scgen::estimator
