#pragma once

#include <vector>

#include "scgen/estimate/layout/wires.h"
#include "scgen/estimate/roll_up/groups.h"
#include "scgen/estimate/synthesis/buffers.h"
#include "scgen/estimate/synthesis/synthesis.h"

namespace scgen::estimator {

/// The top level of a rolled-up design: the nets between its units, with their buffers and ties.
/// It keeps the design's net numbers. The last output port holds the inputs of every unit.
struct Wiring {
  CellNetlist netlist;
  std::vector<std::size_t> first_input;  // by unit, in that port
  std::vector<Load> loads;               // by net
  WireDelays delays;                     // empty unless it is laid out

  [[nodiscard]] BusView inputs_of(std::size_t unit) const {
    return BusView(netlist.outputs.back().nets)
        .subspan(first_input[unit], first_input[unit + 1] - first_input[unit]);
  }
  /// A unit's first input among all of the netlist's output bits.
  [[nodiscard]] std::size_t first_bit_of(std::size_t unit) const;
  /// The delay of the wire to each input of a unit; empty if there are no wires.
  [[nodiscard]] std::span<const float> wire_ns_to(std::size_t unit) const;
};

/// A design whose variants are mapped.
struct MappedUnits {
  const Elaboration& design;
  const Grouping& grouping;
  const std::vector<Mapping>& mappings;  // by variant
  const Library& library;
  std::span<const std::vector<float>> wire_ff;  // by variant and net; empty unless laid out
  std::span<const float> access_ns;             // by unit, for macros

  [[nodiscard]] const CellNetlist& netlist_of(const Group& group) const {
    return mappings[group.variant].netlist;
  }
  /// The design's nets on the outputs that a unit's variant kept, or on all of an SRAM's.
  [[nodiscard]] Bus outputs_of(std::size_t unit) const;
};

/// The top level with its ties, before any net is buffered.
struct Unbuffered {
  Wiring wiring;                   // without loads
  std::vector<Load> sinks;         // by output bit
  std::vector<Strength> strength;  // by net
};

[[nodiscard]] Unbuffered connect_units(const MappedUnits& units, bool clocked);
/// The same with balanced trees of buffers.
[[nodiscard]] Wiring wire_units(const MappedUnits& units, bool clocked);

}  // namespace scgen::estimator
