#include <algorithm>

#include "scgen/flows/cost/cost.h"
#include "scgen/flows/study/combinations.h"
#include "scgen/flows/study/studies.h"
#include "scgen/report/render.h"
#include "scgen/support/error.h"
#include "scgen/support/text.h"

namespace scgen {
namespace {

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

/// Appends the columns of a measurement that every row has, or none, and notes its failures.
template <class Result>
void add_results(
    Table& table, const std::vector<Pending<Result>>& pending,
    const std::function<std::vector<Figure<Result>>(const std::vector<Result>&)>& shown,
    std::vector<std::string>& status) {
  if (pending.empty()) return;
  std::vector<Result> results;
  for (const Pending<Result>& point : pending) {
    if (!point.error().empty()) status[results.size()] = point.error();
    results.push_back(point.get());
  }
  add_columns(table, shown(results), results);
}

struct Sweep {
  std::string title;
  bool is_network = false;
  Table options;  // the columns that vary, with a row for each point
  std::vector<Pending<AccuracyFigures>> accuracy;
  std::vector<Pending<CostFigures>> cost;

  void operator()(Report& report) const {
    Table table = options;
    std::vector<std::string> status(table.rows.size(), "ok");
    add_results<AccuracyFigures>(
        table, accuracy,
        [&](const auto& all) {
          return is_network ? network_errors()
                            : shown_figures(block_accuracy_figures(), Shown::in_sweeps, all);
        },
        status);
    add_results<CostFigures>(
        table, cost,
        [](const auto& all) { return shown_figures(cost_figures(), Shown::in_sweeps, all); },
        status);
    table.columns.push_back({"status", "Status"});
    for (std::size_t row = 0; row < status.size(); ++row) table.rows[row].emplace_back(status[row]);

    report.title = title;
    report.tables = {table};
    for (std::size_t y = options.columns.size(); y + 1 < table.columns.size(); ++y)
      add_plot(report, options.columns.size(), y);
  }
};

}  // namespace

Writer prepare_sweep(const DesignSpec& design, Agenda& agenda) {
  const Combinations grid = combinations_of(design);
  const Settings& settings = agenda.settings();
  const Parameters known = parameters_of(design.name);
  const Parameter clock = find_parameter(condition_parameters(), "clock");
  const auto clocks =
      alternatives(clock, settings.text(settings.has("clocks") ? "clocks" : "clock"));
  check_point_count(grid.points.size() * clocks.size());
  const std::string& measure = settings.text("measure");

  Sweep sweep{
      "Sweep of " + design.name, is_network(expand(grid.points[0]).name), {"points", "Points"}};
  Table& table = sweep.options;
  for (const std::string& name : grid.varied)
    table.columns.push_back({replace_all(name, "-", "_"), name});
  if (clocks.size() > 1) table.columns.push_back({"clock_ns", "clock", "ns"});
  for (const DesignSpec& point : grid.points) {
    for (const std::string& period : clocks) {
      auto& row = table.rows.emplace_back();
      for (const std::string& name : grid.varied)
        row.push_back(typed(find_parameter(known, name), point.values.at(name)));
      if (clocks.size() > 1) row.push_back(typed(clock, period));
      if (measure != "cost") sweep.accuracy.push_back(agenda.accuracy(point));
      if (measure != "accuracy") sweep.cost.push_back(agenda.cost(point, {{"clock", period}}));
    }
  }
  if (sweep.is_network && measure != "cost")
    table.notes.push_back(fmt::format("Errors are on {} images.", settings.text("split")));
  return sweep;
}

}  // namespace scgen
