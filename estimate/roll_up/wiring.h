#pragma once

#include <vector>

#include "scgen/estimate/roll_up/groups.h"
#include "scgen/estimate/synthesis/synthesis.h"

namespace scgen::estimator {

/// The top level of a rolled-up design: the nets between its units, with their buffers and ties.
/// It keeps the design's net numbers. The last output port holds the inputs of every unit.
struct Wiring {
  CellNetlist netlist;
  std::vector<std::size_t> first_input;  // by unit, in that port
  std::vector<Load> loads;               // by net

  [[nodiscard]] BusView inputs_of(std::size_t unit) const {
    return BusView(netlist.outputs.back().nets)
        .subspan(first_input[unit], first_input[unit + 1] - first_input[unit]);
  }
};

/// A design whose variants are mapped.
struct MappedUnits {
  const Elaboration& design;
  const Grouping& grouping;
  const std::vector<Mapping>& mappings;  // by variant
  const Library& library;

  [[nodiscard]] const CellNetlist& netlist_of(const Group& group) const {
    return mappings[group.variant].netlist;
  }
  /// The design's nets on the outputs that a unit's variant kept, or on all of an SRAM's.
  [[nodiscard]] Bus outputs_of(std::size_t unit) const;
};

[[nodiscard]] Wiring wire_units(const MappedUnits& units, bool clocked);

}  // namespace scgen::estimator
