#pragma once

// A place for every cell of a large design. Each variant is cut into clusters once, and the
// clusters of all units are placed together, so that units may interleave as their cells would.

#include <vector>

#include "scgen/estimate/layout/clusters.h"
#include "scgen/estimate/layout/core.h"
#include "scgen/estimate/roll_up/wiring.h"

namespace scgen::estimator {

/// A variant's mapping, ready to be placed.
struct ClusteredVariant {
  static constexpr std::uint32_t kNoCell = ~0U;

  CellNetlist netlist;  // without buffers
  Clusters clusters;
  Hypergraph graph;  // of the clusters
  /// Where wires from outside end: a cell on each data input, and the one that drives each output.
  std::vector<std::uint32_t> input_cells;
  std::vector<std::uint32_t> output_cells;
};

struct UnitPlacement {
  std::vector<ClusteredVariant> variants;
  std::vector<Object> first_object;  // by unit: its first cluster, or the SRAM itself
  Core core;
  Sites<Point> top;  // of the top level's netlist

  [[nodiscard]] Point at(std::size_t unit, const ClusteredVariant& variant,
                         std::uint32_t cell) const;
};

/// `top` is the design's, unbuffered. `sram_area_um2` gives an SRAM's.
[[nodiscard]] UnitPlacement place_units(const MappedUnits& units, const Unbuffered& top,
                                        const std::function<double(const Unit&)>& sram_area_um2);

}  // namespace scgen::estimator
