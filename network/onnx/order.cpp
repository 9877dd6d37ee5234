#include "scgen/network/onnx/order.h"

#include <algorithm>
#include <set>

#include "scgen/support/error.h"

namespace scgen::onnx_io {
namespace {

using Makers = std::map<std::string, std::size_t>;  // the node that computes each value

Makers find_makers(const Graph& graph) {
  Makers makers;
  for (std::size_t i = 0; i < graph.nodes.size(); ++i) {
    for (const std::string& name : graph.nodes[i].outputs) {
      if (name.empty()) continue;
      if (graph.constants.contains(name) ||
          std::ranges::count(graph.inputs, name, &Port::name) > 0 ||
          !makers.emplace(name, i).second) {
        refuse("{}: its output {} is already defined", mention(graph.nodes[i]), in_quotes(name));
      }
    }
  }
  return makers;
}

/// The nodes that `roots` need, each after those that it needs. The walk keeps its own stack, as
/// a chain may have kMaxNodes links.
std::vector<std::size_t> walk(const Graph& graph, const Makers& makers,
                              const std::vector<std::string>& roots) {
  struct Visit {
    std::size_t node;
    std::size_t next_input = 0;
  };
  std::vector<std::size_t> order;
  std::vector<Visit> path;
  std::set<std::size_t> started;
  std::set<std::size_t> finished;
  const auto need = [&](const std::string& name) {
    const auto maker = makers.find(name);
    if (maker == makers.end() || finished.contains(maker->second)) return;
    if (!started.insert(maker->second).second) {
      refuse("its nodes form a cycle: {} depends on itself", in_quotes(name));
    }
    path.push_back({maker->second});
  };
  for (const std::string& root : roots) {
    need(root);
    while (!path.empty()) {
      Visit& visit = path.back();
      if (const auto& inputs = graph.nodes[visit.node].inputs; visit.next_input < inputs.size()) {
        need(inputs[visit.next_input++]);
      } else {
        order.push_back(visit.node);
        finished.insert(visit.node);
        path.pop_back();
      }
    }
  }
  return order;
}

/// The second walk keeps the file's order where that is valid.
std::vector<std::size_t> needed_in_order(const Graph& graph) {
  const Makers makers = find_makers(graph);
  std::vector<std::string> roots;
  for (const Port& output : graph.outputs) roots.push_back(output.name);
  std::vector<std::size_t> needed = walk(graph, makers, roots);
  std::ranges::sort(needed);
  roots.clear();
  for (const std::size_t index : needed)
    roots.push_back(std::ranges::max(graph.nodes[index].outputs));
  return walk(graph, makers, roots);
}

}  // namespace

void order_nodes(Graph& graph) {
  std::map<std::string, std::string> originals;
  const auto resolve = [&](std::string& name) {
    if (originals.contains(name)) name = originals.at(name);
  };
  std::vector<Node> nodes;
  for (const std::size_t index : needed_in_order(graph)) {
    Node& node = graph.nodes[index];
    std::ranges::for_each(node.inputs, resolve);
    if (node.op == "Identity" && node.inputs.size() == 1 && !node.outputs[0].empty()) {
      originals[node.outputs[0]] = node.inputs[0];
    } else {
      nodes.push_back(std::move(node));
    }
  }
  graph.nodes = std::move(nodes);
  for (Port& output : graph.outputs) resolve(output.name);
}

}  // namespace scgen::onnx_io
