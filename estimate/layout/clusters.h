#pragma once

#include <vector>

#include "scgen/estimate/layout/placed_netlist.h"

namespace scgen::estimator {

/// A netlist cut into clusters of closely connected cells, each placed as one object.
struct Clusters {
  std::vector<Object> of_cell;
  std::vector<Point> offsets;  // by cell: from its cluster's centre
  std::vector<double> areas_um2;
};

/// Cells on neighbouring bits of a port count as loosely connected, so that the clusters of two
/// netlists on one bus line up.
[[nodiscard]] Clusters cluster(const CellNetlist& netlist, const Library& library,
                               const Connections& connections, std::size_t cells_in_cluster);

}  // namespace scgen::estimator
