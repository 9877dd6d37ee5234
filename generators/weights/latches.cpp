// --storage latches: each filter's weights stand in clock-gated latches, behind one write register.

#include "scgen/generators/weights/loaded.h"

namespace scgen {
namespace {

std::unique_ptr<WeightSource> add(const WeightContext& context) {
  const PlannedLayer& at = context.at;
  const Sram size = memory_size(at.plan(), at.options().packing);
  return add_loaded_weights(context,
                            gated_memory(at.module_name("weights"), size, Storage::latches));
}

}  // namespace

StorageKind latch_storage() { return {Storage::latches, "latches", add, filter_memories}; }

}  // namespace scgen
