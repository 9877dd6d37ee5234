#pragma once

// What a float model's layers meet on the calibration images.

#include <vector>

#include "scgen/network/dataset.h"

namespace scgen::fit {

struct TapStatistics {
  double mean = 0;
  double variance = 0;
};

struct FilterStatistics {
  std::vector<float> pre_activations;  // a sample
  /// The squared error of the scores for a unit of squared error in the filter's outputs, and in
  /// its sums, if errors are independent.
  double output_sensitivity = 0;
  double sum_sensitivity = 0;
};

struct LayerStatistics {
  std::vector<TapStatistics> taps;  // over all positions, padding included
  std::vector<FilterStatistics> filters;
};

/// Unless the images are `trusted` to be like those to come, any tap or filter is taken to meet
/// what the others of its layer do.
[[nodiscard]] std::vector<LayerStatistics> gather_statistics(const Network& network,
                                                             const InputScaling& input,
                                                             const Dataset& images, bool trusted);

/// The layer's activation function at each of `values`.
[[nodiscard]] std::vector<float> activated(const Layer& layer, std::span<const float> values);

}  // namespace scgen::fit
