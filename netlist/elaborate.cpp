#include "scgen/netlist/elaborate.h"

#include <algorithm>
#include <map>
#include <numeric>

namespace scgen {
namespace {

Site inside(const Site& outer, Site inner) {
  if (inner.layer < 0) inner.layer = outer.layer;
  if (inner.filter < 0) inner.filter = outer.filter;
  if (inner.position < 0) inner.position = outer.position;
  return inner;
}

class Elaborator {
 public:
  explicit Elaborator(Elaboration& design) : design_(design) {}

  Bus fresh(std::size_t width) {
    Bus nets(width);
    std::iota(nets.begin(), nets.end(), design_.net_count);
    design_.net_count += width;
    return nets;
  }

  /// Returns the design-wide nets of the module's outputs.
  Bus expand(const Module& module, const std::string& path, const std::string& section,
             const Site& site, Bus inputs) {
    const Ports& ports = ports_of(module);
    if (!ports.dissolves) {
      const auto width = static_cast<Net>(ports.outputs.size());
      design_.units.push_back(
          {&module, path, std::move(inputs), design_.net_count, width, site, section});
      return fresh(width);
    }
    Bus global(module.net_count, kZero);
    global[kOne] = kOne;
    const auto bind = [&](const Bus& local, const Bus& nets) {
      for (std::size_t i = 0; i < local.size(); ++i) global[local[i]] = nets[i];
    };
    const auto look_up = [&](Bus nets) {
      for (Net& net : nets) net = global[net];
      return nets;
    };
    bind(ports.inputs, inputs);
    for (const Instance& instance : module.instances) {
      const std::string inner = path.empty() ? instance.name : path + '.' + instance.name;
      bind(instance.outputs, expand(*instance.module, inner, path.empty() ? instance.name : section,
                                    inside(site, instance.site), look_up(instance.inputs)));
    }
    return look_up(ports.outputs);
  }

 private:
  struct Ports {
    Bus inputs;
    Bus outputs;
    bool dissolves = false;
  };

  const Ports& ports_of(const Module& module) {
    const auto [entry, added] = known_.try_emplace(&module);
    if (added) {
      entry->second = {module.input_nets(), module.output_nets(), only_wires_instances(module)};
    }
    return entry->second;
  }

  Elaboration& design_;
  std::map<const Module*, Ports> known_;
};

}  // namespace

bool only_wires_instances(const Module& module) {
  if (!module.gates.empty() || module.instances.empty()) return false;
  std::vector<bool> ready(module.net_count, false);
  ready[kZero] = ready[kOne] = true;
  for (const Net net : module.input_nets()) ready[net] = true;
  for (const Instance& instance : module.instances) {
    if (!std::ranges::all_of(instance.inputs, [&](Net net) { return ready[net]; })) return false;
    for (const Net net : instance.outputs) ready[net] = true;
  }
  return true;
}

Elaboration elaborate(const Module& top) {
  Elaboration design{top.inputs, top.outputs};
  Elaborator elaborator(design);
  Bus inputs;
  for (Port& port : design.inputs) {
    port.nets = elaborator.fresh(port.nets.size());
    inputs.insert(inputs.end(), port.nets.begin(), port.nets.end());
  }
  const Bus outputs = elaborator.expand(top, "", "", {}, inputs);
  auto output = outputs.begin();
  for (Port& port : design.outputs) {
    for (Net& net : port.nets) net = *output++;
  }
  return design;
}

}  // namespace scgen
