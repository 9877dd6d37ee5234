#pragma once

// The parts of `scgen reproduce`. Each lists its points. The paper is Ren et
// al., "SC-DCNN", ASPLOS 2017; its values appear only in comparison columns.

#include <string>

#include "scgen/flows/study/agenda.h"

namespace scgen {

[[nodiscard]] Writer prepare_or_inner_product_table(Agenda& agenda);
[[nodiscard]] Writer prepare_mux_inner_product_table(Agenda& agenda);
[[nodiscard]] Writer prepare_apc_inner_product_table(Agenda& agenda);
[[nodiscard]] Writer prepare_max_pooling_table(Agenda& agenda);
[[nodiscard]] Writer prepare_stanh_table(Agenda& agenda);
[[nodiscard]] Writer prepare_stanh_figure(Agenda& agenda);
[[nodiscard]] Writer prepare_feb_accuracy_figure(Agenda& agenda);
[[nodiscard]] Writer prepare_feb_cost_figure(Agenda& agenda);
[[nodiscard]] Writer prepare_precision_figure(Agenda& agenda);
[[nodiscard]] Writer prepare_sram_figure(Agenda& agenda);
[[nodiscard]] Writer prepare_sharing_figure(Agenda& agenda);
[[nodiscard]] Writer prepare_sensitivity_figure(Agenda& agenda);
[[nodiscard]] Writer prepare_lenet5_table(Agenda& agenda);
[[nodiscard]] Writer prepare_platform_table(Agenda& agenda);
[[nodiscard]] Writer prepare_frontier_figure(Agenda& agenda);
[[nodiscard]] Writer prepare_techniques_figure(Agenda& agenda);
[[nodiscard]] Writer prepare_neuron_figure(Agenda& agenda);
[[nodiscard]] Writer prepare_levels_figure(Agenda& agenda);

inline bool is_quick(const Agenda& agenda) { return agenda.settings().flag("quick"); }
inline int trial_count(const Agenda& agenda) { return is_quick(agenda) ? 1024 : 4096; }
inline int image_count(const Agenda& agenda) { return is_quick(agenda) ? 1024 : 10'000; }

inline Pending<AccuracyFigures> block_accuracy(Agenda& agenda, const DesignSpec& spec) {
  return agenda.accuracy(spec, {{"trials", std::to_string(trial_count(agenda))}});
}
inline Pending<AccuracyFigures> network_accuracy(Agenda& agenda, const DesignSpec& spec) {
  return agenda.accuracy(spec, {{"images", std::to_string(image_count(agenda))}});
}
inline DesignSpec lenet5_config(const std::string& config) {
  return {"lenet5", {{"config", config}}};
}

/// The columns Ours, Paper and Ratio after `leading`.
inline std::vector<Column> comparison_columns(std::vector<Column> leading,
                                              const std::string& unit = "") {
  leading.insert(leading.end(),
                 {{"ours", "Ours", unit}, {"paper", "Paper", unit}, {"ratio", "Ratio"}});
  return leading;
}

inline void add_comparison(Table& table, std::vector<Value> leading, double ours, double paper) {
  leading.insert(leading.end(), {cell(ours), cell(paper), cell(ours / paper)});
  table.rows.push_back(std::move(leading));
}

/// A row of a comparison whose figure is still to be measured.
struct Comparison {
  std::vector<Value> leading;
  std::function<double()> ours;
  double paper;
};

inline std::function<double()> figure_of(const Pending<AccuracyFigures>& accuracy,
                                         double AccuracyFigures::*figure) {
  return [=] { return accuracy.get().*figure; };
}

inline Writer comparison_writer(Table empty, std::vector<Comparison> rows) {
  return [empty = std::move(empty), rows = std::move(rows)](Report& report) {
    Table& table = report.tables.emplace_back(empty);
    for (const Comparison& row : rows) add_comparison(table, row.leading, row.ours(), row.paper);
  };
}

/// A network's cost and accuracy.
struct PendingNetwork {
  PendingNetwork(Agenda& agenda, const DesignSpec& spec)
      : cost(agenda.cost(spec)), accuracy(network_accuracy(agenda, spec)) {}

  Pending<CostFigures> cost;
  Pending<AccuracyFigures> accuracy;
};

}  // namespace scgen
