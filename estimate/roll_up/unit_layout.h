#pragma once

// A rolled-up design with its wires. Every net between units is routed. Within units, two of each
// group are: the one whose wire is nearest the mean, for power, and the one with most, for timing.

#include <vector>

#include "scgen/estimate/roll_up/unit_placement.h"

namespace scgen::estimator {

/// One unit of each group, with its repeaters.
struct WiredGroups {
  std::vector<Mapping> mappings;
  std::vector<std::vector<float>> wire_ff;  // by net
};

struct UnitLayout {
  UnitPlacement placement;
  Grouping grouping;  // as before, but each group is a variant of its own
  WiredGroups typical;
  WiredGroups longest;
  Wiring wiring;
  std::vector<Point> wiring_cells;
  PlacedNetlist clock;  // its outputs are the units' clock pins
  double wire_length_um = 0;

  [[nodiscard]] MappedUnits units(const WiredGroups& groups, const MappedUnits& before) const {
    return {before.design,  grouping,       groups.mappings,
            before.library, groups.wire_ff, before.access_ns};
  }
};

[[nodiscard]] UnitLayout lay_out_units(const MappedUnits& units, bool clocked,
                                       const std::function<double(const Unit&)>& sram_area_um2);

}  // namespace scgen::estimator
