#include <algorithm>

#include "scgen/flows/cost/cost.h"
#include "scgen/flows/study/study.h"
#include "scgen/report/render.h"
#include "scgen/support/error.h"
#include "scgen/support/text.h"

namespace scgen {
namespace {

std::vector<Column> accuracy_columns(bool network) {
  if (network)
    return {{"error_percent", "Error", "%"}, {"float_error_percent", "Float error", "%"}};
  return {{"mean_absolute_error", "Mean absolute error"}, {"error_percent", "Relative error", "%"}};
}

std::vector<Column> cost_columns() {
  return {{"area_um2", "Area", "µm²"},     {"critical_path_ns", "Critical path", "ns"},
          {"slack_ns", "Slack", "ns"},     {"power_uw", "Power", "µW"},
          {"latency_ns", "Latency", "ns"}, {"energy_nj", "Energy", "nJ"}};
}

Value typed(const Parameter& parameter, const std::string& value) {
  if (parameter.type == Parameter::Type::real) return real_number(value);
  const bool whole =
      parameter.type == Parameter::Type::integer && value.find(',') == std::string::npos;
  return whole ? Value(std::stoll(value)) : Value(value);
}

/// Column `y` against the first numeric option, with a curve for each combination of the others.
void add_plot(Report& report, std::size_t options, std::size_t y) {
  const Table& table = report.tables[0];
  const auto numeric = [&](std::size_t column) {
    return std::ranges::all_of(table.rows, [&](const auto& row) { return is_number(row[column]); });
  };
  std::size_t x = 0;
  while (x < options && !numeric(x)) ++x;
  if (x == options) return;
  const Column& shown = table.columns[y];
  Plot plot{shown.key, shown.label, table.columns[x].label,
            shown.unit.empty() ? shown.label : shown.label + " (" + shown.unit + ")"};
  for (const auto& row : table.rows) {
    if (!is_number(row[y])) continue;
    std::vector<std::string> others;
    for (std::size_t i = 0; i < options; ++i) {
      if (i != x) others.push_back(table.columns[i].label + ' ' + display(row[i]));
    }
    auto series = std::ranges::find(plot.series, join(others, ", "), &Series::name);
    if (series == plot.series.end()) series = plot.series.insert(series, {join(others, ", ")});
    series->points.push_back({number_in(row[x]), number_in(row[y])});
  }
  if (plot.series.empty()) return;
  const auto [low, high] = std::ranges::minmax(plot.series[0].points, {}, &Point::x);
  plot.log_x = low.x > 0 && high.x >= 16 * low.x;
  report.plots.push_back(plot);
}

}  // namespace

Report sweep(const DesignSpec& design, Lab& lab) {
  const Combinations grid = combinations_of(design);
  const Settings& settings = lab.settings();
  const Parameters known = parameters_of(design.name);
  const Parameter clock = find_parameter(condition_parameters(), "clock");
  const auto clocks =
      alternatives(clock, settings.text(settings.has("clocks") ? "clocks" : "clock"));
  check_point_count(grid.points.size() * clocks.size());
  const bool network = is_network(expand(grid.points[0]).name);
  const auto accuracy =
      settings.text("measure") != "cost" ? accuracy_columns(network) : std::vector<Column>();
  const auto cost = settings.text("measure") != "accuracy" ? cost_columns() : std::vector<Column>();

  Table table{"points", "Points"};
  for (const std::string& name : grid.varied)
    table.columns.push_back({replace_all(name, "-", "_"), name});
  if (clocks.size() > 1) table.columns.push_back({"clock_ns", "clock", "ns"});
  const std::size_t options = table.columns.size();
  for (const auto* columns : {&accuracy, &cost})
    table.columns.insert(table.columns.end(), columns->begin(), columns->end());
  table.columns.push_back({"status", "Status"});
  for (const DesignSpec& point : grid.points) {
    for (const std::string& period : clocks) {
      auto& row = table.rows.emplace_back();
      for (const std::string& name : grid.varied)
        row.push_back(typed(find_parameter(known, name), point.values.at(name)));
      if (clocks.size() > 1) row.push_back(typed(clock, period));
      std::string status = "ok";
      const auto add = [&](const std::vector<Column>& columns, const Figures& figures) {
        for (const Column& column : columns) row.push_back(cell(figures[column.key]));
        if (!figures.error.empty()) status = figures.error;
      };
      if (!accuracy.empty()) add(accuracy, lab.accuracy(point));
      if (!cost.empty()) add(cost, lab.cost(point, {{"clock", period}}));
      row.emplace_back(status);
    }
  }
  if (network && !accuracy.empty())
    table.notes.push_back(fmt::format("Errors are on {} images.", settings.text("split")));

  Report report{"Sweep of " + design.name, "", {}, {table}};
  for (std::size_t y = options; y + 1 < table.columns.size(); ++y) add_plot(report, options, y);
  return report;
}

}  // namespace scgen
