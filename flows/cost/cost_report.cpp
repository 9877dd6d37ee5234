#include <algorithm>

#include "scgen/flows/accuracy/accuracy.h"
#include "scgen/flows/cost/cost.h"
#include "scgen/support/error.h"

namespace scgen {
namespace {

using Totals = std::vector<std::pair<std::string, Cost>>;

Totals totals_by(const Estimate& estimate, std::string Part::*name) {
  Totals totals;
  for (const Part& part : estimate.parts) {
    auto entry = std::ranges::find(totals, part.*name, &Totals::value_type::first);
    if (entry == totals.end()) entry = totals.insert(entry, {part.*name, {}});
    entry->second += part.cost;
  }
  return totals;
}

Table breakdown(const Estimate& estimate, const Totals& totals, const std::string& by,
                const char* label) {
  Table table{"by_" + by,
              "By " + by,
              {{by, label},
               {"cells", "Cells"},
               {"area_um2", "Area", "µm²"},
               {"area_percent", "Area", "%"},
               {"power_uw", "Power", "µW"},
               {"power_percent", "Power", "%"}}};
  for (const auto& [name, cost] : totals) {
    table.rows.push_back({name, cost.cells, cost.area_um2,
                          100 * cost.area_um2 / estimate.total.area_um2, cost.power_uw(),
                          100 * cost.power_uw() / estimate.total.power_uw()});
  }
  return table;
}

void add_breakdown(Report& report, const Estimate& estimate) {
  Totals kinds = totals_by(estimate, &Part::kind);
  std::ranges::stable_sort(kinds, std::greater(),
                           [](const auto& kind) { return kind.second.area_um2; });
  report.tables.push_back(breakdown(estimate, totals_by(estimate, &Part::layer), "layer", "Layer"));
  report.tables.push_back(breakdown(estimate, kinds, "kind", "Kind"));
  Plot area{"area_by_kind", "Area by kind", "Area (mm²)"};
  Plot power{"power_by_kind", "Power by kind", "Power (mW)"};
  for (const auto& [name, cost] : kinds) {
    area.bars.push_back({name, cost.area_um2 / 1e6});
    power.bars.push_back({name, cost.power_uw() / 1e3});
  }
  report.plots = {area, power};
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

/// `cycles` is the length of one job: a stream or an image. Zero if there is no such thing.
Report report_of(const std::string& subject, const Estimate& estimate, double clock_ns, int cycles,
                 bool network, std::vector<std::string> warnings) {
  const Cost& total = estimate.total;
  Report report{"Cost of " + subject,
                "",
                {{"area_um2", "Area", "µm²", total.area_um2},
                 {"cells", "Cells", "", total.cells},
                 {"critical_path_ns", "Critical path", "ns", estimate.critical_path_ns},
                 {"slack_ns", "Slack", "ns", estimate.slack_ns},
                 {"power_uw", "Power", "µW", total.power_uw()},
                 {"internal_uw", "Internal power", "µW", total.internal_uw},
                 {"switching_uw", "Switching power", "µW", total.switching_uw},
                 {"leakage_uw", "Leakage power", "µW", total.leakage_uw}}};
  const auto add = [&](std::initializer_list<Field> fields) {
    report.fields.insert(report.fields.end(), fields);
  };
  const double latency_ns = cycles * clock_ns;
  const double energy_nj = total.power_uw() * latency_ns / 1e6;
  if (cycles > 0) {
    add({{"cycles", network ? "Cycles an image" : "Cycles a stream", "", cycles},
         {"latency_ns", "Latency", "ns", latency_ns},
         {"energy_nj", network ? "Energy an image" : "Energy a stream", "nJ", energy_nj}});
  }
  if (network) {
    add({{"images_per_s", "Throughput", "images/s", 1e9 / latency_ns},
         {"images_per_s_per_mm2", "Area efficiency", "images/s/mm²",
          1e15 / latency_ns / total.area_um2},
         {"images_per_j", "Energy efficiency", "images/J", 1e9 / energy_nj}});
    add_breakdown(report, estimate);
  }
  add({{"clock_ns", "Clock", "ns", clock_ns},
       {"library", "Library", "", estimate.library},
       {"corner", "Corner", "", estimate.corner},
       {"activity", "Activity", "", estimate.activity},
       {"tools", "Tools", "", fmt::format("scgen {}, {}", version(), estimate.tools)}});
  add_details(report, estimate);

  report.warnings = std::move(warnings);
  append_new(report.warnings, estimate.warnings);
  if (estimate.sram_area_um2 > 0) {
    report.notes.emplace_back(
        "Storage follows the paper's accounting: one SRAM a filter, each word read once an image. "
        "An ordinary SRAM cannot "
        "hold all its words on its outputs as this circuit needs; --storage cells can.");
  }
  report.notes.emplace_back(
      network ? "Left out: glitches, placement, routing, wire capacitance and clock skew."
              : "Left out: glitches, placement, routing, wire capacitance and the clock tree.");
  return report;
}

}  // namespace

Report cost_report(const Design& design, const Settings& settings) {
  std::vector<std::string> warnings = design.warnings;
  const Conditions conditions = conditions_of(settings, warnings);
  const Estimate result =
      estimate(design.top, conditions, method_of(design, settings), workload_of(design));
  const int cycles =
      design.network ? design.network->plan.cycles_per_image() : design.settings.integer("length");
  Report report = report_of(design.spec.arguments(), result, conditions.clock_ns, cycles,
                            design.network.has_value(), warnings);
  if (design.network)
    report.tables.insert(report.tables.begin(), layer_table(design.network->plan));
  return report;
}

Report logic_cost_report(const std::string& subject, const Estimate& estimate,
                         const Conditions& conditions, std::vector<std::string> warnings) {
  return report_of(subject, estimate, conditions.clock_ns, 0, false, std::move(warnings));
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
