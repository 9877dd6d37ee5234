#pragma once

#include "scgen/generators/weights/source.h"

namespace scgen {

/// The paper's group around one local memory, which is one filter at every position:
///
///   weights -> inner products -> pooling -> activation -> score (in the last layer)
///
/// It holds the units after the inner products, which all of a layer's filters share.
class FeatureMaps {
 public:
  /// For inner products of at most `max_count`. The signals must outlive it.
  FeatureMaps(const PlannedLayer& at, int max_count, const ControlSignals& control,
              const LayerSources& sources);

  /// Wires one filter into `map`. Returns its result at each position, end to end.
  [[nodiscard]] Bus add(Scope& map, const FilterWeights& weights, const Operands& operands) const;

 private:
  Bus add_pooling(Scope& map, const Bus& counts, int position) const;
  Bus add_activation(Scope& map, const Bus& count, const Bus& offset, int number,
                     int position) const;
  Bus add_score(Scope& map, const Bus& count, const Bus& offset, int position) const;

  const LayerPlan& plan_;
  const ControlSignals& control_;
  const LayerSources& sources_;
  ModulePtr offset_, pooling_, activation_, score_;  // null where the layer has none
};

}  // namespace scgen
