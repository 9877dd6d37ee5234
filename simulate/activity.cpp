#include "scgen/simulate/activity.h"

#include <algorithm>
#include <bit>

#include "scgen/support/error.h"

namespace scgen {
namespace {

#if defined(__x86_64__) && !defined(__clang__)
#define SCGEN_WITH_POPCOUNT [[gnu::target_clones("popcnt", "default")]]
#else
#define SCGEN_WITH_POPCOUNT
#endif

template <class Count>
SCGEN_WITH_POPCOUNT void add(std::span<const std::uint64_t> values, std::uint64_t counted,
                             std::uint64_t times, Count* counts) {
  for (std::size_t net = 0; net < values.size(); ++net) {
    Count& count = counts[net];
    count.toggles += times * std::popcount((values[net] ^ count.last) & counted);
    count.ones += times * std::popcount(values[net]);
    count.last = values[net];
  }
}

}  // namespace

void ToggleCounter::sample(std::span<const std::uint64_t> values) { sample(values, 1); }

void ToggleCounter::sample(std::span<const std::uint64_t> values, std::uint64_t times) {
  if (values.size() != counts_.size()) fail("a toggle counter needs one word for each net");
  add(values, samples_ == 0 ? 0 : ~std::uint64_t{0}, times, counts_.data());
  samples_ += times;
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
