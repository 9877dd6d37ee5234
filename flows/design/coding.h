#pragma once

// What a circuit's numbers stand for in the float model, filter by filter.

#include <vector>

#include "scgen/generators/plan.h"

namespace scgen {

struct FilterCoding {
  Encoding sum;     // the pre-activation, from what the adder and the bias give in the mean cycle
  Encoding stream;  // the output, from its share of ones
};

using LayerCoding = std::vector<FilterCoding>;

/// Of a layer whose filters all follow its Scaling.
[[nodiscard]] LayerCoding coding_of(const LayerPlan& plan);
/// The pixels' streams, as if a layer with a filter for each channel made them.
[[nodiscard]] LayerCoding pixel_coding(const InputScaling& input, int channels);

/// The float layer that the plan's memories hold, with its weights and biases as they were rounded.
/// A layer that feeds the scores directly may have a common term in its biases.
[[nodiscard]] Layer stored_layer(const LayerPlan& plan, const LayerCoding& input,
                                 const LayerCoding& own);

}  // namespace scgen
