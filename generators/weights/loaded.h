#pragma once

// What the kinds of storage share that give each filter a memory which shows all its words at once.

#include "scgen/generators/weights/source.h"

namespace scgen {

/// A load decoder for the layer; for each filter `memory`, SNGs and inner products. The memory has
/// the ports that `memory()` in storage.h describes.
[[nodiscard]] std::unique_ptr<WeightSource> add_loaded_weights(const WeightContext& context,
                                                               ModulePtr memory);

/// The contents of those memories.
[[nodiscard]] std::vector<MemoryImage> filter_memories(const Plan& plan);

/// The number that the load port has for the layer's filter 0.
[[nodiscard]] int first_filter_of(const PlannedLayer& at);

}  // namespace scgen
