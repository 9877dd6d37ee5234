#pragma once

#include <cstddef>
#include <cstdlib>
#include <memory>

namespace scgen {

/// Zeroed memory that starts on a cache line. A large one has huge pages, and takes up only those
/// that are used.
class Arena {
 public:
  explicit Arena(std::size_t bytes);

  [[nodiscard]] std::byte* get() const { return start_; }

 private:
  struct Free {
    void operator()(void* memory) const { std::free(memory); }
  };

  std::unique_ptr<void, Free> memory_;
  std::byte* start_ = nullptr;
};

}  // namespace scgen
