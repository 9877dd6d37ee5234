#include "scgen/simulate/arena.h"

#include <sys/mman.h>

#include <new>

namespace scgen {

Arena::Arena(std::size_t bytes) {
  constexpr std::size_t kHugePage = std::size_t{2} << 20;
  const std::size_t alignment = bytes > kHugePage ? kHugePage : 64;
  bytes = (bytes / alignment + 1) * alignment;
  std::size_t room = bytes + alignment;
  memory_.reset(std::calloc(room, 1));
  if (!memory_) throw std::bad_alloc();
  void* start = memory_.get();
  start_ = static_cast<std::byte*>(std::align(alignment, bytes, start, room));
  if (alignment == kHugePage) madvise(start_, bytes, MADV_HUGEPAGE);
}

}  // namespace scgen
