#pragma once

// How a layer's neurons, one for each position and filter, are dealt out to its hardware.

#include <cstdint>
#include <vector>

#include "scgen/generators/plan.h"

namespace scgen {

struct Tiling {
  int positions = 1;  // that the hardware computes at once
  int filters = 1;
  int position_passes = 1;
  int groups = 1;  // of filters; each takes all position passes

  [[nodiscard]] int passes() const { return position_passes * groups; }
  [[nodiscard]] int neurons() const { return positions * filters; }
};

[[nodiscard]] inline int positions_of(const Layer& layer) {
  return layer.output().height * layer.output().width;
}

/// The largest fold that makes a difference. Weights in the logic cannot change between passes.
[[nodiscard]] int largest_fold(const Layer& layer, Storage storage);

/// Every tiling of at most `fold` passes that has the fewest neurons.
[[nodiscard]] std::vector<Tiling> smallest_tilings(const Layer& layer, int fold, Storage storage);

/// The multipliers that the layer gets at that fold.
[[nodiscard]] std::int64_t products_built(const Layer& layer, int fold,
                                          const CircuitOptions& options);

/// Folds that leave about `products` multipliers in all, and take the least time for that.
[[nodiscard]] std::vector<int> balanced_folds(const Network& network, double products,
                                              const CircuitOptions& options);

/// Refuses folds that the storage cannot have, and more multipliers than kMaxProducts.
void check_hardware(const Network& network, const CircuitOptions& options);

}  // namespace scgen
