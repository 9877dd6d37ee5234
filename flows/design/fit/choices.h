#pragma once

// What calibration chooses for a network, and the plan that follows from it.

#include "scgen/flows/design/fit/fit.h"
#include "scgen/flows/design/fit/spans.h"
#include "scgen/flows/design/fit/statistics.h"

namespace scgen::fit {

/// Filters that share a gain and a span: all of the last layer, whose outputs are compared, or one.
struct Group {
  int first = 0;
  int count = 1;
  std::vector<Span> candidates;
  Span span;
  double gain = 1;
};

struct LayerChoices {
  const Layer& layer;
  LayerStatistics seen;
  int weight_bits = 0;
  PoolBlock pool = PoolBlock::none;
  bool has_block = true;  // an activation block, and so a K and spans
  bool paced = false;
  std::optional<double> zero_rate;  // see candidate_spans
  std::vector<Group> groups;
  double states = 1;

  [[nodiscard]] const Group& group_of(int filter) const {
    return groups[groups.size() == 1 ? 0 : filter];
  }
  [[nodiscard]] double weight(int filter, int tap) const {
    return layer.weights[std::size_t{1} * filter * layer.fan_in() + tap];
  }
};

struct Choices {
  InputScaling input;
  const CircuitOptions& options;
  std::vector<LayerChoices> layers;

  /// What the stream under one of a layer's taps stands for.
  [[nodiscard]] Encoding input_of(std::size_t index, int tap) const;
  [[nodiscard]] FittedPlan plan() const;
};

}  // namespace scgen::fit
