#pragma once

#include <cstdint>
#include <span>
#include <vector>

namespace scgen {

struct Activity {
  float toggles = 0;  // per clock cycle, so a clock has 2
  float duty = 0;     // the share of the time at 1
};

/// Counts how often nets change and how long they are high, over 64 lanes.
class ToggleCounter {
 public:
  explicit ToggleCounter(std::size_t nets) : counts_(nets) {}

  /// The settled values at the next moment: a word of lanes for each net.
  void sample(std::span<const std::uint64_t> values);
  /// The same for a moment that comes so many `times`, each after one like the last.
  void sample(std::span<const std::uint64_t> values, std::uint64_t times);
  /// Forgets all moments but the last.
  void restart();
  [[nodiscard]] std::vector<Activity> activity(int samples_per_cycle = 1) const;

 private:
  struct Count {
    std::uint64_t last = 0;
    std::uint64_t toggles = 0;
    std::uint64_t ones = 0;
  };

  std::vector<Count> counts_;
  std::uint64_t samples_ = 0;
};

}  // namespace scgen
