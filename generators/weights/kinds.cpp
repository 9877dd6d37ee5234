#include <algorithm>

#include "scgen/generators/weights/source.h"
#include "scgen/support/error.h"
#include "scgen/support/named.h"

namespace scgen {
namespace {

const std::vector<StorageKind>& kinds() {
  static const std::vector<StorageKind> all{sram_storage(), cell_storage(), latch_storage(),
                                            fixed_storage(), macro_storage()};
  return all;
}

}  // namespace

const StorageKind& storage_kind(Storage storage) {
  const auto found = std::ranges::find(kinds(), storage, &StorageKind::storage);
  if (found == kinds().end()) fail("there is no storage of kind {}", static_cast<int>(storage));
  return *found;
}

std::vector<std::string> storage_names() {
  std::vector<std::string> names;
  for (const StorageKind& kind : kinds()) names.push_back(kind.name);
  return names;
}

Storage storage_named(const std::string& name) {
  return kinds()[index_named("storage", storage_names(), name)].storage;
}

}  // namespace scgen
