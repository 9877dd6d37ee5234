// --storage sram: the paper's accounting, one SRAM a filter, whose cost the SRAM model gives.

#include "scgen/generators/weights/loaded.h"

namespace scgen {
namespace {

std::unique_ptr<WeightSource> add(const WeightContext& context) {
  const PlannedLayer& at = context.at;
  const Sram size = memory_size(at.plan(), at.options().packing);
  return add_loaded_weights(context, memory(at.module_name("weights"), size, Storage::sram));
}

}  // namespace

StorageKind sram_storage() { return {Storage::sram, "sram", add, filter_memories}; }

}  // namespace scgen
