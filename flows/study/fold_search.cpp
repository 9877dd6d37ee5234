// Exploration for a budget of area or speed: one network at ever larger, balanced folds.

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "scgen/flows/design/network_design.h"
#include "scgen/flows/study/combinations.h"
#include "scgen/flows/study/search.h"
#include "scgen/flows/study/studies.h"
#include "scgen/generators/fold/schedule.h"
#include "scgen/support/error.h"
#include "scgen/support/text.h"

namespace scgen {
namespace {

constexpr double kRungRatio = 1.19;  // in multipliers: four rungs halve them
constexpr double kMostProductsToStart = 4e6;
constexpr int kMostPoints = 5;      // within the budget
constexpr double kLeastGain = 1.1;  // in area, for which the search goes on to twice the time

struct Budget {
  explicit Budget(const Settings& s)
      : area_um2(s.has("max-area") ? 1e6 * s.real("max-area") : INFINITY),
        images_per_s(s.has("min-throughput") ? s.real("min-throughput") : 0),
        clock_ns(s.real("clock")) {}

  [[nodiscard]] bool allows(int cycles) const { return 1e9 / (cycles * clock_ns) >= images_per_s; }
  [[nodiscard]] bool allows(const CostFigures& cost) const {
    return cost.area_um2 <= area_um2 && cost.images_per_s >= images_per_s;
  }

  double area_um2;
  double images_per_s;
  double clock_ns;
};

struct Rung {
  std::vector<int> folds;
  double products = 0;
  int cycles = 0;
};

/// One design's folds, each with fewer multipliers and more cycles than the one before.
struct Ladder {
  std::vector<Rung> rungs;
  bool has_accuracy = true;
  int fewest_cycles = INT32_MAX;  // of any fold, within the budget or not

