#pragma once

// A ReLU block's rate is a line in its sum, clipped at both ends. Whatever a filter's activation,
// calibration chooses the span of pre-activations that this line covers.

#include <optional>
#include <vector>

#include "scgen/generators/plan.h"

namespace scgen::fit {

struct Span {
  double low = 0;  // the pre-activation at which the rate leaves 0
  double width = 1;
  Encoding stream;   // the outputs that the rates best stand for
  double error = 0;  // mean square, against the true activation
};

/// For each of a series of rising widths, the span that suits these pre-activations best. With a
/// `zero_rate`, that rate stands for 0 in all of them, as the next layer's padding needs.
[[nodiscard]] std::vector<Span> candidate_spans(const Layer& layer,
                                                std::vector<float> pre_activations,
                                                std::optional<double> zero_rate);

}  // namespace scgen::fit
