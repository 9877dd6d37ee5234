#include <algorithm>
#include <map>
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

/// These rules make latches and gated clocks behave as their cycle-by-cycle model does.
void check_clocks(const Module& module) {
  std::map<Net, const Gate*> sources;  // of gated clocks and masters' outputs
  for (const Gate& gate : module.gates) {
    if (gate.op == Op::clock_gate || gate.op == Op::master_latch) sources[gate.out[0]] = &gate;
  }
  const auto comes_from = [&](Net net, Op op) {
    return sources.contains(net) && sources[net]->op == op;
  };
  const auto read_as_data = [&](BusView nets) {
    if (sources.empty() || std::ranges::none_of(nets, [&](Net n) { return sources.contains(n); }))
      return;
    fail("module {}: a gated clock or a master latch is read as data", module.name);
  };
  for (const Gate& gate : module.gates) {
    if (!has_clock_input(gate.op)) {
      read_as_data(gate.inputs());
      continue;
    }
    Net clock = gate.in[1];
    if (clock != kOne && !comes_from(clock, Op::clock_gate))
      fail("module {}: net {} is no clock", module.name, clock);
    if (gate.op != Op::slave_latch) {
      read_as_data(gate.inputs().first(1));
      continue;
    }
    const bool has_master = comes_from(gate.in[0], Op::master_latch);
    const Net wanted = has_master ? sources[gate.in[0]]->in[1] : kZero;
    while (clock != wanted && comes_from(clock, Op::clock_gate)) clock = sources[clock]->in[1];
    if (clock != wanted) fail("module {}: a slave latch has no master on its clock", module.name);
  }
  read_as_data(module.output_nets());
  for (const Instance& instance : module.instances) read_as_data(instance.inputs);
}

void check_loops(const Module& module) {
  if (only_wires_instances(module)) return;
  for (const Module* inner : modules_of(module)) {
    if (inner->macro && inner != &module)
      fail("module {}: it holds the macro {}, so it may only wire instances, front to back",
           module.name, inner->name);
  }
  const Module flat = flatten(module);
  const auto combinational = static_cast<std::size_t>(
      std::ranges::count_if(flat.gates, [](const Gate& gate) { return !holds_state(gate.op); }));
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
  check_clocks(module);
}

}  // namespace scgen
