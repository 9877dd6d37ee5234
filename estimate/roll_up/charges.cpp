#include "scgen/estimate/roll_up/charges.h"

namespace scgen::estimator {
namespace {

std::vector<Cost> charge_wiring(Ledger& ledger, const MappedUnits& units, const Wiring& wiring,
                                const DesignFacts& facts) {
  const CellNetlist& top = wiring.netlist;
  const std::size_t last = units.design.units.size() - 1;
  std::vector<std::uint32_t> feeds(top.net_count, last);  // a unit; the last for an output port
  for (std::size_t unit = 0; unit <= last; ++unit) {
    for (const Net net : wiring.inputs_of(unit)) feeds[net] = unit;
  }
  std::vector<CellOutput> order = evaluation_order(top, units.library);
  std::ranges::reverse(order);
  std::vector<Cost> costs(top.cells.size());
  for (const CellOutput output : order) {
    const CellUse& use = top.cells[output.cell];
    const Cell& cell = units.library.cells[use.type];
    const std::uint32_t unit = feeds[top.nets_of(use)[output.pin]];
    for (const int pin : cell.inputs) feeds[top.nets_of(use)[pin]] = unit;
    if (output.pin != cell.outputs[0]) continue;
    costs[output.cell] =
        ledger.add_cell(layer_of(units.design.units[unit]), kBuffers, top, use,
                        {facts.top_timing, facts.top_activity, facts.clock_ns, facts.glitches.top});
  }
  return costs;
}

void map_units(PowerMap& map, const MappedUnits& units, const UnitPlacement& placement,
               const Charges& charges) {
  const std::vector<Point>& at = placement.core.placement.at;
  for (std::size_t index = 0; index < units.grouping.groups.size(); ++index) {
    const Group& group = units.grouping.groups[index];
    const Clusters& clusters = placement.variants[group.variant].clusters;
    if (clusters.areas_um2.empty()) continue;
    // Each unit has repeaters of its own, so the typical one's are shared out among the clusters.
    std::vector<Cost> costs(clusters.areas_um2.size());
    for (std::size_t cell = 0; cell < charges.groups[index].size(); ++cell)
      costs[cell < clusters.of_cell.size() ? clusters.of_cell[cell] : cell % costs.size()] +=
          charges.groups[index][cell];
    for (const std::size_t unit : group.units) {
      for (std::size_t i = 0; i < costs.size(); ++i)
        map.add(at[placement.first_object[unit] + i], costs[i], group.layer);
    }
  }
  for (std::size_t unit = 0; unit < units.design.units.size(); ++unit) {
    if (units.grouping.group_of[unit] < 0)
      map.add(at[placement.first_object[unit]], charges.srams[unit],
              layer_of(units.design.units[unit]));
  }
}

}  // namespace

DesignFacts facts_of(const MappedUnits& units, const Wiring& wiring,
                     std::vector<std::vector<NetTiming>> timing, DesignActivity sampled,
                     double clock_ns) {
  const CellNetlist& top = wiring.netlist;
  DesignFacts facts{
      .timing = std::move(timing),
      .activity = std::move(sampled.groups),
      .top_timing = std::vector<NetTiming>(top.net_count),
      .top_activity = std::vector<Activity>(top.net_count, {0, 0.5}),  // as an SRAM's outputs
      .clock_ns = clock_ns,
      .macros = std::move(sampled.macros)};
  std::ranges::copy(sampled.inputs, facts.top_activity.begin() + 2);
  for (const auto& [unit, macro] : facts.macros)
    std::ranges::copy(macro.word,
                      facts.top_activity.begin() + units.design.units[unit].first_output);
  for (const Net net : top.clocks) facts.top_activity[net] = kClockActivity;
  for (std::size_t index = 0; index < units.grouping.groups.size(); ++index) {
    const Group& group = units.grouping.groups[index];
    const Bus inner = units.netlist_of(group).output_nets();
    for (const std::size_t unit : group.units) {
      const Bus outer = units.outputs_of(unit);
      for (std::size_t bit = 0; bit < outer.size(); ++bit) {
        facts.top_timing[outer[bit]] = facts.timing[index][inner[bit]];
        facts.top_activity[outer[bit]] = facts.activity[index][inner[bit]];
      }
    }
  }
  propagate_through_buffers(top, units.library, wiring.loads, facts.top_timing, facts.top_activity);
  return facts;
}

Charges charge(Ledger& ledger, const MappedUnits& units, const Wiring& wiring,
               const DesignFacts& facts, int cycles) {
  Charges charges{std::vector<std::vector<Cost>>(units.grouping.groups.size()),
                  std::vector<Cost>(units.design.units.size())};
  for (std::size_t index = 0; index < units.design.units.size(); ++index) {
    const Unit& unit = units.design.units[index];
    const int number = units.grouping.group_of[index];
    if (unit.module->macro) {
      const MacroActivity& activity = facts.macros.at(index);
      charges.srams[index] = ledger.add_macro(unit, activity, cycles);
      charges.srams[index] += ledger.add_macro_outputs(
          unit, activity, std::span(wiring.loads).subspan(unit.first_output, unit.output_count));
      continue;
    }
    if (number < 0) {
      charges.srams[index] = ledger.add_sram(unit, cycles);
      continue;
    }
    const Group& group = units.grouping.groups[number];
    if (group.units[0] != index) continue;
    NetFacts nets{facts.timing[number], facts.activity[number], facts.clock_ns};
    if (!facts.glitches.groups.empty()) nets.glitches = facts.glitches.groups[number];
    const CellNetlist& netlist = units.netlist_of(group);
    for (const CellUse& use : netlist.cells) {
      charges.groups[number].push_back(ledger.add_cell(group.layer, unit.module->kind, netlist, use,
                                                       nets, std::ssize(group.units)));
    }
  }
  charges.wiring = charge_wiring(ledger, units, wiring, facts);
  return charges;
}

void charge_layout(Ledger& ledger, const MappedUnits& units, const UnitLayout& layout,
                   const Charges& charges, double clock_ns) {
  const Core& core = layout.placement.core;
  PowerMap map(core.placement.side_um, core.placement.at.size());
  map_units(map, units, layout.placement, charges);
  for (std::size_t cell = 0; cell < charges.wiring.size(); ++cell)
    map.add(layout.wiring_cells[cell], charges.wiring[cell]);

  const PlacedNetlist& tree = layout.clock;
  std::vector<NetTiming> timing;  // with no slews, as the clock is ideal
  for (const Load load : loads_with(tree.wires, tree.netlist, units.library, tree.output_loads))
    timing.push_back({.load_ff = load.pin_ff, .wire_ff = load.wire_ff});
  const std::vector<Activity> activity(timing.size(), kClockActivity);
  for (std::size_t cell = 0; cell < tree.netlist.cells.size(); ++cell) {
    map.add(tree.sites.cells[cell],
            ledger.add_cell(kClockLayer, kClockTree, tree.netlist, tree.netlist.cells[cell],
                            {timing, activity, clock_ns}));
  }
  ledger.add_layout(core, layout.wire_length_um, map);
}

}  // namespace scgen::estimator
