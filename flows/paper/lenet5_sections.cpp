// Tables 6 and 7.

#include <fmt/core.h>

#include <cmath>

#include "scgen/flows/design/table6.h"
#include "scgen/flows/paper/sections.h"

namespace scgen {
namespace {

struct Platform {
  const char* name;
  double area_mm2;
  double power_w;
  double accuracy_percent;
  double images_per_s;
  double images_per_s_per_mm2;
  double images_per_j;
};

constexpr std::array<Platform, 9> kTable7{{
    {"SC-DCNN row 6", 36.4, 3.53, 98.26, 781250, 21439, 221287},
    {"SC-DCNN row 11", 17.0, 1.53, 96.64, 781250, 45946, 510734},
    {"2 × Intel Xeon W5580", 263, 156, 98.46, 656, 2.5, 4.2},
    {"Nvidia Tesla C2075", 520, 202.5, 98.46, 2333, 4.5, 3.2},
    {"Minitaur (power at most)", NAN, 1.5, 92.00, 4880, NAN, 3253},
    {"SpiNNaker", NAN, 0.3, 95.00, 50, NAN, 166.7},
    {"TrueNorth", 430, 0.18, 99.42, 1000, 2.3, 9259},
    {"DaDianNao (ImageNet)", 67.7, 15.97, NAN, 147938, 2185, 9263},
    {"EIE-64PE (one ImageNet layer)", 40.8, 0.59, NAN, 81967, 2009, 138927},
}};

/// The rows of Table 6, in order.
using Rows = std::vector<PendingNetwork>;

Table breakdown_table(const Rows& measured) {
  Table table{"table6_breakdown", "Where the area and power go", {{"kind", "Kind"}}};
  const std::array rows{6, 11, 12};
  for (const int row : rows) {
    table.columns.push_back(
        {fmt::format("row{}_area_mm2", row), fmt::format("Row {} area", row), "mm²"});
    table.columns.push_back(
        {fmt::format("row{}_power_w", row), fmt::format("Row {} power", row), "W"});
  }
  for (const std::string kind : {"inner products", "pooling", "activation", "SNGs",
                                 "random sources", "storage", "buffers", "clock tree"}) {
    auto& cells = table.rows.emplace_back(1, Value(kind));
    for (const int row : rows) {
      const GroupCost cost = measured[row - 1].cost.get().by_kind[kind];
      cells.insert(cells.end(), {cell(cost.area_um2 / 1e6), cell(cost.power_uw / 1e6)});
    }
  }
  return table;
}

Table comparison_table(const Rows& measured, int images) {
  Table table{"table6",
              "Table 6: LeNet5",
              {{"row", "Row"}, {"pooling", "Pooling"}, {"length", "Length"}, {"layers", "Layers"}},
              {},
              {fmt::format("Error is through the netlist on {} test images, with weights of 7, 7 "
                           "and 6 bits and the paper's K.",
                           images)}};
  for (const Column& c : {Column{"error_percent", "Error", "%"},
                          {"area_mm2", "Area", "mm²"},
                          {"power_w", "Power", "W"},
                          {"delay_ns", "Delay", "ns"},
                          {"energy_uj", "Energy", "µJ"}}) {
    table.columns.insert(table.columns.end(),
                         {c, {"paper_" + c.key, "paper"}, {"ratio_" + c.key, "ratio"}});
  }
  for (int number = 1; const Table6Row& paper : kTable6) {
    const CostFigures cost = measured[number - 1].cost.get();
    const AccuracyFigures accuracy = measured[number - 1].accuracy.get();
    auto& row = table.rows.emplace_back(std::vector<Value>{
        number++, std::string(paper.pooling), paper.length, std::string(paper.layers)});
    for (const auto& [ours, quoted] : {std::pair{accuracy.error_percent, paper.error_percent},
                                       {cost.area_um2 / 1e6, paper.area_mm2},
                                       {cost.power_uw / 1e6, paper.power_w},
                                       {cost.latency_ns, paper.delay_ns},
                                       {cost.energy_nj / 1e3, paper.energy_uj}}) {
      row.insert(row.end(), {cell(ours), quoted, cell(ours / quoted)});
    }
  }
  return table;
}

/// `measured` stands beside the first platforms.
Table platforms(const std::vector<PendingNetwork>& measured) {
  Table table{"table7",
              "Table 7: platforms",
              {{"platform", "Platform"},
               {"source", "Source"},
               {"area_mm2", "Area", "mm²"},
               {"power_w", "Power", "W"},
               {"accuracy_percent", "Accuracy", "%"},
               {"images_per_s", "Throughput", "images/s"},
               {"images_per_s_per_mm2", "Area efficiency", "images/s/mm²"},
               {"images_per_j", "Energy efficiency", "images/J"}},
              {},
              {"Quoted rows are the paper's figures, not measured here."}};
  const auto numbers = [](const Platform& p) {
    return std::array{
        p.area_mm2,    p.power_w, p.accuracy_percent, p.images_per_s, p.images_per_s_per_mm2,
        p.images_per_j};
  };
  const auto add = [&](const char* name, const char* source, const std::array<double, 6>& values) {
    auto& row = table.rows.emplace_back(std::vector<Value>{name, source});
    for (const double value : values) row.push_back(cell(value));
  };
  for (std::size_t i = 0; i < kTable7.size(); ++i) {
    const auto quoted = numbers(kTable7[i]);
    if (i >= measured.size()) {
      add(kTable7[i].name, "quoted", quoted);
      continue;
    }
    const CostFigures cost = measured[i].cost.get();
    auto ours = numbers({"", cost.area_um2 / 1e6, cost.power_uw / 1e6,
                         100 - measured[i].accuracy.get().error_percent, cost.images_per_s,
                         cost.images_per_s_per_mm2, cost.images_per_j});
    add(kTable7[i].name, "ours", ours);
    add(kTable7[i].name, "quoted", quoted);
    for (std::size_t j = 0; j < ours.size(); ++j) ours[j] /= quoted[j];
    add(kTable7[i].name, "ratio", ours);
  }
  return table;
}

}  // namespace

Writer prepare_lenet5_table(Agenda& agenda) {
  Rows rows;
  for (std::size_t number = 1; number <= kTable6.size(); ++number)
    rows.emplace_back(agenda, lenet5_config(std::to_string(number)));
  return [rows, images = image_count(agenda)](Report& report) {
    report.tables.insert(report.tables.end(),
                         {comparison_table(rows, images), breakdown_table(rows)});
  };
}

Writer prepare_platform_table(Agenda& agenda) {
  const std::vector<PendingNetwork> ours{{agenda, lenet5_config("6")},
                                         {agenda, lenet5_config("11")}};
  return [=](Report& report) { report.tables.push_back(platforms(ours)); };
}

}  // namespace scgen
