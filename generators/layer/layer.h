#pragma once

#include "scgen/generators/layer/ports.h"

namespace scgen {

/// A fully parallel layer: a feature map for each filter, and the random sources they share. Its
/// output `y` is streams, or the last layer's scores.
[[nodiscard]] Subcircuit parallel_layer(const PlannedLayer& at, const LayerPorts& ports);

}  // namespace scgen
