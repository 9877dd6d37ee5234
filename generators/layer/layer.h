#pragma once

#include "scgen/generators/weights/source.h"

namespace scgen {

/// A fully parallel layer: a feature map for each filter, and the random sources they share. Its
/// output `y` is streams, or the last layer's scores.
[[nodiscard]] Subcircuit parallel_layer(const PlannedLayer& at, const LayerPorts& ports);

// Its parts, which a folded layer has too.

[[nodiscard]] Random seeds_of(const PlannedLayer& at);
[[nodiscard]] LayerSources add_sources(Scope& s, const PlannedLayer& at, Random& seeds);
/// The weights and so many feature maps. Returns their results by position and then by filter.
[[nodiscard]] Bus add_filters(const WeightContext& context, const ControlSignals& control,
                              int filters);

}  // namespace scgen
