#include "scgen/estimate/layout/clusters.h"

#include <metis.h>

#include <array>
#include <map>

#include "scgen/support/error.h"

namespace scgen::estimator {
namespace {

/// A net of more cells than this reaches several clusters however they are cut.
constexpr std::size_t kMostCellsOnNet = 16;
constexpr idx_t kNetWeight = 16;
constexpr idx_t kNeighbourWeight = 1;
constexpr int kSwapRounds = 4;

using Graph = std::vector<std::map<idx_t, idx_t>>;  // by cell: the others, with weights

void join(Graph& graph, std::uint32_t a, std::uint32_t b, idx_t weight) {
  if (a == b) return;
  graph[a][static_cast<idx_t>(b)] += weight;
  graph[b][static_cast<idx_t>(a)] += weight;
}

Graph graph_of(const CellNetlist& netlist, const Connections& connections) {
  Graph graph(netlist.cells.size());
  const auto cells_on = [&](Net net) {
    std::vector<std::uint32_t> cells;
    for (const Terminal terminal : connections.of(net)) {
      if (terminal.is_cell() && net > kOne && !netlist.is_clock(net))
        cells.push_back(terminal.cell);
    }
    if (cells.size() > kMostCellsOnNet) cells.clear();
    return cells;
  };
  for (Net net = 0; net < netlist.net_count; ++net) {
    const std::vector<std::uint32_t> cells = cells_on(net);
    for (std::size_t i = 1; i < cells.size(); ++i)
      join(graph, cells[0], cells[i], kNetWeight / static_cast<idx_t>(cells.size() - 1));
  }
  for (const Bus& bits : {netlist.data_inputs(), netlist.output_nets()}) {
    std::optional<std::uint32_t> last;
    for (const Net net : bits) {
      const std::vector<std::uint32_t> cells = cells_on(net);
      if (cells.empty()) continue;
      if (last) join(graph, *last, cells[0], kNeighbourWeight);
      last = cells[0];
    }
  }
  return graph;
}

std::vector<idx_t> partition(const Graph& graph, idx_t parts) {
  std::vector<idx_t> part_of(graph.size(), 0);
  if (parts <= 1) return part_of;
  std::vector<idx_t> first{0};
  std::vector<idx_t> others;
  std::vector<idx_t> weights;
  for (const auto& edges : graph) {
    for (const auto& [other, weight] : edges) {
      others.push_back(other);
      weights.push_back(weight);
    }
    first.push_back(static_cast<idx_t>(others.size()));
  }
  std::array<idx_t, METIS_NOPTIONS> options{};
  METIS_SetDefaultOptions(options.data());
  options[METIS_OPTION_SEED] = 1;
  options[METIS_OPTION_UFACTOR] = 100;  // halves may differ by a tenth, to follow a tree's branches
  auto vertices = static_cast<idx_t>(graph.size());
  idx_t constraints = 1;
  idx_t cut = 0;
  if (METIS_PartGraphRecursive(&vertices, &constraints, first.data(), others.data(), nullptr,
                               nullptr, weights.data(), &parts, nullptr, nullptr, options.data(),
                               &cut, part_of.data()) != METIS_OK) {
    fail("METIS could not partition a unit of {} cells", graph.size());
  }
  return part_of;
}

/// Sets a cluster's cells on a grid, and swaps pairs while that shortens the wires among them.
void arrange(const std::vector<std::uint32_t>& cells, const Graph& graph, Clusters& clusters) {
  const Object own = clusters.of_cell[cells[0]];
  const auto side = static_cast<float>(std::sqrt(clusters.areas_um2[own] / kUtilisation));
  const auto columns = static_cast<std::size_t>(std::ceil(std::sqrt(cells.size())));
  const std::size_t rows = (cells.size() + columns - 1) / columns;
  const auto centred = [&](std::size_t place, std::size_t count) {
    return side * ((static_cast<float>(place) + 0.5F) / static_cast<float>(count) - 0.5F);
  };
  std::vector<Point>& at = clusters.offsets;
  for (std::size_t i = 0; i < cells.size(); ++i)
    at[cells[i]] = {centred(i % columns, columns), centred(i / columns, rows)};
  const auto wire = [&](std::uint32_t cell) {
    float length = 0;
    for (const auto& [other, weight] : graph[cell]) {
      if (clusters.of_cell[other] == own)
        length += static_cast<float>(weight) * distance(at[cell], at[other]);
    }
    return length;
  };
  for (int round = 0; round < kSwapRounds; ++round) {
    for (std::size_t i = 0; i < cells.size(); ++i) {
      for (std::size_t j = 0; j < i; ++j) {
        const float before = wire(cells[i]) + wire(cells[j]);
        std::swap(at[cells[i]], at[cells[j]]);
        if (wire(cells[i]) + wire(cells[j]) >= before) std::swap(at[cells[i]], at[cells[j]]);
      }
    }
  }
}

}  // namespace

Clusters cluster(const CellNetlist& netlist, const Library& library, const Connections& connections,
                 std::size_t cells_in_cluster) {
  const std::size_t count = netlist.cells.size();
  const Graph graph = graph_of(netlist, connections);
  const std::vector<idx_t> part_of =
      partition(graph, static_cast<idx_t>((count + cells_in_cluster / 2) / cells_in_cluster));
  std::map<idx_t, std::vector<std::uint32_t>> parts;  // some may have come out empty
  for (std::uint32_t cell = 0; cell < count; ++cell) parts[part_of[cell]].push_back(cell);
  Clusters clusters{std::vector<Object>(count, kNoObject), std::vector<Point>(count)};
  for (const auto& [part, cells] : parts) {
    double& area_um2 = clusters.areas_um2.emplace_back();
    for (const std::uint32_t cell : cells) {
      clusters.of_cell[cell] = clusters.areas_um2.size() - 1;
      area_um2 += library.cells[netlist.cells[cell].type].area_um2;
    }
    arrange(cells, graph, clusters);
  }
  return clusters;
}

}  // namespace scgen::estimator
