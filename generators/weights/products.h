#pragma once

// The inner products of weights that are bits on wires, wherever those are stored.

#include "scgen/generators/weights/source.h"

namespace scgen {

class StoredProducts {
 public:
  /// For hardware of so many `filters`.
  StoredProducts(const WeightContext& context, int filters);

  [[nodiscard]] int max_count() const;
  void turn_to(int filter);
  /// `stored` is a filter's fields, as nets of its feature map.
  [[nodiscard]] FilterWeights add(Scope& map, const Bus& stored) const;

 private:
  std::vector<Bus> add_streams(Scope& map, const Bus& weights) const;

  WeightContext in_;
  const LayerPlan& plan_;
  int inputs_;
  ModulePtr product_;
  std::vector<Bus> steps_;  // of each filter's MUX selector
  Signal step_;
};

/// For a folded layer. `fields` are, for each filter of the hardware, the layer's nets that hold
/// those of the present group.
[[nodiscard]] std::unique_ptr<WeightSource> add_group_weights(const WeightContext& context,
                                                              std::vector<Bus> fields);

}  // namespace scgen
