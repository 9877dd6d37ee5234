#include <algorithm>
#include <set>

#include "scgen/netlist/elaborate.h"
#include "scgen/netlist/identifier.h"
#include "scgen/netlist/module.h"
#include "scgen/support/error.h"

namespace scgen {
namespace {

std::size_t width_of(const std::vector<Port>& ports) {
  std::size_t width = 0;
  for (const Port& port : ports) width += port.nets.size();
  return width;
}

void check_names(const Module& module) {
  require_identifier(module.name, "the module name");
  std::set<std::string_view> names{"clk"};
  const auto claim = [&](const std::string& name) {
    require_identifier(name, "the name");
    if (!names.insert(name).second) fail("module {}: the name {} is taken", module.name, name);
  };
  for (const auto* ports : {&module.inputs, &module.outputs}) {
    for (const Port& port : *ports) {
      claim(port.name);
      if (port.nets.empty()) fail("module {}: port {} has width 0", module.name, port.name);
    }
  }
  for (const Instance& instance : module.instances) claim(instance.name);
}

void check_widths(const Module& module) {
  for (const Instance& instance : module.instances) {
    if (instance.inputs.size() != width_of(instance.module->inputs) ||
        instance.outputs.size() != width_of(instance.module->outputs)) {
      fail("module {}: the widths at {} do not match the ports of {}", module.name, instance.name,
           instance.module->name);
    }
  }
}

void check_drivers(const Module& module) {
  std::vector<bool> driven(module.net_count, false);
  const auto drive = [&](BusView nets) {
    for (const Net net : nets) {
      if (net >= module.net_count) fail("module {}: net {} does not exist", module.name, net);
      if (driven[net]) fail("module {}: net {} is driven twice", module.name, net);
      driven[net] = true;
    }
  };
  drive(Bus{kZero, kOne});
  drive(module.input_nets());
  for (const Gate& gate : module.gates) drive(gate.outputs());
  for (const Instance& instance : module.instances) drive(instance.outputs);

  const auto read = [&](BusView nets) {
    for (const Net net : nets) {
      if (net >= module.net_count || !driven[net]) {
        fail("module {}: net {} is undriven", module.name, net);
      }
    }
  };
  read(module.output_nets());
  for (const Gate& gate : module.gates) read(gate.inputs());
  for (const Instance& instance : module.instances) read(instance.inputs);
}

void check_loops(const Module& module) {
  if (only_wires_instances(module)) return;
  const Module flat = flatten(module);
  const auto combinational = static_cast<std::size_t>(
      std::ranges::count_if(flat.gates, [](const Gate& gate) { return gate.op != Op::dff; }));
  if (evaluation_order(flat).size() != combinational) {
    fail("module {}: combinational loop", module.name);
  }
}

}  // namespace

void check(const Module& module) {
  check_names(module);
  check_widths(module);
  check_drivers(module);
  check_loops(module);
}

}  // namespace scgen
