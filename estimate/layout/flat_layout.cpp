#include "scgen/estimate/layout/flat_layout.h"

#include "scgen/estimate/layout/clock_tree.h"
#include "scgen/estimate/layout/repeaters.h"

namespace scgen::estimator {
namespace {

/// The macros become the first objects.
Sites<Object> add_objects(Hypergraph& graph, const CellNetlist& netlist, const Library& library,
                          std::span<const Footprint> macros) {
  std::vector<Object> feeding;
  std::vector<Object> fed;
  for (const Footprint& macro : macros) {
    const Object object = graph.add_macro(macro.area_um2);
    feeding.insert(feeding.end(), macro.outputs, object);
    fed.insert(fed.end(), macro.inputs, object);
  }
  Sites<Object> objects{.sources = std::vector<Object>(netlist.net_count, kNoObject)};
  for (const CellUse& use : netlist.cells)
    objects.cells.push_back(graph.add_cells(library.cells[use.type].area_um2));
  std::size_t next = 0;
  for (const Port& port : netlist.inputs) {
    for (const Net net : port.nets)
      objects.sources[net] = port.name.empty() ? feeding.at(next++) : graph.add_edge_pin();
  }
  next = 0;
  for (const Port& port : netlist.outputs) {
    for (std::size_t bit = 0; bit < port.nets.size(); ++bit)
      objects.outputs.push_back(port.name.empty() ? fed.at(next++) : graph.add_edge_pin());
  }
  return objects;
}

}  // namespace

FlatLayout lay_out(CellNetlist netlist, const Library& library, std::span<const Footprint> macros) {
  library.require_buffers();
  remove_buffers(netlist, library);
  const std::vector<Load> output_loads(netlist.output_nets().size(), kOutputLoad);
  Hypergraph graph;
  const Sites<Object> objects = add_objects(graph, netlist, library, macros);
  add_nets(graph, netlist, Connections(netlist, library, output_loads), objects);

  FlatLayout layout{.first_repeater = netlist.cells.size(),
                    .core = make_core(graph, library.wires)};
  const std::vector<Point>& at = layout.core.placement.at;
  layout.macros.assign(at.begin(), at.begin() + std::ssize(macros));
  PlacedNetlist& placed = layout.placed;
  placed = {std::move(netlist),   points_of(objects, at), output_loads, {},
            Wires(library.wires), layout.core.scale};
  placed.source_limits_ff.assign(placed.netlist.net_count, stage_limit_ff(library));
  const Net* output = macros.empty() ? nullptr : placed.netlist.inputs.back().nets.data();
  for (const Footprint& macro : macros) {
    for (std::size_t bit = 0; bit < macro.outputs; ++bit, ++output) {
      if (!macro.access_ns) placed.source_limits_ff[*output] = kNoLimit;
    }
  }
  add_wires(placed, library, [&](Net net) { return !placed.netlist.is_clock(net); });
  layout.unclocked = placed.netlist;
  add_clock_trees(placed, library);
  return layout;
}

}  // namespace scgen::estimator
