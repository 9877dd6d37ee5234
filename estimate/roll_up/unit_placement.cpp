#include "scgen/estimate/roll_up/unit_placement.h"

namespace scgen::estimator {
namespace {

constexpr std::size_t kCellsInCluster = 40;
/// Past this many, clusters grow so that the placer's time does not.
constexpr std::size_t kMostClusters = 300'000;
constexpr std::uint32_t kNoCell = ClusteredVariant::kNoCell;

ClusteredVariant clustered(CellNetlist netlist, const Library& library,
                           std::size_t cells_in_cluster) {
  remove_buffers(netlist, library);
  const Connections connections(netlist, library, {});
  ClusteredVariant variant{.clusters = cluster(netlist, library, connections, cells_in_cluster)};
  for (const double area_um2 : variant.clusters.areas_um2) variant.graph.add_cells(area_um2);
  add_nets(variant.graph, netlist, connections,
           {variant.clusters.of_cell, std::vector<Object>(netlist.net_count, kNoObject)});
  const auto first_cell = [&](Net net) {
    const std::span<const Terminal> terminals = connections.of(net);
    const auto found = std::ranges::find_if(terminals, &Terminal::is_cell);
    return found == terminals.end() ? kNoCell : found->cell;
  };
  for (const Net net : netlist.data_inputs()) variant.input_cells.push_back(first_cell(net));
  for (const Net net : netlist.output_nets()) variant.output_cells.push_back(first_cell(net));
  variant.netlist = std::move(netlist);
  return variant;
}

/// Gives each pin of each unit among `sites` the value `of(unit, its variant or null, its cell)`.
template <class T>
void set_unit_pins(Sites<T>& sites, const MappedUnits& units, const Wiring& wiring,
                   const UnitPlacement& placement, const auto& of) {
  for (std::size_t unit = 0; unit < units.design.units.size(); ++unit) {
    const int group = units.grouping.group_of[unit];
    const ClusteredVariant* variant =
        group < 0 ? nullptr : &placement.variants[units.grouping.groups[group].variant];
    const Bus outputs = units.outputs_of(unit);
    for (std::size_t bit = 0; bit < outputs.size(); ++bit)
      sites.sources[outputs[bit]] =
          of(unit, variant, variant ? variant->output_cells[bit] : kNoCell);
    for (std::size_t bit = 0; bit < wiring.inputs_of(unit).size(); ++bit) {
      sites.outputs[wiring.first_bit_of(unit) + bit] =
          of(unit, variant, variant ? variant->input_cells[bit] : kNoCell);
    }
  }
}

/// The top level's own cells and ports.
Sites<Object> add_top_objects(Hypergraph& graph, const Unbuffered& top, const Library& library) {
  const CellNetlist& netlist = top.wiring.netlist;
  Sites<Object> objects{.sources = std::vector<Object>(netlist.net_count, kNoObject)};
  for (const CellUse& use : netlist.cells)
    objects.cells.push_back(graph.add_cells(library.cells[use.type].area_um2));
  for (const Port& port : netlist.inputs) {
    for (const Net net : port.nets) objects.sources[net] = graph.add_edge_pin();
  }
  while (objects.outputs.size() < top.wiring.first_bit_of(0))
    objects.outputs.push_back(graph.add_edge_pin());
  objects.outputs.resize(top.sinks.size(), kNoObject);
  return objects;
}

}  // namespace

Point UnitPlacement::at(std::size_t unit, const ClusteredVariant& variant,
                        std::uint32_t cell) const {
  if (cell == kNoCell) return {};
  return core.placement.at[first_object[unit] + variant.clusters.of_cell[cell]] +
         variant.clusters.offsets[cell];
}

UnitPlacement place_units(const MappedUnits& units, const Unbuffered& top,
                          const std::function<double(const Unit&)>& sram_area_um2) {
  std::size_t cells = 0;
  for (const Group& group : units.grouping.groups)
    cells += group.units.size() * units.netlist_of(group).cells.size();
  UnitPlacement placement;
  for (const Mapping& mapping : units.mappings) {
    placement.variants.push_back(clustered(mapping.netlist, units.library,
                                           std::max(kCellsInCluster, cells / kMostClusters)));
  }

  Hypergraph graph;
  for (std::size_t unit = 0; unit < units.design.units.size(); ++unit) {
    const int group = units.grouping.group_of[unit];
    placement.first_object.push_back(
        group < 0 ? graph.add_macro(sram_area_um2(units.design.units[unit]))
                  : graph.add_copy(placement.variants[units.grouping.groups[group].variant].graph));
  }
  Sites<Object> objects = add_top_objects(graph, top, units.library);
  set_unit_pins(objects, units, top.wiring, placement,
                [&](std::size_t unit, const ClusteredVariant* variant, std::uint32_t cell) {
                  if (variant == nullptr) return placement.first_object[unit];
                  return cell == kNoCell
                             ? kNoObject
                             : placement.first_object[unit] + variant->clusters.of_cell[cell];
                });
  add_nets(graph, top.wiring.netlist, Connections(top.wiring.netlist, units.library, top.sinks),
           objects);

  placement.core = make_core(graph, units.library.wires);
  placement.top = points_of(objects, placement.core.placement.at);
  set_unit_pins(placement.top, units, top.wiring, placement,
                [&](std::size_t unit, const ClusteredVariant* variant, std::uint32_t cell) {
                  return variant != nullptr
                             ? placement.at(unit, *variant, cell)
                             : placement.core.placement.at[placement.first_object[unit]];
                });
  return placement;
}

}  // namespace scgen::estimator
