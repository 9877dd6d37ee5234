#pragma once

#include "scgen/estimate/layout/placed_netlist.h"

namespace scgen::estimator {

/// Gives each clock a tree of buffers over groups of neighbours, with its wires. The new cells and
/// nets follow the others. The tree is not balanced for skew, since timing takes it as ideal.
void add_clock_trees(PlacedNetlist& placed, const Library& library);

}  // namespace scgen::estimator
