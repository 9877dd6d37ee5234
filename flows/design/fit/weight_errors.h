#pragma once

#include <vector>

namespace scgen::fit {

/// What clipping and rounding a set of weights costs, for any scale.
class WeightErrors {
 public:
  struct Weight {
    double size;
    double cost;  // of a unit of squared error in it
  };

  /// Of sign-magnitude weights with `bits` bits.
  WeightErrors(std::vector<Weight> weights, int bits);

  /// If a stream of ones stands for `full_scale`.
  [[nodiscard]] double at(double full_scale) const;
  [[nodiscard]] double largest() const { return sizes_.empty() ? 0 : sizes_.back(); }

 private:
  struct Sums {
    double cost = 0;
    double by_size = 0;
    double by_square = 0;
  };

  [[nodiscard]] const Sums& below(double size) const;

  double steps_;
  std::vector<double> sizes_;  // rising
  std::vector<Sums> sums_;     // over the weights before each, and over all
};

}  // namespace scgen::fit
