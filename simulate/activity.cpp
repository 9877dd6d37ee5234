#include "scgen/simulate/activity.h"

#include <algorithm>
#include <bit>

#include "scgen/support/error.h"

namespace scgen {

void ToggleCounter::sample(std::span<const std::uint64_t> values) {
  if (values.size() != counts_.size()) fail("a toggle counter needs one word for each net");
  const std::uint64_t counted = samples_++ == 0 ? 0 : ~std::uint64_t{0};
  for (std::size_t net = 0; net < values.size(); ++net) {
    Count& count = counts_[net];
    count.toggles += std::popcount((values[net] ^ count.last) & counted);
    count.ones += std::popcount(values[net]);
    count.last = values[net];
  }
}

void ToggleCounter::restart() {
  for (Count& count : counts_)
    count = {count.last, 0, static_cast<std::uint64_t>(std::popcount(count.last))};
  samples_ = std::min<std::uint64_t>(samples_, 1);
}

std::vector<Activity> ToggleCounter::activity(int samples_per_cycle) const {
  const double moments = 64 * std::max(1.0, static_cast<double>(samples_));
  const double cycles = 64 * std::max(1.0, static_cast<double>(samples_) - 1) / samples_per_cycle;
  std::vector<Activity> nets;
  for (const Count& count : counts_) {
    nets.push_back({static_cast<float>(static_cast<double>(count.toggles) / cycles),
                    static_cast<float>(static_cast<double>(count.ones) / moments)});
  }
  return nets;
}

}  // namespace scgen
