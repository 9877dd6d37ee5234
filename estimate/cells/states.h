#pragma once

#include <vector>

#include "scgen/estimate/cells/library.h"

namespace scgen::estimator {

/// All that a cell can really do. Its inputs and its stored bit are free, and every other pin
/// follows from them. State s has the i-th free pin at bit i of s.
class CellStates {
 public:
  /// Refuses a cell with more than 16 free pins.
  explicit CellStates(const Cell& cell);

  [[nodiscard]] const std::vector<int>& free_pins() const { return free_; }
  [[nodiscard]] std::size_t size() const { return values_.size(); }
  [[nodiscard]] bool is_high(int pin, std::size_t state) const {
    return (values_[state] >> pin & 1) != 0;
  }
  [[nodiscard]] bool holds(const Function& condition, std::size_t state) const {
    return condition.holds(values_[state]);
  }

 private:
  std::vector<int> free_;
  std::vector<PinSet> values_;  // by state: the pins at 1
};

}  // namespace scgen::estimator
