#include "scgen/flows/design/fit/weight_errors.h"

#include <algorithm>

namespace scgen::fit {

WeightErrors::WeightErrors(std::vector<Weight> weights, int bits)
    : steps_(1 << (bits - 1)), sums_(1) {
  std::ranges::stable_sort(weights, {}, &Weight::size);
  for (const auto& [size, cost] : weights) {
    const Sums last = sums_.back();
    sizes_.push_back(size);
    sums_.push_back(
        {last.cost + cost, last.by_size + cost * size, last.by_square + cost * size * size});
  }
}

const WeightErrors::Sums& WeightErrors::below(double size) const {
  return sums_[std::ranges::lower_bound(sizes_, size) - sizes_.begin()];
}

double WeightErrors::at(double full_scale) const {
  const double step = full_scale / steps_;
  const double top = full_scale - step;
  const Sums& zeroed = below(step / 2);
  const Sums& kept = below(top);
  const Sums& all = sums_.back();
  const double clipped = (all.by_square - kept.by_square) - 2 * top * (all.by_size - kept.by_size) +
                         top * top * (all.cost - kept.cost);
  return zeroed.by_square + (kept.cost - zeroed.cost) * step * step / 12 + std::max(0.0, clipped);
}

}  // namespace scgen::fit
