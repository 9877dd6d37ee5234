#include "scgen/estimate/cells/cell_netlist.h"

#include <algorithm>

#include "scgen/support/error.h"
#include "scgen/support/text.h"

namespace scgen::estimator {
namespace {

/// Marks the nets that feed `pending` through the cells that `passes` accepts.
std::vector<bool> fan_in(const CellNetlist& netlist, const Library& library, Bus pending,
                         bool (*passes)(const Cell&)) {
  std::vector<const CellUse*> driver(netlist.net_count, nullptr);
  for (const CellUse& use : netlist.cells) {
    for (const int pin : library.cells[use.type].outputs) driver[netlist.nets_of(use)[pin]] = &use;
  }
  std::vector<bool> reached(netlist.net_count, false);
  while (!pending.empty()) {
    const Net net = pending.back();
    pending.pop_back();
    if (reached[net]) continue;
    reached[net] = true;
    if (driver[net] == nullptr) continue;
    const Cell& cell = library.cells[driver[net]->type];
    if (!passes(cell)) continue;
    for (const int pin : cell.inputs) pending.push_back(netlist.nets_of(*driver[net])[pin]);
  }
  return reached;
}

bool named_like_a_clock(const std::string& name) {
  const std::string lower = lower_case(name);
  const auto has = [&](const char* part) { return lower.find(part) != std::string::npos; };
  return (has("clk") || has("clock")) && !has("en") && !has("sel");
}

}  // namespace

std::span<Net> CellNetlist::add(const Library& library, int type, BusView input_nets) {
  const Cell& cell = library.cells[type];
  const auto first = static_cast<std::uint32_t>(pins.size());
  cells.push_back({type, first, static_cast<std::uint32_t>(cell.pins.size())});
  auto input = input_nets.begin();
  for (const Pin& pin : cell.pins) pins.push_back(pin.is_input() ? *input++ : net_count++);
  return std::span(pins).subspan(first);
}

Net CellNetlist::add_buffer(const Library& library, int type, Net input) {
  return add(library, type, BusView(&input, 1))[library.cells[type].outputs[0]];
}

bool CellNetlist::is_clock(Net net) const { return std::ranges::find(clocks, net) != clocks.end(); }

Bus CellNetlist::data_inputs() const {
  Bus nets;
  for (const Port& port : inputs) {
    std::ranges::copy_if(port.nets, std::back_inserter(nets), [&](Net n) { return !is_clock(n); });
  }
  return nets;
}

Bus CellNetlist::output_nets() const {
  Bus nets;
  for (const Port& port : outputs) nets.insert(nets.end(), port.nets.begin(), port.nets.end());
  return nets;
}

void CellNetlist::set_output_nets(BusView nets) {
  auto net = nets.begin();
  for (Port& port : outputs) {
    for (Net& bit : port.nets) bit = *net++;
  }
}

std::string CellNetlist::name_of(std::size_t cell) const {
  return cell < names.size() ? names[cell] : fmt::format("g{}", cell);
}

double CellNetlist::area_um2(const Library& library) const {
  double area = 0;
  for (const CellUse& use : cells) area += library.cells[use.type].area_um2;
  return area;
}

std::string port_bit_name(const std::vector<Port>& ports, Net net) {
  for (const Port& port : ports) {
    const auto bit = std::ranges::find(port.nets, net);
    if (bit == port.nets.end() || port.name.empty()) continue;
    if (port.nets.size() == 1) return port.name;
    return fmt::format("{}[{}]", port.name, bit - port.nets.begin());
  }
  return "";
}

std::vector<CellOutput> evaluation_order(const CellNetlist& netlist, const Library& library) {
  // Three-state outputs may share a net, so each net has a list of drivers.
  struct Driver {
    CellOutput output;
    int next = -1;
  };
  std::vector<Driver> drivers;
  std::vector<int> waiting(netlist.net_count, -1);
  for (std::uint32_t cell = 0; cell < netlist.cells.size(); ++cell) {
    for (const int pin : library.cells[netlist.cells[cell].type].outputs) {
      int& head = waiting[netlist.nets_of(netlist.cells[cell])[pin]];
      drivers.push_back({{cell, pin}, head});
      head = static_cast<int>(drivers.size()) - 1;
    }
  }
  std::vector<CellOutput> order;
  std::vector<bool> open(netlist.net_count, false);
  Bus stack;
  for (Net root = 0; root < netlist.net_count; ++root) {
    for (stack.push_back(root); !stack.empty();) {
      const Net net = stack.back();
      open[net] = waiting[net] >= 0;
      if (!open[net]) {
        stack.pop_back();
        continue;
      }
      const Driver& driver = drivers[waiting[net]];
      const CellUse& use = netlist.cells[driver.output.cell];
      const Pin& pin = library.cells[use.type].pins[driver.output.pin];
      const std::size_t height = stack.size();
      for_each_pin(pin.function.support() | pin.floats.support(), [&](int read) {
        const Net input = netlist.nets_of(use)[read];
        if (open[input]) {
          refuse("the design has a combinational loop through {}; break it with a flip-flop",
                 netlist.name_of(driver.output.cell));
        }
        if (waiting[input] >= 0) stack.push_back(input);
      });
      if (stack.size() > height) continue;
      order.push_back(driver.output);
      waiting[net] = driver.next;
    }
  }
  return order;
}

std::vector<Load> net_loads(const CellNetlist& netlist, const Library& library,
                            std::span<const Load> output_loads) {
  std::vector<Load> loads(netlist.net_count);
  for (const CellUse& use : netlist.cells) {
    const Cell& cell = library.cells[use.type];
    for (const int pin : cell.inputs) {
      loads[netlist.nets_of(use)[pin]] += {cell.pins[pin].capacitance_ff, 1};
    }
  }
  auto load = output_loads.begin();
  for (const Port& port : netlist.outputs) {
    for (const Net net : port.nets) {
      if (load != output_loads.end()) loads[net] += *load++;
    }
  }
  return loads;
}

Bus find_clocks(const CellNetlist& netlist, const Library& library) {
  Bus edges;
  Bus all;  // latch enables too
  for (const CellUse& use : netlist.cells) {
    const Cell& cell = library.cells[use.type];
    if (!cell.memory) continue;
    const bool on_edge = !cell.memory->latch || cell.gates_clock;
    for_each_pin(cell.memory->clock.support(), [&](int pin) {
      all.push_back(netlist.nets_of(use)[pin]);
      if (on_edge) edges.push_back(all.back());
    });
  }
  const auto repeats = [](const Cell& cell) { return cell.is_buffer() || cell.is_inverter(); };
  const auto direct = fan_in(netlist, library, edges, repeats);
  const auto gated = fan_in(netlist, library, all, [](const Cell& c) { return !c.memory; });
  Bus clocks;
  for (const Port& port : netlist.inputs) {
    for (const Net net : port.nets) {
      if (direct[net] || port.name == "clk" || (gated[net] && named_like_a_clock(port.name))) {
        clocks.push_back(net);
      }
    }
  }
  return clocks;
}

}  // namespace scgen::estimator
