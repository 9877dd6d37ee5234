#pragma once

// How an image enters a network.

#include "scgen/generators/plan.h"

namespace scgen {

/// Declares the input `pixels`, on which somebody else holds the whole image.
[[nodiscard]] Bus add_pixel_port(Builder& b, const Plan& plan);

/// Input `pixels`, wherever they are held. Output `x`: a stream of each.
[[nodiscard]] ModulePtr pixel_streams(const Plan& plan);

}  // namespace scgen
