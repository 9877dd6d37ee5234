#pragma once

#include <optional>

#include "scgen/estimate/layout/core.h"
#include "scgen/estimate/layout/placed_netlist.h"

namespace scgen::estimator {

/// An SRAM. Those of a netlist take the bits of its unnamed ports in turn.
struct Footprint {
  double area_um2 = 0;
  std::size_t inputs = 0;  // the netlist's outputs
  std::size_t outputs = 0;
  std::optional<float> access_ns;  // none if its outputs never change
};

/// A netlist placed cell by cell. Its cells are the design's, then repeaters, then clock buffers.
struct FlatLayout {
  PlacedNetlist placed;
  CellNetlist unclocked;  // the same before its clock trees were added
  std::size_t first_repeater = 0;
  std::vector<Point> macros;
  Core core;
};

[[nodiscard]] FlatLayout lay_out(CellNetlist netlist, const Library& library,
                                 std::span<const Footprint> macros);

}  // namespace scgen::estimator
