#pragma once

// The core that a design needs: room for its cells, and tracks for its wires.

#include "scgen/estimate/estimate.h"
#include "scgen/estimate/layout/placer.h"
#include "scgen/estimate/layout/wire_scale.h"

namespace scgen::estimator {

struct Core {
  Placement placement;  // before any growth
  WireScale scale;
  double cells_um2 = 0;  // the area that the cells alone asked for
  double area_um2 = 0;
};

/// Places `graph`, and grows the core where its wires would need more tracks than there are.
[[nodiscard]] Core make_core(const Hypergraph& graph, const WireTechnology& wires);

/// The figures of a core once all is in it; `filled_um2` is the area of its cells and macros.
[[nodiscard]] LayoutFigures figures_of(const Core& core, const WireTechnology& wires,
                                       double wire_length_um, double filled_um2);

/// What a reader of these figures should be told.
[[nodiscard]] std::vector<std::string> warnings_of(const LayoutFigures& figures);

/// `given`, with what it leaves out taken from the known library. Refuses if that leaves a gap.
[[nodiscard]] WireTechnology completed(WireTechnology given, const WireTechnology& known,
                                       const std::string& library);

}  // namespace scgen::estimator
