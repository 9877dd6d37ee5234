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

/// Returns the design's energy and error.
Point add_design(Lab& lab, Table& table, const std::string& name, const DesignSpec& spec) {
  const Figures& cost = lab.cost(spec);
  Point point{cost["energy_nj"] / 1e3, network_accuracy(lab, spec)["error_percent"]};
  table.rows.push_back({name, cell(point.y), cell(cost["area_um2"] / 1e6),
                        cell(cost["power_uw"] / 1e6), cell(cost["critical_path_ns"]),
                        cell(cost["latency_ns"]), cell(point.x)});
  return point;
}

}  // namespace

void frontier_figure(Lab& lab, Report& report) {
  Series paper{"The paper's 12 rows", {}, SeriesStyle::points};
  Series ours{"Our 12 rows", {}, SeriesStyle::points};
  for (int number = 1; const Table6Row& row : kTable6) {
    const DesignSpec spec = lenet5_config(std::to_string(number++));
    paper.points.push_back({row.energy_uj, row.error_percent});
    ours.points.push_back(
        {lab.cost(spec)["energy_nj"] / 1e3, network_accuracy(lab, spec)["error_percent"]});
  }
  Plot plot{
      "frontier", "Error against energy", "Energy an image (µJ)", "MNIST test error (%)", true,
      false,      {paper, ours}};
  Table table{"frontier",
              "Our designs at several lengths",
              design_columns("Design"),
              {},
              {"The weights are the same at every length."}};
  for (const std::string config : {"best", "best-fixed"}) {
    Series& series = plot.series.emplace_back(Series{config});
    for (const int length : {16, 32, 64, 128}) {
      series.points.push_back(
          add_design(lab, table, fmt::format("{}, {} bits", config, length),
                     lenet5_config(config).with({{"length", std::to_string(length)}})));
    }
  }
  Table seeds{"seeds",
              "The error of best with other seeds of its random sources",
              {{"seed", "Seed"}, {"error_percent", "Error", "%"}},
              {},
              {"Without retraining."}};
  for (int seed = 2; seed <= 6; ++seed) {
    seeds.rows.push_back(
        {seed,
         cell(network_accuracy(
             lab, lenet5_config("best").with({{"seed", std::to_string(seed)}}))["error_percent"])});
  }
  report.tables.insert(report.tables.end(), {table, seeds});
  report.plots.push_back(plot);
}

void techniques_figure(Lab& lab, Report& report) {
  const DesignSpec best = lenet5_config("best");
  Table table{"techniques",
              "What each technique contributes",
              design_columns("Design"),
              {},
              {"Each row undoes one choice of best and keeps its weights, except the XNOR row, "
               "which has weights trained for it."}};
  add_design(lab, table, "best", best);
  add_design(lab, table, "256-bit streams", best.with({{"length", "256"}}));
  add_design(lab, table, "all four windows computed", best.with({{"pooling", "average"}}));
  add_design(lab, table, "8-bit weights", best.with({{"weight-bits", "8"}, {"packing", "4"}}));
  add_design(lab, table, "one weight a word", best.with({{"packing", "1"}}));
  add_design(lab, table, "comparator SNGs", best.with({{"sng", "comparator"}}));
  add_design(lab, table, "XNORs and Btanh",
             best.with({{"layers", "exact"}, {"trained", "best-xnor"}}));
  report.tables.push_back(table);
}

void neuron_figure(Lab& lab, Report& report) {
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
  const auto add = [&](const std::string& name, int cycles,
                       const std::vector<const Figures*>& parts, const Value& error) {
    const auto sum = [&](const char* key) {
      double total = 0;
      for (const Figures* part : parts) total += (*part)[key];
      return total;
    };
    table.rows.push_back(
        {name, cycles, cell(sum("area_um2")), cell(sum("critical_path_ns")), cell(sum("power_uw")),
         cell(sum("power_uw") * lab.settings().real("clock") * cycles / 1e3), error});
  };
  const DesignSpec product{"inner-product",
                           {{"adder", "split"}, {"inputs", std::to_string(kInputs)}}};
  const Figures& binary =
      lab.measure("estimate binary_neuron.v", product, [settings = lab.settings()] {
        const TempDir folder;
        write_file(folder / "binary_neuron.v", resources().at("binary_neuron.v"));
        return Figures::of(verilog_cost_report(folder / "binary_neuron.v", "", settings));
      });
  add("8-bit binary", 1, {&binary}, Value());
  for (const int length : {16, 32, 256, 1024}) {
    add("stochastic", length,
        {&lab.cost(product),
         &lab.cost({"relu", {{"inputs", std::to_string(kInputs)}, {"states", "4"}}})},
        cell(block_accuracy(lab, product.with({{"length", std::to_string(length)}}))["rms_error"]));
  }
  report.tables.push_back(table);
}

}  // namespace scgen
