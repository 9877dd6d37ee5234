#pragma once

#include <map>
#include <string>

#include "scgen/generators/plan.h"

namespace scgen {

/// The inner products of a split layer whose weights are constants. A zero weight vanishes. Filters
/// that have the same weight at the same input share its stream and its product, which leaves each
/// with nothing but a counter.
class FixedWeights {
 public:
  FixedWeights(const std::string& name, const LayerPlan& plan, SngKind kind);

  /// Input `control`; output one stream for each distinct product.
  [[nodiscard]] const ModulePtr& streams() const { return streams_; }
  /// Inputs `x`, a window, and `w`, those streams; output the distinct products.
  [[nodiscard]] const ModulePtr& products() const { return products_; }
  /// Which of them a filter adds; at least one, though it may be a constant zero.
  [[nodiscard]] const std::vector<int>& terms(int filter) const { return terms_[filter]; }
  [[nodiscard]] const ModulePtr& counter(int filter) const;
  [[nodiscard]] int max_count() const { return static_cast<int>(counters_.rbegin()->first); }
  /// The words after a filter's weights, as constants.
  [[nodiscard]] const Bus& offset(int filter) const { return offsets_[filter]; }

 private:
  ModulePtr streams_;
  ModulePtr products_;
  std::vector<std::vector<int>> terms_;
  std::vector<Bus> offsets_;
  std::map<std::size_t, ModulePtr> counters_;  // by their number of inputs
};

}  // namespace scgen
