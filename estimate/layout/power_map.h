#pragma once

#include <map>
#include <string>
#include <vector>

#include "scgen/estimate/estimate.h"
#include "scgen/estimate/layout/geometry.h"

namespace scgen::estimator {

/// Gathers where a core's power is drawn, and where each layer lies.
class PowerMap {
 public:
  /// For `objects` in all on a placement of this side.
  PowerMap(float side_um, std::size_t objects);

  /// Spreads `cost` over a square of its area. One with no layer is in none of the outlines.
  void add(Point at, const Cost& cost, const std::string& layer = "");
  /// Scaled to a core of this area.
  [[nodiscard]] Floorplan finish(double core_area_um2) const;

 private:
  /// Sums over area of 1, x, y, x squared and y squared.
  struct Spread {
    double area = 0, x = 0, y = 0, xx = 0, yy = 0;
  };

  float side_um_;
  Floorplan plan_;
  std::map<std::string, Spread> layers_;
};

}  // namespace scgen::estimator
