// Beyond the paper: our own LeNet5 designs.

#include <fmt/core.h>

#include "scgen/flows/design/table6.h"
#include "scgen/flows/paper/sections.h"

namespace scgen {
namespace {

std::vector<Column> design_columns(const char* first) {
  return {{"design", first},
          {"error_percent", "Error", "%"},
          {"area_mm2", "Area", "mm²"},
          {"power_w", "Power", "W"},
          {"critical_path_ns", "Critical path", "ns"},
          {"latency_ns", "Latency", "ns"},
          {"energy_uj", "Energy", "µJ"}};
}

using NamedDesigns = std::vector<std::pair<std::string, PendingNetwork>>;

void add_rows(Table& table, const NamedDesigns& designs) {
  for (const auto& [name, design] : designs) {
    const CostFigures cost = design.cost.get();
    table.rows.push_back({name, cell(design.accuracy.get().error_percent),
                          cell(cost.area_um2 / 1e6), cell(cost.power_uw / 1e6),
                          cell(cost.critical_path_ns), cell(cost.latency_ns),
                          cell(cost.energy_nj / 1e3)});
  }
}

Point energy_and_error(const PendingNetwork& design) {
  return {design.cost.get().energy_nj / 1e3, design.accuracy.get().error_percent};
}

struct Frontier {
  std::vector<PendingNetwork> table6;
  std::map<std::string, NamedDesigns> lengths_by_config;
  std::map<int, Pending<AccuracyFigures>> best_by_seed;

  [[nodiscard]] Plot plot() const {
    Series paper{"The paper's 12 rows", {}, SeriesStyle::points};
    Series ours{"Our 12 rows", {}, SeriesStyle::points};
    for (const Table6Row& row : kTable6) paper.points.push_back({row.energy_uj, row.error_percent});
    for (const PendingNetwork& row : table6) ours.points.push_back(energy_and_error(row));
    Plot drawn{
        "frontier", "Error against energy", "Energy an image (µJ)", "MNIST test error (%)", true,
        false,      {paper, ours}};
    for (const auto& [config, designs] : lengths_by_config) {
      Series& series = drawn.series.emplace_back(Series{config});
      for (const auto& [name, design] : designs) series.points.push_back(energy_and_error(design));
    }
    return drawn;
  }

  void operator()(Report& report) const {
    Table table{"frontier",
                "Our designs at several lengths",
                design_columns("Design"),
                {},
                {"The weights are the same at every length."}};
    for (const auto& [config, designs] : lengths_by_config) add_rows(table, designs);
    Table seeds{"seeds",
                "The error of best with other seeds of its random sources",
                {{"seed", "Seed"}, {"error_percent", "Error", "%"}},
                {},
                {"Without retraining."}};
    for (const auto& [seed, accuracy] : best_by_seed)
      seeds.rows.push_back({seed, cell(accuracy.get().error_percent)});
    report.tables.insert(report.tables.end(), {table, seeds});
    report.plots.push_back(plot());
  }
};

}  // namespace

Writer prepare_frontier_figure(Agenda& agenda) {
  Frontier frontier;
  for (std::size_t number = 1; number <= kTable6.size(); ++number)
    frontier.table6.emplace_back(agenda, lenet5_config(std::to_string(number)));
  for (const std::string config : {"best", "best-fixed"}) {
    for (const int length : {16, 32, 64, 128}) {
      const DesignSpec spec = lenet5_config(config).with({{"length", std::to_string(length)}});
      frontier.lengths_by_config[config].emplace_back(fmt::format("{}, {} bits", config, length),
                                                      PendingNetwork(agenda, spec));
    }
  }
  for (int seed = 2; seed <= 6; ++seed) {
    const DesignSpec spec = lenet5_config("best").with({{"seed", std::to_string(seed)}});
    frontier.best_by_seed.emplace(seed, network_accuracy(agenda, spec));
  }
  return frontier;
}

Writer prepare_techniques_figure(Agenda& agenda) {
  const DesignSpec best = lenet5_config("best");
  Table table{"techniques",
              "What each technique contributes",
              design_columns("Design"),
              {},
              {"Each row undoes one choice of best and keeps its weights, except the XNOR row, "
               "which has weights trained for it."}};
  NamedDesigns designs;
  const auto add = [&](const char* name, const Values& changes) {
    designs.emplace_back(name, PendingNetwork(agenda, best.with(changes)));
  };
  add("best", {});
  add("256-bit streams", {{"length", "256"}});
  add("all four windows computed", {{"pooling", "average"}});
  add("8-bit weights", {{"weight-bits", "8"}, {"packing", "4"}});
  add("one weight a word", {{"packing", "1"}});
  add("comparator SNGs", {{"sng", "comparator"}});
  add("XNORs and Btanh", {{"layers", "exact"}, {"trained", "best-xnor"}});
  return [=](Report& report) { add_rows(report.tables.emplace_back(table), designs); };
}

}  // namespace scgen