  /// The first rung after `rung` with at most so many products, or else the last.
  [[nodiscard]] int down_to(double products, int rung) const {
    ++rung;
    while (rung + 1 < std::ssize(rungs) && rungs[rung].products > products) ++rung;
    return rung;
  }
};

DesignSpec with_folds(const DesignSpec& spec, const std::vector<int>& folds) {
  return spec.with({{"fold", fmt::format("{}", fmt::join(folds, ","))}});
}

/// At a fold that no limit refuses, unless the network is too large at any.
NetworkDesign weights_of(const DesignSpec& spec) {
  const DesignSpec expanded = expand(spec);
  const int fold = expanded.values.at("storage") == "fixed" ? 1 : INT32_MAX;
  std::vector<std::string> ignored;
  return make_network_design(
      expanded.name, Settings(parameters_of(expanded.name), with_folds(expanded, {fold}).values),
      ignored);
}

/// Folding takes a memory that can be built.
DesignSpec foldable(const DesignSpec& spec) {
  const DesignSpec expanded = expand(spec);
  if (!is_network(expanded.name)) refuse("explore searches networks; 'scgen sweep' takes a block");
  const Settings settings(parameters_of(expanded.name), expanded.values);  // refuses a bad option
  return settings.text("storage") == "sram" ? spec.with({{"storage", "macro"}}) : spec;
}

Ladder ladder_of(const DesignSpec& spec, const Budget& budget) {
  const NetworkDesign design = weights_of(spec);
  Plan plan = design.plan;
  Ladder ladder{.has_accuracy = design.weights != kRandomWeights};
  for (double products = 4.0 * kMaxProducts; products >= 1;) {
    const std::vector<int> folds = balanced_folds(design.network, products, plan.options);
    products /= kRungRatio;
    Rung rung{folds};
    for (std::size_t i = 0; i < folds.size(); ++i) {
      plan.options.layers[i].fold = folds[i];
      rung.products +=
          static_cast<double>(products_built(plan.layers[i].layer, folds[i], plan.options));
    }
    if (rung.products > kMaxProducts) continue;
    if (!ladder.rungs.empty() && rung.products >= ladder.rungs.back().products) continue;
    try {
      rung.cycles = plan.period();
    } catch (const InputError&) {
      if (ladder.rungs.empty()) throw;
      break;  // it takes too many cycles
    }
    ladder.fewest_cycles = std::min(ladder.fewest_cycles, rung.cycles);
    if (!budget.allows(rung.cycles)) continue;
    while (!ladder.rungs.empty() && ladder.rungs.back().cycles >= rung.cycles)
      ladder.rungs.pop_back();
    ladder.rungs.push_back(std::move(rung));
  }
  return ladder;
}

/// How many times fewer multipliers to try next. The area falls by no more than they do, so a
/// long step cannot pass the first fold that is small enough.
double next_step(double area_over_budget) {
  if (area_over_budget <= 1) return 2;
  return std::max(
      {area_over_budget, std::min(2.0, area_over_budget * area_over_budget), kRungRatio});
}

Record search_folds(const DesignSpec& spec, const Settings& settings) {
  const Budget budget(settings);
  const Ladder ladder = ladder_of(spec, budget);
  const std::vector<Rung>& rungs = ladder.rungs;
  if (rungs.empty()) {
    return {
        .warnings = {fmt::format(
            "no fold is fast enough: {} gives at most {:.0f} images a second. Lower --length or "
            "--clock",
            spec.arguments(), 1e9 / (ladder.fewest_cycles * budget.clock_ns))}};
  }
  // With no bound on the area, the smallest designs that are fast enough are the ones to show.
  const bool bounds_area = settings.has("max-area");
  const double first = bounds_area ? INFINITY : std::ldexp(rungs.back().products, kMostPoints - 1);
  Search search(settings);
  int points = 0;
  double area_before = INFINITY;
  for (int rung = ladder.down_to(std::min(first, kMostProductsToStart), -1);;) {
    const std::vector<int>& folds = rungs[rung].folds;
    for (std::size_t i = 0; i < folds.size(); ++i)
      search.keep(rung, fmt::format("fold{}", i), folds[i]);
    const CostFigures cost = search.cost(rung, with_folds(spec, folds));
    const bool fits = budget.allows(cost);
    if (fits && ladder.has_accuracy) (void)search.accuracy(rung, with_folds(spec, folds));
    points += fits ? 1 : 0;
    const bool has_enough = points == kMostPoints || area_before < kLeastGain * cost.area_um2;
    if (rung + 1 == std::ssize(rungs) || (bounds_area && has_enough)) return search.record();
    const double step = next_step(cost.area_um2 / budget.area_um2);
    area_before = step >= 2 ? cost.area_um2 : INFINITY;
    rung = ladder.down_to(rungs[rung].products / step, rung);
  }
}

std::vector<int> folds_in(const Numbers& step) {
  std::vector<int> folds;
  for (std::string key; step.contains(key = fmt::format("fold{}", folds.size()));)
    folds.push_back(static_cast<int>(step.at(key)));
  return folds;
}

struct Candidate {
  DesignSpec spec;
  AccuracyFigures accuracy;
  CostFigures cost;

