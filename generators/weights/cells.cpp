// --storage cells: each filter's weights stand in the library's flip-flops.

#include "scgen/generators/weights/loaded.h"

namespace scgen {
namespace {

std::unique_ptr<WeightSource> add(const WeightContext& context) {
  const PlannedLayer& at = context.at;
  const Sram size = memory_size(at.plan(), at.options().packing);
  const auto make = at.options().gates_clocks ? gated_memory : memory;
  return add_loaded_weights(context, make(at.module_name("weights"), size, Storage::cells));
}

}  // namespace

StorageKind cell_storage() { return {Storage::cells, "cells", add, filter_memories}; }

}  // namespace scgen
