#pragma once

// A design's cost as numbers. cost.h makes a report of them.

#include <map>
#include <string>
#include <vector>

#include "scgen/estimate/estimate.h"
#include "scgen/flows/design/design.h"
#include "scgen/report/results.h"

namespace scgen {

/// Of one layer, or of one kind of unit.
struct GroupCost {
  double cells = kNoFigure;
  double area_um2 = kNoFigure;
  double area_percent = kNoFigure;
  double power_uw = kNoFigure;
  double power_percent = kNoFigure;
  // From Level::timed on.
  double settled_uw = kNoFigure;
  double glitch_uw = kNoFigure;
};

/// What reports lead with, and all that studies keep. Each number has a row in cost_figures().
struct CostFigures {
  double area_um2 = kNoFigure;
  double cells = kNoFigure;
  double critical_path_ns = kNoFigure;
  double slack_ns = kNoFigure;
  double power_uw = kNoFigure;
  double internal_uw = kNoFigure;
  double switching_uw = kNoFigure;
  double leakage_uw = kNoFigure;
  double clock_ns = kNoFigure;
  // Of one job, a stream or an image, where there is such a thing.
  double cycles = kNoFigure;
  double latency_ns = kNoFigure;
  double energy_nj = kNoFigure;
  // Networks only.
  double images_per_s = kNoFigure;
  double images_per_s_per_mm2 = kNoFigure;
  double images_per_j = kNoFigure;
  // From Level::timed on.
  double settled_uw = kNoFigure;
  double glitch_uw = kNoFigure;
  // At Level::layout.
  double core_area_um2 = kNoFigure;
  double wire_length_um = kNoFigure;
  double wire_capacitance_ff = kNoFigure;
  double track_demand_percent = kNoFigure;
  double wire_power_percent = kNoFigure;
  double clock_tree_uw = kNoFigure;
  double clock_tree_power_percent = kNoFigure;
  std::map<std::string, GroupCost> by_kind;
};

/// In the order of a report.
[[nodiscard]] const std::vector<Figure<CostFigures>>& cost_figures();
[[nodiscard]] const std::vector<Figure<GroupCost>>& group_figures();

struct MeasuredCost {
  CostFigures figures;
  Estimate estimate;
  bool is_network = false;
  std::string tools;  // scgen and the estimator's, with their versions
  std::vector<std::string> notes;
  std::vector<std::string> warnings;
};

/// `settings` are of condition_parameters().
[[nodiscard]] MeasuredCost measure_cost(const Design& design, const Settings& settings);
/// For logic that has no job of a known length, and so no latency or energy.
[[nodiscard]] MeasuredCost logic_cost(Estimate estimate, const Conditions& conditions,
                                      std::vector<std::string> warnings);

/// The estimate's parts, added up by their layer or their kind, in the order of first appearance.
[[nodiscard]] std::vector<std::pair<std::string, GroupCost>> cost_by(const Estimate& estimate,
                                                                     std::string Part::*name);

}  // namespace scgen
