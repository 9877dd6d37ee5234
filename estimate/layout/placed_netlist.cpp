#include "scgen/estimate/layout/placed_netlist.h"

#include <numeric>

namespace scgen::estimator {

Sites<Point> points_of(const Sites<Object>& objects, std::span<const Point> at) {
  const auto points = [&](const std::vector<Object>& some) {
    std::vector<Point> found;
    found.reserve(some.size());
    for (const Object object : some) found.push_back(object == kNoObject ? Point{} : at[object]);
    return found;
  };
  return {points(objects.cells), points(objects.sources), points(objects.outputs)};
}

void remove_buffers(CellNetlist& netlist, const Library& library) {
  std::vector<bool> on_port(netlist.net_count, false);
  on_port[kZero] = on_port[kOne] = true;
  for (const auto* ports : {&netlist.inputs, &netlist.outputs}) {
    for (const Port& port : *ports) {
      for (const Net net : port.nets) on_port[net] = true;
    }
  }
  Bus source(netlist.net_count);
  std::iota(source.begin(), source.end(), 0);
  std::vector<bool> removed(netlist.cells.size(), false);
  for (const auto [index, pin] : evaluation_order(netlist, library)) {
    const Cell& cell = library.cells[netlist.cells[index].type];
    if (!cell.is_buffer()) continue;
    const BusView nets = netlist.nets_of(netlist.cells[index]);
    const Net input = source[nets[cell.inputs[0]]];
    if (on_port[input] && on_port[nets[pin]]) continue;
    on_port[input] = on_port[input] || on_port[nets[pin]];
    source[nets[pin]] = input;
    removed[index] = true;
  }
  std::vector<CellUse> cells;
  std::vector<std::string> names;
  for (std::size_t index = 0; index < removed.size(); ++index) {
    if (removed[index]) continue;
    cells.push_back(netlist.cells[index]);
    if (index < netlist.names.size()) names.push_back(std::move(netlist.names[index]));
  }
  netlist.cells = std::move(cells);
  netlist.names = std::move(names);
  for_each_sink(netlist, library, [&](Net& net) { net = source[net]; });
}

void add_nets(Hypergraph& graph, const CellNetlist& netlist, const Connections& connections,
              const Sites<Object>& objects) {
  std::vector<Object> members;
  for (Net net = kOne + 1; net < netlist.net_count; ++net) {
    if (netlist.is_clock(net)) continue;
    members.clear();
    for (const Terminal terminal : connections.of(net))
      members.push_back(objects.at(terminal, net));
    graph.add_net(members);
  }
}

}  // namespace scgen::estimator
