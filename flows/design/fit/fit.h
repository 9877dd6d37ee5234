#pragma once

// Calibration filter by filter, for split layers. A stream's noise does not shrink with the value
// it carries, so small weights and low rates drown in it. Each filter gets its own gain and span,
// which the next layer's weights take back. They are chosen to make the scores' expected error
// least: that of noise, which falls as the gain rises, and that of clipped weights and outputs.

#include "scgen/flows/design/coding.h"
#include "scgen/flows/design/data.h"

namespace scgen {

struct FittedPlan {
  Plan plan;
  std::vector<LayerCoding> codings;
};

[[nodiscard]] bool can_fit_filters(const CircuitOptions& options);
/// A fully connected layer after the first, whose pixels' streams would be random anyway.
[[nodiscard]] bool can_pace(const Layer& layer, std::size_t index);

/// Reads no label. With `paces`, the layers that can be are paced: see Scaling.
[[nodiscard]] FittedPlan fit_filters(const Network& network, const InputScaling& input,
                                     const CircuitOptions& options, const SampleImages& samples,
                                     bool paces);

}  // namespace scgen
