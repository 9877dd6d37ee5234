#pragma once

// What a choice is expected to add to the scores' squared error.

#include "scgen/flows/design/fit/choices.h"
#include "scgen/flows/design/fit/weight_errors.h"

namespace scgen::fit {

/// Of a group's gain, in its own sums.
struct GainCost {
  WeightErrors weights;
  double growing_noise;  // whose variance in counts grows with the gain
  double fixed_noise;

  [[nodiscard]] double at(double gain) const {
    return (growing_noise + fixed_noise / gain) / gain + weights.at(1 / gain);
  }
};

[[nodiscard]] GainCost gain_cost(const Choices& choices, std::size_t index, const Group& group);

/// Of each of a group's candidate spans, in its outputs and in the next layer's sums.
[[nodiscard]] std::vector<double> span_costs(const Choices& choices, std::size_t index,
                                             const Group& group);

}  // namespace scgen::fit
