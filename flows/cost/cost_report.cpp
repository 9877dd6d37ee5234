#include <algorithm>
#include <cmath>

#include "scgen/flows/accuracy/accuracy.h"
#include "scgen/flows/cost/cost.h"
#include "scgen/flows/cost/levels.h"
#include "scgen/flows/design/fold_table.h"
#include "scgen/netlist/macro.h"
#include "scgen/support/error.h"

namespace scgen {
namespace {

using Groups = std::vector<std::pair<std::string, GroupCost>>;

Table breakdown(const Groups& groups, const std::string& by, const char* label) {
  Table table{"by_" + by, "By " + by, {{by, label}}};
  for (const auto& [name, cost] : groups) {
    auto& row = table.rows.emplace_back(1, Value(name));
    for (const Field& field : fields_of(cost, group_figures())) {
      if (table.rows.size() == 1) table.columns.push_back({field.key, field.label, field.unit});
      row.push_back(field.value);
    }
  }
  return table;
}

void add_breakdown(Report& report, const Estimate& estimate) {
  Groups kinds = cost_by(estimate, &Part::kind);
  std::ranges::stable_sort(kinds, std::greater(),
                           [](const auto& kind) { return kind.second.area_um2; });
  report.tables.push_back(breakdown(cost_by(estimate, &Part::layer), "layer", "Layer"));
  report.tables.push_back(breakdown(kinds, "kind", "Kind"));
  Plot area{"area_by_kind", "Area by kind", "Area (mm²)"};
  Plot power{"power_by_kind", "Power by kind", "Power (mW)"};
  for (const auto& [name, cost] : kinds) {
    area.bars.push_back({name, cost.area_um2 / 1e6});
    power.bars.push_back({name, cost.power_uw / 1e3});
  }
  report.plots = {area, power};
}

Table macro_table(const Estimate& estimate) {
  Table table{"macros",
              "SRAM macros; reads and writes are of all of them, for one image",
              {{"layer", "Layer"},
               {"shape", "Shape"},
               {"count", "Count"},
               {"words", "Words"},
               {"bits", "Bits"},
               {"reads", "Reads"},
               {"writes", "Writes"},
               {"access_ns", "Access", "ns"},
               {"area_um2", "Area", "µm²"},
               {"power_uw", "Power", "µW"},
               {"leakage_uw", "Of that, leakage", "µW"}}};
  for (const MacroUse& use : estimate.macros) {
    table.rows.push_back({use.layer, name_of(use.shape), use.count, use.shape.words, use.shape.bits,
                          std::llround(use.reads), std::llround(use.writes), use.access_ns,
                          use.cost.area_um2, use.cost.power_uw(), use.cost.leakage_uw});
  }
  return table;
}

void add_details(Report& report, const Estimate& estimate) {
  Table cells{"cell_counts", "Cells", {{"cell", "Cell"}, {"count", "Count"}}};
  for (const auto& [name, count] : estimate.cell_counts) cells.rows.push_back({name, count});
  Table path{"critical_path",
             "Critical path",
             {{"pin", "Pin"}, {"cell", "Cell"}, {"arrival_ns", "Arrival", "ns"}}};
  for (const PathStep& step : estimate.path)
    path.rows.push_back({step.pin, step.cell, step.arrival_ns});
  report.tables.insert(report.tables.end(), {cells, path});
}

}  // namespace

Report report_of(const std::string& subject, const MeasuredCost& cost) {
  const Estimate& estimate = cost.estimate;
  Report report{"Cost of " + subject, "", fields_of(cost.figures, cost_figures())};
  for (Field& field : report.fields) {
    if (field.key == "cycles" || field.key == "energy_nj")
      field.label += cost.is_network ? " an image" : " a stream";
  }
  report.fields.insert(report.fields.end(), {{"level", "Level", "", name_of(estimate.level)},
                                             {"library", "Library", "", estimate.library},
                                             {"corner", "Corner", "", estimate.corner},
                                             {"activity", "Activity", "", estimate.activity},
                                             {"tools", "Tools", "", cost.tools}});
  if (cost.is_network) add_breakdown(report, estimate);
  if (!estimate.macros.empty()) report.tables.push_back(macro_table(estimate));
  if (estimate.layout.core_area_um2 > 0) report.plots.push_back(floorplan_plot(estimate.layout));
  add_details(report, estimate);
  report.notes = cost.notes;
  report.warnings = cost.warnings;
  return report;
}

Report cost_report(const Design& design, const Settings& settings) {
  Report report = report_of(design.spec.arguments(), measure_cost(design, settings));
  if (!design.network) return report;
  const Plan& plan = design.network->plan;
  if (plan.is_folded()) report.tables.insert(report.tables.begin(), fold_table(plan));
  report.tables.insert(report.tables.begin(), layer_table(plan));
  return report;
}

Report logic_cost_report(const std::string& subject, const Estimate& estimate,
                         const Conditions& conditions, std::vector<std::string> warnings) {
  return report_of(subject, logic_cost(estimate, conditions, std::move(warnings)));
}

Report design_report(const Design& design, const Settings& settings) {
  Report report = accuracy_report(design, settings);
  const Report cost = cost_report(design, settings);
  report.title = design.spec.arguments();
  report.plots = cost.plots;
  std::erase_if(report.fields, [](const Field& field) { return field.key == "scgen_version"; });
  report.fields.insert(report.fields.end(), cost.fields.begin(), cost.fields.end());
  append_new(report.tables, cost.tables);
  append_new(report.notes, cost.notes);
  append_new(report.warnings, cost.warnings);
  return report;
}

Parameters sram_parameters() {
  return {integer("words", 1, kMaxSramWords, "", "the depth").required(),
          integer("bits", 1, kMaxSramBits, "", "the width of a word").required(),
          choice("cell", {"itrs-hp", "itrs-lstp"}, "itrs-hp",
                 "high-performance or low-standby-power transistors")};
}

Report sram_report(const Settings& settings) {
  const std::string& cell = settings.text("cell");
  const SramEstimate sram =
      estimate_sram(settings.integer("words"), settings.integer("bits"), sram_cell_named(cell));
  Report report{
      fmt::format("SRAM of {} words of {} bits", settings.text("words"), settings.text("bits")),
      "",
      {{"area_um2", "Area", "µm²", sram.area_um2},
       {"access_ns", "Access time", "ns", sram.access_ns},
       {"read_pj", "Read energy", "pJ", sram.read_pj},
       {"write_pj", "Write energy", "pJ", sram.write_pj},
       {"leakage_uw", "Leakage power", "µW", sram.leakage_uw},
       {"ndwl", "Word-line segments", "", sram.ndwl},
       {"ndbl", "Bit-line segments", "", sram.ndbl},
       {"nspd", "Words on a word line", "", sram.nspd},
       {"corner", "Conditions", "", fmt::format("45 nm, {}, 300 K, one bank, one port", cell)},
       {"tools", "Tools", "",
        fmt::format("scgen {}: an analytical model calibrated on CACTI 7", version())}}};
  report.warnings = sram.warnings;
  return report;
}

}  // namespace scgen
