#include "scgen/estimate/roll_up/mean_timing.h"

namespace scgen::estimator {
namespace {

using Slews = std::array<float, 2>;

Slews slews_of(const Pin& output, double load_ff, const Library& library) {
  Slews slews{};
  for (const Arc& arc : output.arcs) {
    for (const Edge edge : {kRise, kFall}) {
      const double slew_ns = arc.response(edge, library.typical_slew_ns, load_ff).slew_ns;
      slews[edge] = std::max(slews[edge], static_cast<float>(slew_ns));
    }
  }
  return slews;
}

/// The pin that drives each net, or null.
std::vector<const Pin*> drivers_of(const CellNetlist& netlist, const Library& library) {
  std::vector<const Pin*> drivers(netlist.net_count, nullptr);
  for (const CellUse& use : netlist.cells) {
    const Cell& cell = library.cells[use.type];
    for (const int pin : cell.outputs) drivers[netlist.nets_of(use)[pin]] = &cell.pins[pin];
  }
  return drivers;
}

/// Of every net between units, by its driver and its load alone.
std::vector<Slews> top_slews(const MappedUnits& units, const Wiring& wiring) {
  std::vector<Slews> slews(wiring.netlist.net_count);
  const std::vector<const Pin*> repeaters = drivers_of(wiring.netlist, units.library);
  for (Net net = 0; net < slews.size(); ++net) {
    if (repeaters[net] != nullptr)
      slews[net] = slews_of(*repeaters[net], wiring.loads[net].pin_ff, units.library);
  }
  for (const Group& group : units.grouping.groups) {
    const CellNetlist& netlist = units.netlist_of(group);
    const std::vector<const Pin*> drivers = drivers_of(netlist, units.library);
    const std::vector<Load> loads = net_loads(netlist, units.library, {});
    const Bus inner = netlist.output_nets();
    for (const std::size_t unit : group.units) {
      const Bus outer = units.outputs_of(unit);
      for (std::size_t bit = 0; bit < outer.size(); ++bit) {
        if (drivers[inner[bit]] == nullptr) continue;
        const double load_ff = loads[inner[bit]].pin_ff + units.wire_ff[group.variant][inner[bit]] +
                               wiring.loads[outer[bit]].pin_ff;
        slews[outer[bit]] = slews_of(*drivers[inner[bit]], load_ff, units.library);
      }
    }
  }
  return slews;
}

std::vector<NetTiming> time_group(const MappedUnits& units, const Group& group,
                                  const Wiring& wiring, std::span<const Slews> slews,
                                  double clock_ns) {
  const CellNetlist& netlist = units.netlist_of(group);
  const Bus outputs = netlist.output_nets();
  Surroundings around{.clock_ns = clock_ns,
                      .inputs = std::vector<Signal>(netlist.data_inputs().size()),
                      .outputs = std::vector<Load>(outputs.size()),
                      .wire_ff = units.wire_ff[group.variant]};
  const float share = 1 / static_cast<float>(group.units.size());
  for (const std::size_t unit : group.units) {
    const BusView inputs = wiring.inputs_of(unit);
    for (std::size_t bit = 0; bit < inputs.size(); ++bit) {
      for (const Edge edge : {kRise, kFall})
        around.inputs[bit].slew_ns[edge] += share * slews[inputs[bit]][edge];
    }
    const Bus outer = units.outputs_of(unit);
    for (std::size_t bit = 0; bit < outer.size(); ++bit) {
      const Load load = wiring.loads[outer[bit]];
      around.outputs[bit] += {share * load.pin_ff, 0, share * load.wire_ff};
    }
  }
  std::vector<NetTiming> nets = time_netlist(netlist, units.library, around).nets;
  for (std::size_t bit = 0; bit < outputs.size(); ++bit)
    nets[outputs[bit]].wire_ff += around.outputs[bit].wire_ff;
  return nets;
}

}  // namespace

std::vector<std::vector<NetTiming>> mean_timing(const MappedUnits& units, const Wiring& wiring,
                                                double clock_ns) {
  const std::vector<Slews> slews = top_slews(units, wiring);
  std::vector<std::vector<NetTiming>> groups;
  for (const Group& group : units.grouping.groups)
    groups.push_back(time_group(units, group, wiring, slews, clock_ns));
  return groups;
}

}  // namespace scgen::estimator
