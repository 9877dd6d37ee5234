#pragma once

#include <vector>

#include "scgen/estimate/layout/geometry.h"

namespace scgen::estimator {

/// The length of a wire over the distance that it spans in our placement, in each part of a core.
struct WireScale {
  float side_um = 0;
  int tiles = 1;                  // on a side
  std::vector<float> factors{1};  // row by row

  [[nodiscard]] std::size_t tile_at(Point p) const {
    if (tiles == 1) return 0;
    const auto index = [&](float um) {
      return std::clamp(static_cast<int>(um / side_um * static_cast<float>(tiles)), 0, tiles - 1);
    };
    return index(p.y) * tiles + index(p.x);
  }
  [[nodiscard]] float length_um(Point from, Point to) const {
    return factors[tile_at(0.5F * (from + to))] * distance(from, to);
  }
};

}  // namespace scgen::estimator
