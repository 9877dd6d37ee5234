#pragma once

#include <span>
#include <vector>

#include "scgen/estimate/layout/geometry.h"

namespace scgen::estimator {

/// A place on the edge of a square core for each pin, as near to where it is `wanted` as a
/// spacing of `pitch_um` allows. Pins that do not fit at that pitch share the edge evenly.
[[nodiscard]] std::vector<Point> on_the_edge(std::span<const Point> wanted, float side_um,
                                             float pitch_um);

}  // namespace scgen::estimator
