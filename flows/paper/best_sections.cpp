// Beyond the paper: our own LeNet5 designs, and a binary neuron for scale.

#include <fmt/core.h>

#include "scgen/flows/cost/cost.h"
#include "scgen/flows/design/table6.h"
#include "scgen/flows/paper/sections.h"
#include "scgen/flows/resources.h"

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

struct Neuron {
  std::string name;
  int cycles;
  std::vector<Pending<CostFigures>> parts;
  std::optional<Pending<AccuracyFigures>> accuracy;

  [[nodiscard]] std::vector<Value> row(double clock_ns) const {
    const auto sum = [&](double CostFigures::*figure) {
      double total = 0;
      for (const auto& part : parts) total += part.get().*figure;
      return total;
    };
    const double power_uw = sum(&CostFigures::power_uw);
    return {name,
            cycles,
            cell(sum(&CostFigures::area_um2)),
            cell(sum(&CostFigures::critical_path_ns)),
            cell(power_uw),
            cell(power_uw * clock_ns * cycles / 1e3),
            accuracy ? cell(accuracy->get().rms_error) : Value()};
  }
};

Record binary_neuron_cost(const Settings& settings) {
  const TempDir folder;
  const Path file = folder / "binary_neuron.v";
  write_file(file, resources().at("binary_neuron.v"));
  std::vector<std::string> warnings;
  const Conditions conditions = conditions_of(settings, warnings);
  return record_of(logic_cost(estimate_verilog(file, "", conditions), conditions, warnings));
}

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

Writer prepare_neuron_figure(Agenda& agenda) {
  constexpr int kInputs = 25;  // as binary_neuron.v has
  Table table{"neuron",
              "One neuron of 25 inputs, binary and stochastic",
              {{"design", "Design"},
               {"cycles", "Cycles"},
               {"area_um2", "Area", "µm²"},
               {"critical_path_ns", "Critical path", "ns"},
               {"power_uw", "Power", "µW"},
               {"energy_pj", "Energy a result", "pJ"},
               {"rms_error", "RMS error of the sum"}},
              {},
              {"The stochastic neuron is a split inner product and a ReLU block, without its SNGs. "
               "Every input bit is random, and operands are uniform.",
               "The binary neuron is exact for its 8-bit operands."}};
  const DesignSpec product{"inner-product",
                           {{"adder", "split"}, {"inputs", std::to_string(kInputs)}}};
  const DesignSpec relu{"relu", {{"inputs", std::to_string(kInputs)}, {"states", "4"}}};
  const auto binary = agenda.add<CostFigures>(
      {"estimate binary_neuron.v", product, Work::estimates,
       [settings = agenda.settings()] { return binary_neuron_cost(settings); }});
  const std::vector parts{agenda.cost(product), agenda.cost(relu)};
  std::vector<Neuron> neurons{{"8-bit binary", 1, {binary}}};
  for (const int length : {16, 32, 256, 1024}) {
    neurons.push_back({"stochastic", length, parts,
                       block_accuracy(agenda, product.with({{"length", std::to_string(length)}}))});
  }
  return [=, clock_ns = agenda.settings().real("clock")](Report& report) {
    Table& filled = report.tables.emplace_back(table);
    for (const Neuron& neuron : neurons) filled.rows.push_back(neuron.row(clock_ns));
  };
}

}  // namespace scgen
