#include "scgen/estimate/layout/wires.h"

#include <numeric>

namespace scgen::estimator {

Connections::Connections(const CellNetlist& netlist, const Library& library,
                         std::span<const Load> output_loads)
    : first_(netlist.net_count + 1, 1) {
  std::vector<Terminal> drivers(netlist.net_count, {Terminal::kSource});
  for (std::uint32_t cell = 0; cell < netlist.cells.size(); ++cell) {
    for (const std::uint32_t pin : library.cells[netlist.cells[cell].type].outputs)
      drivers[netlist.nets_of(netlist.cells[cell])[pin]] = {cell, pin};
  }
  const Bus outputs = netlist.output_nets();
  const auto for_each_other = [&](const auto& visit) {
    for (std::uint32_t cell = 0; cell < netlist.cells.size(); ++cell) {
      const BusView nets = netlist.nets_of(netlist.cells[cell]);
      const Cell& type = library.cells[netlist.cells[cell].type];
      for (const std::uint32_t pin : type.inputs) visit(nets[pin], Terminal{cell, pin});
      for (const std::uint32_t pin : type.outputs) {  // a bus has several drivers
        if (drivers[nets[pin]].cell != cell) visit(nets[pin], Terminal{cell, pin});
      }
    }
    for (std::uint32_t bit = 0; bit < output_loads.size(); ++bit) {
      if (output_loads[bit].fanout > 0) visit(outputs[bit], Terminal{Terminal::kOutput, bit});
    }
  };
  for_each_other([&](Net net, Terminal) { ++first_[net]; });
  std::exclusive_scan(first_.begin(), first_.end(), first_.begin(), 0U);
  terminals_.resize(first_.back());
  std::vector<std::uint32_t> next = first_;
  for (Net net = 0; net < netlist.net_count; ++net) terminals_[next[net]++] = drivers[net];
  for_each_other([&](Net net, Terminal terminal) { terminals_[next[net]++] = terminal; });
}

void Wires::set(Net net, std::span<const WireNode> tree) {
  if (ranges_.size() <= net) ranges_.resize(net + 1);
  ranges_[net] = {nodes_.size(), tree.size()};
  nodes_.insert(nodes_.end(), tree.begin(), tree.end());
}

std::span<const WireNode> Wires::of(Net net) const {
  if (net >= ranges_.size()) return {};
  return std::span(nodes_).subspan(ranges_[net].first, ranges_[net].second);
}

double Wires::length_um(Net net) const {
  double length = 0;
  for (const WireNode& node : of(net)) length += node.length_um;
  return length;
}

double Wires::length_um() const {
  double length = 0;
  for (const WireNode& node : nodes_) length += node.length_um;
  return length;
}

std::vector<double> Wires::node_capacitances_ff(Net net) const {
  const std::span<const WireNode> tree = of(net);
  std::vector<double> ff(tree.size());
  for (std::size_t i = 1; i < tree.size(); ++i) {
    ff[i] += tree[i].length_um * ff_per_um / 2;
    ff[tree[i].parent] += tree[i].length_um * ff_per_um / 2;
  }
  return ff;
}

Load load_at(Terminal terminal, const CellNetlist& netlist, const Library& library,
             std::span<const Load> output_loads) {
  if (terminal.cell == Terminal::kOutput) return output_loads[terminal.pin];
  if (!terminal.is_cell()) return {};
  const Pin& pin = library.cells[netlist.cells[terminal.cell].type].pins[terminal.pin];
  return pin.is_input() ? Load{pin.capacitance_ff, 1} : Load{};
}

WireDelays delays_of(const Wires& wires, const CellNetlist& netlist, const Library& library,
                     std::span<const Load> output_loads) {
  WireDelays delays{std::vector<float>(netlist.pins.size()),
                    std::vector<float>(output_loads.size()), std::vector<float>(netlist.net_count)};
  std::vector<double> ns;
  for (Net net = 0; net < netlist.net_count; ++net) {
    const std::span<const WireNode> tree = wires.of(net);
    std::vector<double> beyond_ff = wires.node_capacitances_ff(net);
    for (std::size_t i = tree.size(); i-- > 1;) {
      beyond_ff[i] += load_at(tree[i].terminal, netlist, library, output_loads).pin_ff;
      beyond_ff[tree[i].parent] += beyond_ff[i];
    }
    ns.assign(tree.size(), 0);
    for (std::size_t i = 1; i < tree.size(); ++i) {
      ns[i] = ns[tree[i].parent] + kNsPerOhmFf * wires.resistance_ohm(tree[i]) * beyond_ff[i];
      const auto delay = static_cast<float>(ns[i]);
      const auto [cell, pin] = tree[i].terminal;
      if (tree[i].terminal.is_cell()) delays.to_pin[netlist.cells[cell].first_pin + pin] = delay;
      if (cell == Terminal::kOutput) delays.to_output[pin] = delay;
      delays.longest[net] = std::max(delays.longest[net], delay);
    }
  }
  return delays;
}

std::vector<Load> loads_with(const Wires& wires, const CellNetlist& netlist, const Library& library,
                             std::span<const Load> output_loads) {
  std::vector<Load> loads = net_loads(netlist, library, output_loads);
  for (Net net = 0; net < netlist.net_count; ++net) {
    const float ff = wires.capacitance_ff(net);
    loads[net] += {ff, 0, ff};
  }
  return loads;
}

}  // namespace scgen::estimator
