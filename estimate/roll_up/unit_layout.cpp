#include "scgen/estimate/roll_up/unit_layout.h"

#include <numeric>

#include "scgen/estimate/layout/clock_tree.h"
#include "scgen/estimate/layout/repeaters.h"

namespace scgen::estimator {
namespace {

/// Roughly, and between its clusters alone.
double wire_um(const UnitPlacement& placement, const ClusteredVariant& variant, std::size_t unit) {
  double length = 0;
  for (std::size_t bundle = 0; bundle < variant.graph.bundles(); ++bundle) {
    Box box;
    for (const Object object : variant.graph.objects_on(bundle))
      box.add(placement.core.placement.at[placement.first_object[unit] + object]);
    length += variant.graph.weight(bundle) * box.half_perimeter();
  }
  return length;
}

PlacedNetlist wired_unit(const UnitPlacement& placement, const ClusteredVariant& variant,
                         std::size_t unit, const Library& library) {
  PlacedNetlist placed{
      .netlist = variant.netlist, .wires = Wires(library.wires), .scale = placement.core.scale};
  for (std::uint32_t cell = 0; cell < variant.netlist.cells.size(); ++cell)
    placed.sites.cells.push_back(placement.at(unit, variant, cell));
  placed.sites.sources.resize(variant.netlist.net_count);
  const Bus inputs = variant.netlist.data_inputs();
  for (std::size_t bit = 0; bit < inputs.size(); ++bit)
    placed.sites.sources[inputs[bit]] = placement.at(unit, variant, variant.input_cells[bit]);
  // The outputs stay on their drivers; the top level knows what those have left to give.
  placed.output_loads.resize(variant.output_cells.size());
  add_wires(placed, library, [&](Net net) { return !placed.netlist.is_clock(net); });
  return placed;
}

void keep(PlacedNetlist placed, WiredGroups& groups) {
  std::vector<float>& wire_ff = groups.wire_ff.emplace_back();
  for (Net net = 0; net < placed.netlist.net_count; ++net)
    wire_ff.push_back(placed.wires.capacitance_ff(net));
  groups.mappings.push_back({std::move(placed.netlist)});
}

/// A typical unit as the top level sees it.
struct Boundary {
  std::vector<Load> inputs;
  std::vector<float> output_limits_ff;
};

Boundary boundary_of(const PlacedNetlist& placed, const ClusteredVariant& variant,
                     const Library& library) {
  const std::vector<Load> loads = loads_with(placed.wires, placed.netlist, library, {});
  Boundary boundary;
  for (const Net net : placed.netlist.data_inputs()) boundary.inputs.push_back(loads[net]);
  for (const Net net : placed.netlist.output_nets()) {
    float limit_ff = kNoLimit;
    const std::uint32_t driver = variant.output_cells[boundary.output_limits_ff.size()];
    if (driver != ClusteredVariant::kNoCell) {
      const CellUse& use = placed.netlist.cells[driver];
      const BusView nets = placed.netlist.nets_of(use);
      limit_ff = repeater_limit_ff(
          library, library.cells[use.type].pins[std::ranges::find(nets, net) - nets.begin()]);
    }
    boundary.output_limits_ff.push_back(limit_ff - loads[net].pin_ff);
  }
  return boundary;
}

/// Returns each group's boundary.
std::vector<Boundary> wire_groups(const MappedUnits& units, UnitLayout& layout) {
  std::vector<Boundary> boundaries;
  layout.grouping = {{}, units.grouping.groups, units.grouping.group_of, units.grouping.source_of};
  for (Group& group : layout.grouping.groups) {
    const ClusteredVariant& variant = layout.placement.variants[group.variant];
    std::vector<double> lengths;
    for (const std::size_t unit : group.units)
      lengths.push_back(wire_um(layout.placement, variant, unit));
    const double mean =
        std::accumulate(lengths.begin(), lengths.end(), 0.0) / static_cast<double>(lengths.size());
    const auto wired = [&](auto chosen) {
      return wired_unit(layout.placement, variant, group.units[chosen - lengths.begin()],
                        units.library);
    };
    PlacedNetlist typical = wired(
        std::ranges::min_element(lengths, {}, [&](double um) { return std::abs(um - mean); }));
    boundaries.push_back(boundary_of(typical, variant, units.library));
    layout.wire_length_um += typical.wires.length_um() * static_cast<double>(group.units.size());
    keep(std::move(typical), layout.typical);
    keep(wired(std::ranges::max_element(lengths)), layout.longest);

    const Variant& source = units.grouping.variants[group.variant];
    group.variant = static_cast<int>(layout.grouping.variants.size());
    layout.grouping.variants.push_back({source.module, {}, source.kept_outputs});
  }
  return boundaries;
}

void wire_top(const MappedUnits& units, Unbuffered top, const std::vector<Boundary>& boundaries,
              UnitLayout& layout) {
  const Library& library = units.library;
  std::vector<float> limits_ff(top.wiring.netlist.net_count, stage_limit_ff(library));
  for (std::size_t unit = 0; unit < units.design.units.size(); ++unit) {
    const int group = units.grouping.group_of[unit];
    const Bus outputs = units.outputs_of(unit);
    for (std::size_t bit = 0; bit < outputs.size(); ++bit)
      limits_ff[outputs[bit]] = group >= 0 ? boundaries[group].output_limits_ff[bit]
                                : units.design.units[unit].module->macro ? stage_limit_ff(library)
                                                                         : kNoLimit;
    if (group < 0) continue;
    std::ranges::copy(boundaries[group].inputs, top.sinks.data() + top.wiring.first_bit_of(unit));
  }
  PlacedNetlist placed{std::move(top.wiring.netlist), std::move(layout.placement.top),
                       std::move(top.sinks),          std::move(limits_ff),
                       Wires(library.wires),          layout.placement.core.scale};
  add_wires(placed, library, [&](Net net) { return !placed.netlist.is_clock(net); });
  layout.wire_length_um += placed.wires.length_um();
  layout.wiring = std::move(top.wiring);
  layout.wiring.loads = loads_with(placed.wires, placed.netlist, library, placed.output_loads);
  layout.wiring.delays = delays_of(placed.wires, placed.netlist, library, placed.output_loads);
  layout.wiring.netlist = std::move(placed.netlist);
  layout.wiring_cells = std::move(placed.sites.cells);
}

PlacedNetlist clock_tree(const MappedUnits& units, const UnitPlacement& placement, Point source) {
  PlacedNetlist tree{.wires = Wires(units.library.wires), .scale = placement.core.scale};
  for (const Group& group : units.grouping.groups) {
    const ClusteredVariant& variant = placement.variants[group.variant];
    const Connections connections(variant.netlist, units.library, {});
    for (const Net clock : variant.netlist.clocks) {
      for (const Terminal pin : connections.of(clock).subspan(1)) {
        for (const std::size_t unit : group.units) {
          tree.sites.outputs.push_back(placement.at(unit, variant, pin.cell));
          tree.output_loads.push_back(load_at(pin, variant.netlist, units.library, {}));
        }
      }
    }
  }
  for (std::size_t unit = 0; unit < units.design.units.size(); ++unit) {
    if (!units.design.units[unit].module->macro) continue;
    tree.sites.outputs.push_back(placement.core.placement.at[placement.first_object[unit]]);
    tree.output_loads.push_back(kOutputLoad);
  }
  const Net clock = tree.netlist.net_count++;
  tree.netlist.inputs = {{"clk", {clock}}};
  tree.netlist.outputs = {{"", Bus(tree.output_loads.size(), clock)}};
  tree.netlist.clocks = {clock};
  tree.sites.sources.assign(tree.netlist.net_count, source);
  add_clock_trees(tree, units.library);
  return tree;
}

}  // namespace

UnitLayout lay_out_units(const MappedUnits& units, bool clocked,
                         const std::function<double(const Unit&)>& sram_area_um2) {
  Unbuffered top = connect_units(units, clocked);
  UnitLayout layout{place_units(units, top, sram_area_um2)};
  const Point clock_pin =
      clocked ? layout.placement.top.sources[top.wiring.netlist.clocks[0]] : Point{};
  const std::vector<Boundary> boundaries = wire_groups(units, layout);
  wire_top(units, std::move(top), boundaries, layout);
  layout.clock = clock_tree(units, layout.placement, clock_pin);
  layout.wire_length_um += layout.clock.wires.length_um();
  return layout;
}

}  // namespace scgen::estimator
