#pragma once

#include "scgen/generators/weights/source.h"

namespace scgen {

/// Fixed ternary weights, which are nothing but wires: a neuron counts the streams that it weighs.
[[nodiscard]] std::unique_ptr<WeightSource> add_wired_weights(const WeightContext& context);

}  // namespace scgen
