#pragma once

#include <vector>

#include "scgen/generators/layer/ports.h"
#include "scgen/support/random.h"

namespace scgen {

/// What a layer's filters multiply by their weights.
struct Operands {
  Signal streams;
  std::vector<std::vector<int>> windows;  // for each inner product of a filter, its streams
  std::vector<std::vector<int>> pooled;   // for each output position, its windows
};

/// Pads the input `x` and cuts it into windows. Overlapping pools share theirs.
[[nodiscard]] Operands add_operands(Scope& s, const PlannedLayer& at, const Signal& x,
                                    const LayerSources& sources, Random& seeds);

/// For each place in the kernel, whether any filter can have a weight other than zero there.
[[nodiscard]] std::vector<bool> weighed_taps(const PlannedLayer& at);

[[nodiscard]] Bus gather(BusView bus, const std::vector<int>& indices);

}  // namespace scgen
