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

/// The stream that stands for zero outside the map; kZero in a layer that does not pad.
[[nodiscard]] Net padding_stream(Scope& s, const PlannedLayer& at, Random& seeds);
/// Where the layer pools before its inner products, the one window that each position takes.
[[nodiscard]] Operands pool_first(Scope& s, const PlannedLayer& at, Operands operands,
                                  const LayerSources& sources);

/// For each place in the kernel, whether any filter can have a weight other than zero there.
[[nodiscard]] std::vector<bool> weighed_taps(const PlannedLayer& at);

[[nodiscard]] Bus gather(BusView bus, const std::vector<int>& indices);

}  // namespace scgen
