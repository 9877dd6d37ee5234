#pragma once

#include <vector>

#include "scgen/generators/fold/schedule.h"
#include "scgen/generators/layer/ports.h"

namespace scgen {

struct FoldedPorts {
  std::vector<Signal> x;  // the image, or what the layer before gave, from in_pieces
  Signal restart;
  Signal go;
  LoadSignals load;
};

/// As signals that are narrow enough for the ports of any Verilog tool.
[[nodiscard]] std::vector<Signal> in_pieces(const Scope& s, const std::string& name, BusView nets);

/// A few neurons that compute the whole layer in passes:
///
///   buffer -> selectors or fetch -> SNGs -> feature maps -> counters -> buffer
///
/// Its outputs are what store_counts gives, and then `finishing`, which is the next layer's `go`.
[[nodiscard]] Subcircuit folded_layer(const PlannedLayer& at, const std::vector<Folding>& schedule,
                                      const FoldedPorts& ports);

}  // namespace scgen
