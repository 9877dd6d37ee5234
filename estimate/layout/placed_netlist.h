#pragma once

#include <vector>

#include "scgen/estimate/layout/geometry.h"
#include "scgen/estimate/layout/hypergraph.h"
#include "scgen/estimate/layout/wire_scale.h"
#include "scgen/estimate/layout/wires.h"

namespace scgen::estimator {

/// Something for each place where a wire can end.
template <class T>
struct Sites {
  std::vector<T> cells;
  std::vector<T> sources;  // by net, for those that no cell drives
  std::vector<T> outputs;  // by output bit

  [[nodiscard]] T at(Terminal terminal, Net net) const {
    if (terminal.is_cell()) return cells[terminal.cell];
    return terminal.cell == Terminal::kOutput ? outputs[terminal.pin] : sources[net];
  }
};

[[nodiscard]] Sites<Point> points_of(const Sites<Object>& objects, std::span<const Point> at);

/// For a source that gets no repeaters.
inline constexpr float kNoLimit = INFINITY;

/// A netlist whose cells and ports have their places.
struct PlacedNetlist {
  CellNetlist netlist;
  Sites<Point> sites;
  std::vector<Load> output_loads;
  /// By net: the load that its source can drive, where no cell does. Empty for ordinary ports.
  std::vector<float> source_limits_ff;
  Wires wires;
  WireScale scale;
};

/// Takes out the buffers, which a layout puts back where its wires need them. Those that keep two
/// ports apart stay.
void remove_buffers(CellNetlist& netlist, const Library& library);

/// Adds every net but the clocks and constants to `graph`.
void add_nets(Hypergraph& graph, const CellNetlist& netlist, const Connections& connections,
              const Sites<Object>& objects);

}  // namespace scgen::estimator