  [[nodiscard]] std::array<double, 4> objectives() const {
    return {cost.area_um2, -cost.images_per_s, cost.energy_nj,
            std::isnan(accuracy.error_percent) ? 0 : accuracy.error_percent};
  }
  [[nodiscard]] bool beats(const Candidate& other) const {
    return std::ranges::equal(objectives(), other.objectives(), std::less_equal()) &&
           objectives() != other.objectives();
  }
};

Table table_of(std::string key, std::string title, const std::vector<std::string>& options,
               const std::vector<Candidate>& rows) {
  Table table{std::move(key), std::move(title)};
  for (const std::string& name : options)
    table.columns.push_back({replace_all(name, "-", "_"), name});
  std::vector<AccuracyFigures> accuracies;
  std::vector<CostFigures> costs;
  for (const Candidate& candidate : rows) {
    auto& row = table.rows.emplace_back();
    for (const std::string& name : options) row.emplace_back(candidate.spec.values.at(name));
    accuracies.push_back(candidate.accuracy);
    costs.push_back(candidate.cost);
  }
  std::vector<Figure<CostFigures>> shown = cost_figures();
  std::erase_if(shown, [](const Figure<CostFigures>& figure) {
    using F = CostFigures;
    return std::ranges::count(std::array{&F::area_um2, &F::slack_ns, &F::power_uw, &F::cycles,
                                         &F::energy_nj, &F::images_per_s},
                              figure.member) == 0;
  });
  add_columns(table, network_errors(), accuracies);
  add_columns(table, shown, costs);
  return table;
}

Plot plot_of(std::string key, std::string title, std::string y_label, double CostFigures::*y,
             const std::vector<Candidate>& front, const std::vector<Candidate>& others) {
  Plot plot{std::move(key), std::move(title), "Area (mm²)", std::move(y_label), true, true};
  for (const auto& [name, candidates] : {std::pair{"Pareto front", &front}, {"Others", &others}}) {
    if (candidates->empty()) continue;
    Series& series = plot.series.emplace_back(Series{name, {}, SeriesStyle::points});
    for (const Candidate& c : *candidates)
      series.points.push_back({c.cost.area_um2 / 1e6, c.cost.*y});
  }
  return plot;
}

void write_front(Report& report, std::vector<Candidate> all,
                 const std::vector<std::string>& options, const Settings& settings) {
  const Budget budget(settings);
  std::ranges::stable_sort(all, {}, [](const Candidate& c) { return c.cost.area_um2; });
  std::vector<Candidate> front;
  std::vector<Candidate> others;
  for (const Candidate& c : all) {
    const auto beats_it = [&](const Candidate& other) {
      return budget.allows(other.cost) && other.beats(c);
    };
    (budget.allows(c.cost) && std::ranges::none_of(all, beats_it) ? front : others).push_back(c);
  }
  report.tables = {table_of("front", "Pareto front of area, throughput and energy", options, front),
                   table_of("others", "Other points that were estimated", options, others)};
  report.notes.emplace_back("Errors are on validation images.");
  if (all.empty()) return;
  report.plots = {plot_of("throughput", "Throughput against area", "Images a second",
                          &CostFigures::images_per_s, front, others),
                  plot_of("energy", "Energy against area", "Energy an image (nJ)",
                          &CostFigures::energy_nj, front, others)};
  if (front.empty()) {
    report.warnings.push_back(fmt::format(
        "no fold is within the budget; the smallest design found has {:.3g} mm². Raise --max-area, "
        "or lower --min-throughput, --weight-bits or --length",
        all[0].cost.area_um2 / 1e6));
    return;
  }
  if (std::ranges::any_of(front, [&](const Candidate& c) {
        return c.accuracy.error_percent > c.accuracy.float_error_percent + settings.real("budget");
      })) {
    report.warnings.emplace_back("some errors are over --budget; raise --length, or train");
  }
  std::vector<DesignSpec> specs;
  for (const Candidate& c : front) specs.push_back(c.spec);
  write_design_files(specs, settings.text("out"), report.tables[0]);
}

}  // namespace

Writer prepare_fold_search(const DesignSpec& design, Agenda& agenda) {
  if (design.values.contains("fold"))
    refuse("with a budget, explore chooses --fold itself; 'scgen sweep' takes folds of yours");
  const Combinations grid = combinations_of(design);
  const Settings& settings = agenda.settings();
  (void)staging_place(settings.text("out"));
  const Budget budget(settings);
  std::vector<std::pair<DesignSpec, Pending<Steps>>> searches;
  for (const DesignSpec& point : grid.points) {
    const DesignSpec spec = foldable(point);
    searches.emplace_back(
        spec, agenda.add<Steps>(
                  {fmt::format("explore {} --max-area {} --min-throughput {}", spec.arguments(),
                               budget.area_um2 / 1e6, budget.images_per_s),
                   spec, Work::estimates, [=] { return search_folds(spec, settings); }}));
  }
  return [=](Report& report) {
    std::vector<Candidate> all;
    for (const auto& [spec, pending] : searches) {
      const Steps steps = pending.get();
      for (const auto& [rung, measured] : steps.by_number)
        all.push_back(
            {with_folds(spec, folds_in(steps.numbers.at(rung))), measured.first, measured.second});
    }
    std::vector<std::string> options = grid.varied;
    options.emplace_back("fold");
    report.title = "Folds of " + design.arguments();
    write_front(report, std::move(all), options, settings);
  };
}

}  // namespace scgen
