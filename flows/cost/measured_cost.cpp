#include "scgen/flows/cost/measured_cost.h"

#include <fmt/core.h>

#include <algorithm>

#include "scgen/flows/cost/cost.h"
#include "scgen/flows/cost/levels.h"

namespace scgen {
namespace {

double percent(double part, double whole) { return whole != 0 ? 100 * part / whole : 0; }

void add_glitches(auto& figures, const Cost& cost, Level level) {
  if (level == Level::synthesis) return;
  figures.settled_uw = cost.power_uw() - cost.glitch_uw;
  figures.glitch_uw = cost.glitch_uw;
}

void add_layout(CostFigures& figures, const Estimate& estimate) {
  const LayoutFigures& layout = estimate.layout;
  figures.core_area_um2 = layout.core_area_um2;
  figures.wire_length_um = layout.wire_length_um;
  figures.wire_capacitance_ff = layout.wire_capacitance_ff;
  figures.track_demand_percent = 100 * layout.track_demand;
  figures.wire_power_percent = percent(estimate.total.wire_uw, figures.power_uw);
  figures.clock_tree_uw = 0;
  for (const Part& part : estimate.parts) {
    if (part.kind == kClockTree) figures.clock_tree_uw += part.cost.power_uw();
  }
  figures.clock_tree_power_percent = percent(figures.clock_tree_uw, figures.power_uw);
}

CostFigures figures_of(const Estimate& estimate, const Conditions& conditions) {
  const Cost& total = estimate.total;
  CostFigures figures{.area_um2 = total.area_um2,
                      .cells = static_cast<double>(total.cells),
                      .critical_path_ns = estimate.critical_path_ns,
                      .slack_ns = estimate.slack_ns,
                      .power_uw = total.power_uw(),
                      .internal_uw = total.internal_uw,
                      .switching_uw = total.switching_uw,
                      .leakage_uw = total.leakage_uw,
                      .clock_ns = conditions.clock_ns};
  add_glitches(figures, total, estimate.level);
  if (estimate.level == Level::layout) add_layout(figures, estimate);
  return figures;
}

void add_job(CostFigures& figures, int cycles) {
  figures.cycles = cycles;
  figures.latency_ns = cycles * figures.clock_ns;
  figures.energy_nj = figures.power_uw * figures.latency_ns / 1e6;
}

void add_network(CostFigures& figures, const Estimate& estimate) {
  figures.images_per_s = 1e9 / figures.latency_ns;
  figures.images_per_s_per_mm2 = 1e15 / figures.latency_ns / figures.area_um2;
  figures.images_per_j = 1e9 / figures.energy_nj;
  for (const auto& [kind, cost] : cost_by(estimate, &Part::kind)) figures.by_kind[kind] = cost;
}

std::vector<std::string> notes_on(const Estimate& estimate, bool is_network) {
  std::vector<std::string> notes;
  if (!estimate.macros.empty()) {
    notes.emplace_back(
        "The macros' area, access time, leakage and energy for each read and write are those of "
        "scgen's SRAM model, not of a memory compiler. Their set-up time is taken as 0.");
  } else if (estimate.sram_area_um2 > 0) {
    notes.emplace_back(
        "Storage follows the paper's accounting: one SRAM a filter, each word read once an image. "
        "An ordinary SRAM cannot hold all its words on its outputs as this circuit needs; "
        "--storage latches can.");
  }
  notes.push_back(left_out_at(estimate.level, is_network));
  return notes;
}

void warn_of_idle_options(const Settings& settings, MeasuredCost& cost) {
  // A study spells out every default for its points.
  if (settings.text("sram-cell") != "itrs-hp" && cost.estimate.sram_area_um2 == 0)
    cost.warnings.emplace_back("--sram-cell has no effect on a design without SRAM");
  if (settings.flag("flat") && !cost.is_network)
    cost.warnings.emplace_back("--flat has no effect on a block, which is always measured whole");
}

MeasuredCost measured(Estimate estimate, const Conditions& conditions, bool is_network,
                      std::vector<std::string> warnings) {
  MeasuredCost cost{.figures = figures_of(estimate, conditions),
                    .is_network = is_network,
                    .tools = fmt::format("scgen {}, {}", version(), estimate.tools),
                    .notes = notes_on(estimate, is_network),
                    .warnings = std::move(warnings)};
  append_new(cost.warnings, estimate.warnings);
  cost.estimate = std::move(estimate);
  return cost;
}

}  // namespace

const std::vector<Figure<CostFigures>>& cost_figures() {
  using F = CostFigures;
  static const std::vector<Figure<F>> figures{
      {"area_um2", "Area", "µm²", &F::area_um2, Shown::in_studies},
      {.key = "cells", .label = "Cells", .unit = "", .member = &F::cells, .is_count = true},
      {"critical_path_ns", "Critical path", "ns", &F::critical_path_ns, Shown::in_sweeps},
      {"slack_ns", "Slack", "ns", &F::slack_ns, Shown::in_sweeps},
      {"power_uw", "Power", "µW", &F::power_uw, Shown::in_studies},
      {"internal_uw", "Internal power", "µW", &F::internal_uw},
      {"switching_uw", "Switching power", "µW", &F::switching_uw},
      {"leakage_uw", "Leakage power", "µW", &F::leakage_uw},
      {"settled_uw", "Settled power", "µW", &F::settled_uw},
      {"glitch_uw", "Glitch power", "µW", &F::glitch_uw, Shown::in_studies_that_have_it},
      {"core_area_um2", "Core area", "µm²", &F::core_area_um2, Shown::in_studies_that_have_it},
      {"wire_length_um", "Wire length", "µm", &F::wire_length_um, Shown::in_studies_that_have_it},
      {"wire_capacitance_ff", "Wire capacitance", "fF", &F::wire_capacitance_ff},
      {"track_demand_percent", "Routing tracks needed", "%", &F::track_demand_percent},
      {"wire_power_percent", "Wires' share of the power", "%", &F::wire_power_percent},
      {"clock_tree_uw", "Clock tree's power", "µW", &F::clock_tree_uw},
      {"clock_tree_power_percent", "Clock tree's share of the power", "%",
       &F::clock_tree_power_percent},
      {.key = "cycles", .label = "Cycles", .unit = "", .member = &F::cycles, .is_count = true},
      {"latency_ns", "Latency", "ns", &F::latency_ns, Shown::in_studies},
      {"energy_nj", "Energy", "nJ", &F::energy_nj, Shown::in_studies},
      {"images_per_s", "Throughput", "images/s", &F::images_per_s},
      {"images_per_s_per_mm2", "Area efficiency", "images/s/mm²", &F::images_per_s_per_mm2},
      {"images_per_j", "Energy efficiency", "images/J", &F::images_per_j},
      {"clock_ns", "Clock", "ns", &F::clock_ns}};
  return figures;
}

const std::vector<Figure<GroupCost>>& group_figures() {
  using F = GroupCost;
  static const std::vector<Figure<F>> figures{
      {.key = "cells", .label = "Cells", .unit = "", .member = &F::cells, .is_count = true},
      {"area_um2", "Area", "µm²", &F::area_um2},
      {"area_percent", "Area", "%", &F::area_percent},
      {"power_uw", "Power", "µW", &F::power_uw},
      {"power_percent", "Power", "%", &F::power_percent},
      {"settled_uw", "Settled", "µW", &F::settled_uw},
      {"glitch_uw", "Glitches", "µW", &F::glitch_uw}};
  return figures;
}

MeasuredCost measure_cost(const Design& design, const Settings& settings) {
  std::vector<std::string> warnings = design.warnings;
  const Conditions conditions = conditions_of(settings, warnings);
  MeasuredCost cost =
      measured(estimate(design.top, conditions, method_of(design, settings), workload_of(design)),
               conditions, design.network.has_value(), std::move(warnings));
  warn_of_idle_options(settings, cost);
  add_job(cost.figures,
          design.network ? design.network->plan.period() : design.settings.integer("length"));
  if (!design.network) return cost;
  add_network(cost.figures, cost.estimate);
  if (const int writing = design.network->plan.pixel_cycles(); writing > 0) {
    // Where the figures give the cycles of a run, leaving them out lets a study's points share it.
    const int running = design.network->plan.cycles_per_image();
    cost.notes.insert(
        cost.notes.begin(),
        fmt::format(
            "Each image is written while the one before runs, and the power includes that. A "
            "lone image takes {} cycles to write and then {} to run.",
            writing, running < writing ? std::to_string(running) : "those of an image"));
  }
  return cost;
}

MeasuredCost logic_cost(Estimate estimate, const Conditions& conditions,
                        std::vector<std::string> warnings) {
  return measured(std::move(estimate), conditions, false, std::move(warnings));
}

std::vector<std::pair<std::string, GroupCost>> cost_by(const Estimate& estimate,
                                                       std::string Part::*name) {
  std::vector<std::pair<std::string, Cost>> totals;
  for (const Part& part : estimate.parts) {
    auto entry = std::ranges::find(totals, part.*name, &std::pair<std::string, Cost>::first);
    if (entry == totals.end()) entry = totals.insert(entry, {part.*name, {}});
    entry->second += part.cost;
  }
  std::vector<std::pair<std::string, GroupCost>> shares;
  for (const auto& [group, cost] : totals) {
    shares.emplace_back(group,
                        GroupCost{static_cast<double>(cost.cells), cost.area_um2,
                                  percent(cost.area_um2, estimate.total.area_um2), cost.power_uw(),
                                  percent(cost.power_uw(), estimate.total.power_uw())});
    add_glitches(shares.back().second, cost, estimate.level);
  }
  return shares;
}

}  // namespace scgen
