#pragma once

// Average pooling that takes the windows in turn, before the inner product.

#include "scgen/generators/layer/operands.h"

namespace scgen {

/// Output `window`: a line for each window of a pool, one of them 1.
[[nodiscard]] ModulePtr window_scanner(const PlannedLayer& at);

/// One window of `all` for each position, by the scanner's `lines`. Neighbouring positions share
/// the selectors of the streams that they have in common.
[[nodiscard]] Operands scan_windows(Scope& s, const PlannedLayer& at, const Operands& all,
                                    const Signal& lines);

}  // namespace scgen
