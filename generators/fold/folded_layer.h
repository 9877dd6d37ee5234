#pragma once

#include <vector>

#include "scgen/generators/fold/schedule.h"
#include "scgen/generators/layer/ports.h"

namespace scgen {

/// A few neurons that compute the whole layer in passes:
///
///   buffer -> selectors or fetch -> SNGs -> feature maps -> counters -> buffer
///
/// `ports.x` is the image or the output `y` of the layer before, and of `ports.control` it reads
/// only `restart`. Its outputs are `y`, and then `finishing`, which is the next layer's `go`.
[[nodiscard]] Subcircuit folded_layer(const PlannedLayer& at, const std::vector<Folding>& schedule,
                                      const LayerPorts& ports, const Signal& go);

}  // namespace scgen
