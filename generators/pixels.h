#pragma once

// How an image enters a network.

#include "scgen/generators/plan.h"

namespace scgen {

/// Declares the input `pixels`, on which somebody else holds the whole image. For a plan with a
/// pixel port, it declares `pixel_write`, `pixel_address` and `pixel_data` instead, and adds the
/// registers behind them, which `start` reads. Returns the image.
[[nodiscard]] Bus add_pixel_port(Builder& b, const Plan& plan, const Bus& start);

/// Input `pixels`, wherever they are held. Output `x`: a stream of each.
[[nodiscard]] ModulePtr pixel_streams(const Plan& plan);
/// The same for any pixels. Each takes the random number of its tap in the first layer's kernel.
[[nodiscard]] ModulePtr pixel_streams_at(const Plan& plan, const std::vector<int>& taps);

}  // namespace scgen
