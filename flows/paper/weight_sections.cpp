// Weight precision and storage, and each layer's sensitivity to error.

#include <fmt/core.h>

#include <algorithm>
#include <charconv>
#include <cmath>

#include "scgen/estimate/sram_power.h"
#include "scgen/flows/accuracy/accuracy.h"
#include "scgen/flows/cost/cost.h"
#include "scgen/flows/paper/sections.h"
#include "scgen/generators/storage.h"
#include "scgen/network/evaluate.h"
#include "scgen/support/random.h"

namespace scgen {
namespace {

constexpr int kLayers = 3;  // the paper's: the output layer counts with the one before
constexpr int kAllLayers = kLayers;

bool belongs_to(std::size_t layer, int group) {
  return group == kAllLayers ||
         std::min<std::size_t>(layer, kLayers - 1) == static_cast<std::size_t>(group);
}
std::string group_name(int group) {
  return group == kAllLayers ? "All layers" : fmt::format("Layer {}", group);
}

using Experimenter = std::function<double(const Plan&, const Dataset&, int group, double level)>;

/// The float model's error in percent, by the level of some harm.
struct ErrorCurve {
  std::map<double, double> at_level;

  [[nodiscard]] double at(double level) const {
    return at_level.contains(level) ? at_level.at(level) : kNoFigure;
  }
};

Numbers numbers_of(const ErrorCurve& curve) {
  Numbers numbers;
  for (const auto& [level, error] : curve.at_level) numbers[fmt::format("{}", level)] = error;
  return numbers;
}

void read_numbers(const Numbers& numbers, ErrorCurve& curve) {
  for (const auto& [key, error] : numbers) {
    double level = 0;
    if (std::from_chars(key.data(), key.data() + key.size(), level).ec == std::errc())
      curve.at_level[level] = error;
  }
}

void add_error_curves(Table& table, Plot& plot, const std::vector<double>& levels,
                      const std::vector<Pending<ErrorCurve>>& by_group) {
  for (const double level : levels) {
    Value& first = table.rows.emplace_back(1)[0];
    first = level;
    if (plot.key == "precision") first = static_cast<std::int64_t>(level);
  }
  for (int group = 0; group < std::ssize(by_group); ++group) {
    const ErrorCurve errors = by_group[group].get();
    table.columns.push_back(
        {group == kAllLayers ? "all_percent" : fmt::format("layer{}_percent", group),
         group_name(group), "%"});
    Series& series = plot.series.emplace_back(Series{group_name(group)});
    for (std::size_t i = 0; i < levels.size(); ++i) {
      series.points.push_back({levels[i], errors.at(levels[i])});
      table.rows[i].push_back(cell(series.points.back().y));
    }
  }
}

/// A curve for each group of layers.
Writer prepare_error_curves(Agenda& agenda, const Table& table, const Plot& plot, int groups,
                            const std::vector<double>& levels, const Experimenter& error) {
  const DesignSpec spec = lenet5_config("6");
  const int images = image_count(agenda);
  std::vector<Pending<ErrorCurve>> by_group;
  for (int group = 0; group < groups; ++group) {
    const auto measure = [=] {
      const Design design = make_design(spec);
      const Dataset data = chosen_images(
          design, {accuracy_parameters("test"), {{"images", std::to_string(images)}}});
      ErrorCurve curve;
      for (const double level : levels)
        curve.at_level[level] = error(design.as_network().plan, data, group, level);
      return Record{numbers_of(curve)};
    };
    by_group.push_back(agenda.add<ErrorCurve>(
        {fmt::format("{} of group {} on {} images", table.key, group, images), spec,
         Work::simulates, measure}));
  }
  return [=](Report& report) {
    add_error_curves(report.tables.emplace_back(table), report.plots.emplace_back(plot), levels,
                     by_group);
  };
}

double error_at_precision(const Plan& original, const Dataset& images, int group, double level) {
  const int bits = static_cast<int>(level);
  Plan plan = original;
  for (std::size_t i = 0; i < plan.layers.size(); ++i) {
    if (!belongs_to(i, group)) continue;
    for (float& weight : plan.layers[i].layer.weights)
      weight = std::ldexp(static_cast<float>(quantise(weight, bits)), 1 - bits) - 1;
  }
  return float_error_percent(network_of(plan), plan.input, images);
}

double error_with_noise(const Plan& plan, const Dataset& images, int group, double level) {
  Random random(1);
  return float_error_percent(network_of(plan), plan.input, images,
                             [&](std::size_t layer, auto, auto, std::span<float> output) {
                               if (layer != static_cast<std::size_t>(group)) return;
                               for (float& value : output)
                                 value += static_cast<float>(random.uniform(-2 * level, 2 * level));
                             });
}

struct StorageCost {
  double area_mm2 = 0;
  double power_w = 0;
};

/// LeNet5's SRAMs, each word read once an image.
StorageCost storage_cost(const Settings& settings, std::array<int, kLayers> bits, bool shared) {
  static const Plan plan = make_design(lenet5_config("6")).as_network().plan;
  const double image_ns = plan.cycles_per_image() * settings.real("clock");
  const SramCell kind = sram_cell_named(settings.text("sram-cell"));
  StorageCost cost;
  for (std::size_t i = 0; i < plan.layers.size(); ++i) {
    const Layer& layer = plan.layers[i].layer;
    const SramEstimate sram =
        estimate_sram(layer.fan_in(), bits[std::min<std::size_t>(i, kLayers - 1)], kind);
    const double copies = shared ? layer.filters : layer.convolved().size();
    cost.area_mm2 += copies * sram.area_um2 / 1e6;
    cost.power_w +=
        copies * (sram.leakage_uw + sram_read_power_uw(sram, layer.fan_in(), image_ns)) / 1e6;
  }
  return cost;
}

constexpr const char* kSramNote =
    "From the SRAM model, with every word read once in an image of row 6. Widths below 8 bits and "
    "the 25-word memories are extrapolated.";

void write_sram_savings(Report& report, const Settings& settings) {
  const StorageCost wide = storage_cost(settings, {64, 64, 64}, true);
  const StorageCost even = storage_cost(settings, {7, 7, 7}, true);
  const StorageCost mixed = storage_cost(settings, {7, 7, 6}, true);
  Table table{"sram_savings",
              "SRAM savings against 64-bit weights",
              comparison_columns({{"bits", "Bits"}, {"quantity", "Saving in"}}, "×"),
              {},
              {kSramNote}};
  add_comparison(table, {"7,7,7", "area"}, wide.area_mm2 / even.area_mm2, 10.3);
  add_comparison(table, {"7,7,6", "area"}, wide.area_mm2 / mixed.area_mm2, 12);
  add_comparison(table, {"7,7,6", "power"}, wide.power_w / mixed.power_w, 11.9);
  report.tables.push_back(table);
}

void write_sharing(Report& report, const Settings& settings) {
  const StorageCost own = storage_cost(settings, {7, 7, 6}, false);
  const StorageCost shared = storage_cost(settings, {7, 7, 6}, true);
  report.tables.push_back(
      {"sharing",
       "What filter-aware sharing saves",
       {{"quantity", "SRAM"},
        {"unshared", "One an inner product"},
        {"shared", "One a filter"},
        {"saving", "Saving", "×"}},
       {{"area (mm²)", own.area_mm2, shared.area_mm2, own.area_mm2 / shared.area_mm2},
        {"power (W)", own.power_w, shared.power_w, own.power_w / shared.power_w}},
       {kSramNote, "The paper gives no figure for this."}});
}

}  // namespace

Writer prepare_precision_figure(Agenda& agenda) {
  const char* title = "Error against weight precision";
  return prepare_error_curves(
      agenda,
      {"precision",
       title,
       {{"bits", "Bits"}},
       {},
       {"The float model of row 6, with the named layers cut to that precision by the paper's "
        "formula. Its weights have 7, 7 and 6 bits, so more changes nothing."}},
      {"precision", title, "Weight bits", "Test error (%)", false, true}, kLayers + 1,
      {2, 3, 4, 5, 6, 7, 8}, error_at_precision);
}

Writer prepare_sensitivity_figure(Agenda& agenda) {
  const char* title = "Error against the inaccuracy of one layer";
  return prepare_error_curves(
      agenda,
      {"sensitivity",
       title,
       {{"inaccuracy", "Inaccuracy"}},
       {},
       {"The float model of row 6, with uniform noise of that mean magnitude added to one layer's "
        "outputs."}},
      {"sensitivity", title, "Mean absolute error injected", "Test error (%)", false, true},
      kLayers, {0, 0.25, 0.5, 0.75, 1, 1.5}, error_with_noise);
}

Writer prepare_sram_figure(Agenda& agenda) {
  return [settings = agenda.settings()](Report& report) { write_sram_savings(report, settings); };
}

Writer prepare_sharing_figure(Agenda& agenda) {
  return [settings = agenda.settings()](Report& report) { write_sharing(report, settings); };
}

}  // namespace scgen
