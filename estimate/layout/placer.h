#pragma once

#include <vector>

#include "scgen/estimate/layout/geometry.h"
#include "scgen/estimate/layout/hypergraph.h"

namespace scgen::estimator {

struct Placement {
  float side_um = 0;      // of the square core
  std::vector<Point> at;  // by object
};

/// Fills a core of the objects' total footprint, with short wires. It is the method of ePlace (Lu
/// et al., 2015), which OpenROAD's placer also follows. The same graph gives the same placement.
[[nodiscard]] Placement place(const Hypergraph& graph, float pin_pitch_um);

}  // namespace scgen::estimator
