#include "scgen/estimate/roll_up/wiring.h"

#include <numeric>

#include "scgen/estimate/synthesis/buffers.h"

namespace scgen::estimator {
namespace {

/// A mapped unit as its neighbours see it.
struct Boundary {
  std::vector<Load> inputs;
  std::vector<Strength> outputs;
};

Boundary boundary_of(const CellNetlist& netlist, const Library& library) {
  const std::vector<Load> loads = net_loads(netlist, library, {});
  const std::vector<Strength> strength = strengths(netlist, library);
  Boundary boundary;
  for (const Net net : netlist.data_inputs()) boundary.inputs.push_back(loads[net]);
  for (const Net net : netlist.output_nets()) {
    boundary.outputs.push_back(
        {strength[net].load_ff - loads[net].pin_ff, strength[net].fanout - loads[net].fanout});
  }
  return boundary;
}

}  // namespace

Bus MappedUnits::outputs_of(std::size_t unit) const {
  const int group = grouping.group_of[unit];
  Bus nets(design.units[unit].output_count);
  std::iota(nets.begin(), nets.end(), 0);
  if (group >= 0) nets = grouping.variants[grouping.groups[group].variant].kept_outputs;
  for (Net& net : nets) net += design.units[unit].first_output;
  return nets;
}

std::size_t Wiring::first_bit_of(std::size_t unit) const {
  std::size_t bit = first_input[unit];
  for (std::size_t port = 0; port + 1 < netlist.outputs.size(); ++port)
    bit += netlist.outputs[port].nets.size();
  return bit;
}

std::span<const float> Wiring::wire_ns_to(std::size_t unit) const {
  if (delays.to_output.empty()) return {};
  return std::span(delays.to_output).subspan(first_bit_of(unit), inputs_of(unit).size());
}

Unbuffered connect_units(const MappedUnits& units, bool clocked) {
  const auto& [design, grouping, mappings, library, wire_ff, access_ns] = units;
  Wiring wiring{
      {.inputs = design.inputs, .outputs = design.outputs, .net_count = design.net_count}};
  CellNetlist& top = wiring.netlist;
  if (clocked) {
    top.clocks = {top.net_count++};
    top.inputs.insert(top.inputs.begin(), {"clk", top.clocks});
  }
  std::vector<Boundary> boundaries;
  for (const Mapping& mapping : mappings)
    boundaries.push_back(boundary_of(mapping.netlist, library));

  std::vector<Load> sinks(top.output_nets().size(), kOutputLoad);
  std::vector<Strength> strength(top.net_count, port_strength(library));
  Bus& unit_inputs = top.outputs.emplace_back().nets;
  for (std::size_t unit = 0; unit < design.units.size(); ++unit) {
    const Bus& inputs = design.units[unit].inputs;
    wiring.first_input.push_back(unit_inputs.size());
    unit_inputs.insert(unit_inputs.end(), inputs.begin(), inputs.end());
    if (grouping.group_of[unit] < 0) {
      sinks.insert(sinks.end(), inputs.size(), kOutputLoad);
      continue;
    }
    const Boundary& boundary = boundaries[grouping.groups[grouping.group_of[unit]].variant];
    sinks.insert(sinks.end(), boundary.inputs.begin(), boundary.inputs.end());
    const Bus outputs = units.outputs_of(unit);
    for (std::size_t i = 0; i < outputs.size(); ++i) strength[outputs[i]] = boundary.outputs[i];
  }
  wiring.first_input.push_back(unit_inputs.size());
  for (Port& port : top.outputs) {
    for (Net& net : port.nets) net = grouping.source_of[net];
  }
  tie_and_separate(top, library, sinks);
  const std::vector<Strength> added = strengths(top, library);
  strength.insert(strength.end(), added.begin() + std::ssize(strength), added.end());
  return {std::move(wiring), std::move(sinks), std::move(strength)};
}

Wiring wire_units(const MappedUnits& units, bool clocked) {
  Unbuffered top = connect_units(units, clocked);
  insert_buffers(top.wiring.netlist, units.library, top.sinks, top.strength);
  top.wiring.loads = net_loads(top.wiring.netlist, units.library, top.sinks);
  return std::move(top.wiring);
}

}  // namespace scgen::estimator
