// The paper's search: keep the configurations within the error budget, halve the length, repeat.

#include <algorithm>
#include <cmath>

#include "scgen/flows/study/combinations.h"
#include "scgen/flows/study/search.h"
#include "scgen/flows/study/studies.h"
#include "scgen/support/error.h"
#include "scgen/support/text.h"

namespace scgen {
namespace {

struct Candidate {
  DesignSpec spec;
  AccuracyFigures accuracy;
  CostFigures cost;  // only within the budget

  [[nodiscard]] bool kept() const { return !std::isnan(cost.area_um2); }
  [[nodiscard]] std::array<double, 3> objectives() const {
    return {accuracy.error_percent, cost.area_um2, cost.energy_nj};
  }
  [[nodiscard]] bool beats(const Candidate& other) const {
    return std::ranges::equal(objectives(), other.objectives(), std::less_equal()) &&
           objectives() != other.objectives();
  }
};

/// Options that the user left open range over the usual choices.
DesignSpec search_space(const DesignSpec& design) {
  const DesignSpec first = expand(combinations_of(design).points[0]);
  if (!is_network(first.name)) refuse("explore searches networks; 'scgen sweep' takes a block");
  Values usual{{"layers", "split/exact/apc"}, {"weight-bits", "8/6/4"}};
  if (first.name == "lenet5") {
    usual = {{"layers", "mux,mux,apc/mux,apc,apc/apc,mux,apc/apc,apc,apc"},
             {"pooling", "max,average"},
             {"weight-bits", "7,7,6/5,5,4"}};
  }
  if (first.values.contains("layers") && first.values.at("layers").starts_with("split"))
    usual.erase("pooling");
  std::erase_if(usual, [&](const auto& option) { return first.values.contains(option.first); });
  return design.with(usual);
}

int first_length(const DesignSpec& spec) {
  const DesignSpec expanded = expand(spec);
  return Settings(parameters_of(expanded.name), expanded.values).integer("length");
}

/// Halves the length until the error is over the budget. Each step is cached by itself, so a
/// search with another budget measures only what is new.
Record halve(const DesignSpec& configuration, const Settings& settings) {
  Search search(settings);
  const int first = first_length(configuration);
  const double budget = settings.real("budget");
  double share_left = 1;
  for (int length = first; length >= std::min(first, settings.integer("min-length")); length /= 2) {
    const DesignSpec spec = configuration.with({{"length", std::to_string(length)}});
    const AccuracyFigures accuracy = search.screen(length, spec, budget);
    if (accuracy.error_percent > accuracy.float_error_percent + budget + 1e-9) break;
    // Each step is taken as a third of what is left, and its simulation as half of it.
    report_share_done(1 - share_left * 5 / 6);
    (void)search.cost(length, spec);
    report_share_done(1 - (share_left *= 2.0 / 3));
  }
  return search.record();
}

Table table_of(std::string key, std::string title, const std::vector<std::string>& options,
               const std::vector<Figure<CostFigures>>& shown, const std::vector<Candidate>& rows) {
  Table table{std::move(key), std::move(title)};
  for (const std::string& name : options)
    table.columns.push_back({replace_all(name, "-", "_"), name});
  table.columns.push_back({"length", "length"});
  std::vector<AccuracyFigures> accuracies;
  std::vector<CostFigures> costs;
  for (const Candidate& candidate : rows) {
    auto& row = table.rows.emplace_back();
    for (const std::string& name : options) row.emplace_back(candidate.spec.values.at(name));
    row.emplace_back(std::stoll(candidate.spec.values.at("length")));
    accuracies.push_back(candidate.accuracy);
    costs.push_back(candidate.cost);
  }
  add_columns(table, network_errors(), accuracies);
  add_columns(table,
              {{.key = "images",
                .label = "Images",
                .unit = "",
                .member = &AccuracyFigures::images,
                .is_count = true}},
              accuracies);
  add_columns(table, shown, costs);
  return table;
}

Series series_of(std::string name, const std::vector<Candidate>& candidates) {
  Series series{std::move(name), {}, SeriesStyle::points};
  for (const Candidate& c : candidates) {
    if (c.kept()) series.points.push_back({c.cost.energy_nj, c.accuracy.error_percent});
  }
  return series;
}

void write_front(Report& report, const std::vector<Candidate>& all,
                 const std::vector<std::string>& options, const Settings& settings) {
  std::vector<Candidate> front;
  std::vector<Candidate> others;
  for (const Candidate& c : all) {
    const bool beaten =
        std::ranges::any_of(all, [&](const Candidate& other) { return other.beats(c); });
    (c.kept() && !beaten ? front : others).push_back(c);
  }
  std::ranges::stable_sort(front, {}, [](const Candidate& c) { return c.cost.energy_nj; });

  std::vector<CostFigures> costs;
  for (const Candidate& c : all) costs.push_back(c.cost);
  const auto shown = shown_figures(cost_figures(), Shown::in_studies, costs);
  report.tables = {
      table_of("front", "Pareto front of error, area and energy", options, shown, front),
      table_of("others", "Other points; those over the budget were not estimated", options, shown,
               others)};
  report.notes.push_back(
      fmt::format("Errors are on validation images; the budget is {} points above the float model.",
                  settings.text("budget")));
  if (!std::ranges::all_of(all, &Candidate::kept)) {
    report.notes.emplace_back(
        "A point is dropped as soon as a random sample of the images shows it to be over the "
        "budget; its errors are then those of the sample.");
  }
  if (front.empty()) {
    report.warnings.emplace_back(
        "no configuration is within the budget; raise --budget or --length");
  } else {
    std::vector<DesignSpec> specs;
    for (const Candidate& c : front) specs.push_back(c.spec);
    write_design_files(specs, settings.text("out"), report.tables[0]);
    report.plots.push_back(
        {"front",
         "Error against energy",
         "Energy an image (nJ)",
         "Validation error (%)",
         true,
         false,
         {series_of("Pareto front", front), series_of("Others within budget", others)}});
  }
}

}  // namespace

Writer prepare_exploration(const DesignSpec& design, Agenda& agenda) {
  const Combinations grid = combinations_of(search_space(design));
  if (std::ranges::count(grid.varied, "length") > 0)
    refuse("explore halves --length itself; give only the longest");
  const Settings& settings = agenda.settings();
  (void)staging_place(settings.text("out"));
  std::vector<Pending<Steps>> halvings;
  for (const DesignSpec& configuration : grid.points) {
    (void)first_length(configuration);  // refuses a bad option before any work
    halvings.push_back(agenda.add<Steps>(
        {fmt::format("explore {} --budget {} --min-length {}", configuration.arguments(),
                     settings.text("budget"), settings.text("min-length")),
         configuration, Work::estimates, [=] { return halve(configuration, settings); }}));
  }
  return [=](Report& report) {
    std::vector<Candidate> all;
    for (std::size_t i = 0; i < halvings.size(); ++i) {
      for (const auto& [length, measured] : halvings[i].get().by_number) {
        all.push_back({grid.points[i].with({{"length", std::to_string(length)}}), measured.first,
                       measured.second});
      }
    }
    report.title = "Exploration of " + design.name;
    write_front(report, all, grid.varied, settings);
  };
}

}  // namespace scgen
