#pragma once

// What a layer is given: its part of the plan, and the signals that it may read.

#include <string>

#include "scgen/generators/plan.h"
#include "scgen/generators/scope.h"
#include "scgen/network/layer_name.h"

namespace scgen {

struct ControlSignals {
  Signal restart;      // clears the scores
  Signal enable;       // the scores count
  Signal segment_end;  // for max pooling
};

/// The load port, taken apart. It has no nets where weights cannot be loaded.
struct LoadSignals {
  Signal write;
  Signal filter;  // counted on through the layers
  Signal word;
  Signal data;
};

struct LayerPorts {
  Signal x;  // streams, channel-last
  ControlSignals control;
  LoadSignals load;
};

/// The random numbers that a layer's filters share. Those it has no use for have no nets.
struct LayerSources {
  Signal weight;  // an SNG control for each input position
  Signal offset;  // one for the offset's fraction
  Signal
      window;  // the window that average pooling passes: its number or, if scanned, a line for each
};

/// One layer of a plan.
struct PlannedLayer {
  const Plan& network;
  std::size_t index;

  [[nodiscard]] const LayerPlan& plan() const { return network.layers[index]; }
  [[nodiscard]] const Layer& layer() const { return plan().layer; }
  [[nodiscard]] const CircuitOptions& options() const { return network.options; }
  /// Of one of its modules, such as "layer1_pooling".
  [[nodiscard]] std::string module_name(const std::string& part) const {
    return layer_name(index) + '_' + part;
  }
};

/// Of a filter's instance in its layer.
[[nodiscard]] inline std::string filter_name(int filter) {
  return "filter" + std::to_string(filter);
}

}  // namespace scgen
