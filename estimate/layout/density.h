#pragma once

#include <memory>
#include <span>

#include "scgen/estimate/layout/geometry.h"

namespace scgen::estimator {

/// Objects as electric charges that push each other apart, as in ePlace (Lu et al., 2015).
class DensityField {
 public:
  /// For square objects of these areas in a square core. They must outlive the field.
  DensityField(float side_um, std::span<const float> footprints_um2);
  ~DensityField();
  DensityField(const DensityField&) = delete;
  DensityField& operator=(const DensityField&) = delete;

  [[nodiscard]] float bin_um() const;
  /// Finds the field of the objects at `at`. Returns the share of their area that overflows.
  double update(std::span<const Point> at);
  /// The gradient of the field's energy in one object's position.
  [[nodiscard]] Point gradient(std::size_t object, Point at) const;

 private:
  class Grid;  // keeps Eigen out of this header
  std::unique_ptr<Grid> grid_;
};

}  // namespace scgen::estimator
