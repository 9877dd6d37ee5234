// Tables 1 to 5 and the Stanh figure.

#include <fmt/core.h>

#include <cmath>

#include "scgen/flows/accuracy/accuracy.h"
#include "scgen/flows/paper/sections.h"

namespace scgen {
namespace {

using std::to_string;
template <std::size_t Rows, std::size_t Columns>
using Quoted = std::array<std::array<double, Columns>, Rows>;

constexpr std::array kInputs{16, 32, 64};
constexpr std::array kShortLengths{128, 256, 384, 512};

DesignSpec inner_product_spec(const char* adder, int inputs, int length) {
  return {"inner-product",
          {{"adder", adder}, {"inputs", to_string(inputs)}, {"length", to_string(length)}}};
}

Table size_and_length_table(std::string key, std::string title, const std::string& unit,
                            std::string note) {
  return {std::move(key),
          std::move(title),
          comparison_columns({{"inputs", "Inputs"}, {"length", "Length"}}, unit),
          {},
          {std::move(note)}};
}

/// Both counters see the same streams, as the seed is the same.
Figures apc_against_exact(int inputs, int length, int count) {
  const auto apc = block_trials(make_design(inner_product_spec("apc", inputs, length)), count);
  const auto exact = block_trials(make_design(inner_product_spec("exact", inputs, length)), count);
  double sum = 0;
  for (int i = 0; i < count; ++i)
    sum += std::abs(apc[i].measured - exact[i].measured) / (exact[i].measured + inputs);
  return {{{"percent", 100 * sum / count}}};
}

}  // namespace

void or_inner_product_table(Lab& lab, Report& report) {
  constexpr Quoted<2, 3> paper{{{0.47, 0.66, 1.29}, {1.54, 1.70, 2.3}}};
  Table table{
      "table1",
      "Table 1: absolute error of the OR inner product",
      comparison_columns({{"coding", "Coding"}, {"inputs", "Inputs"}, {"prescale", "Pre-scaling"}}),
      {},
      {"Mean absolute error for uniform operands and 1,024 bits, at the best pre-scaling among 1, "
       "2, 4, 8 and 16 times the inputs."}};
  for (const bool unipolar : {true, false}) {
    for (std::size_t i = 0; i < kInputs.size(); ++i) {
      double least = NAN;
      int best = 0;
      for (int scale = kInputs[i]; scale <= 16 * kInputs[i]; scale *= 2) {
        const Values more{{"prescale", to_string(scale)},
                          {"unipolar", unipolar ? "true" : "false"}};
        const double error = block_accuracy(
            lab, inner_product_spec("or", kInputs[i], 1024).with(more))["mean_absolute_error"];
        if (error < least || std::isnan(least)) std::tie(least, best) = std::pair(error, scale);
      }
      add_comparison(table, {unipolar ? "unipolar" : "bipolar", kInputs[i], best}, least,
                     paper[unipolar ? 0 : 1][i]);
    }
  }
  report.tables.push_back(table);
}

void mux_inner_product_table(Lab& lab, Report& report) {
  constexpr Quoted<3, 4> paper{
      {{0.54, 0.39, 0.28, 0.21}, {1.18, 0.77, 0.56, 0.38}, {2.35, 1.58, 1.19, 0.79}}};
  Table table =
      size_and_length_table("table2", "Table 2: absolute error of the MUX inner product", "",
                            "Mean absolute error for operands uniform in [-1, 1], with the output "
                            "scaled back by the inputs.");
  for (std::size_t i = 0; i < kInputs.size(); ++i) {
    for (int j = 0; j < 4; ++j) {
      const Figures& ours = block_accuracy(lab, inner_product_spec("mux", kInputs[i], 512 << j));
      add_comparison(table, {kInputs[i], 512 << j}, ours["mean_absolute_error"], paper[i][j]);
    }
  }
  report.tables.push_back(table);
}

void apc_inner_product_table(Lab& lab, Report& report) {
  constexpr Quoted<3, 4> paper{
      {{1.01, 0.87, 0.88, 0.84}, {0.70, 0.61, 0.58, 0.57}, {0.49, 0.44, 0.44, 0.42}}};
  Table table = size_and_length_table(
      "table3", "Table 3: the APC inner product against the exact counter", "%",
      "Mean of |APC total - exact total| / exact total on the same streams, for operands uniform "
      "in [-1, 1].");
  for (std::size_t i = 0; i < kInputs.size(); ++i) {
    for (std::size_t j = 0; j < kShortLengths.size(); ++j) {
      const int inputs = kInputs[i];
      const int length = kShortLengths[j];
      const int count = trial_count(lab);
      const Figures& ours = lab.measure(
          fmt::format("APC against exact, {} inputs, {} bits, {} trials", inputs, length, count),
          inner_product_spec("apc", inputs, length),
          [=] { return apc_against_exact(inputs, length, count); });
      add_comparison(table, {inputs, length}, ours["percent"], paper[i][j]);
    }
  }
  report.tables.push_back(table);
}

void max_pooling_table(Lab& lab, Report& report) {
  constexpr std::array windows{4, 9, 16};
  constexpr Quoted<3, 4> paper{
      {{0.127, 0.081, 0.066, 0.059}, {0.147, 0.099, 0.086, 0.074}, {0.166, 0.108, 0.097, 0.086}}};
  Table table =
      size_and_length_table("table4", "Table 4: deviation of segment-wise max pooling", "",
                            "Mean absolute deviation from the true maximum, on a full scale of 1, "
                            "for inputs uniform in [-1, 1] and segments of 16.");
  for (std::size_t i = 0; i < windows.size(); ++i) {
    for (std::size_t j = 0; j < kShortLengths.size(); ++j) {
      const Figures& ours = block_accuracy(
          lab, {"max-pool",
                {{"inputs", to_string(windows[i])}, {"length", to_string(kShortLengths[j])}}});
      add_comparison(table, {windows[i], kShortLengths[j]}, ours["mean_absolute_error"],
                     paper[i][j]);
    }
  }
  report.tables.push_back(table);
}

void stanh_table(Lab& lab, Report& report) {
  constexpr std::array paper{10.06, 8.27, 7.43, 7.36, 7.51, 8.07, 8.55};
  Table table{
      "table5",
      "Table 5: relative inaccuracy of Stanh",
      comparison_columns({{"states", "K"}}, "%"),
      {},
      {"Mean absolute error over mean |tanh|, for K x / 2 uniform in [-1, 1] and 8,192 bits."}};
  for (int i = 0; i < std::ssize(paper); ++i) {
    const int k = 8 + 2 * i;
    const DesignSpec spec{
        "stanh",
        {{"states", to_string(k)}, {"range", fmt::format("{}", 2.0 / k)}, {"length", "8192"}}};
    add_comparison(table, {k}, block_accuracy(lab, spec)["error_percent"], paper[i]);
  }
  report.tables.push_back(table);
}

void stanh_figure(Lab& lab, Report& report) {
  constexpr int kPoints = 64;
  constexpr double kReach = 3;
  Plot plot{"stanh", "Stanh against tanh, for streams of 8,192 bits", "K x / 2", "Output"};
  plot.series.push_back({"tanh", {}, SeriesStyle::lines});
  for (int i = 0; i <= kPoints; ++i) {
    const double x = kReach * (2.0 * i / kPoints - 1);
    plot.series[0].points.push_back({x, std::tanh(x)});
  }
  Table table{"stanh",
              "Stanh against tanh",
              {{"states", "K"},
               {"mean_absolute_error", "Mean absolute error"},
               {"max_error", "Largest error"}},
              {},
              {"For K x / 2 uniform in [-3, 3] and 8,192 bits."}};
  for (const int k : {8, 20}) {
    const DesignSpec spec{"stanh",
                          {{"states", to_string(k)},
                           {"range", fmt::format("{}", 2 * kReach / k)},
                           {"length", "8192"}}};
    const Figures& curve = lab.measure("the curve of " + spec.arguments(), spec, [=] {
      Figures figures;
      for (int i = 0; const Trial& trial : block_trials(make_design(spec), kPoints)) {
        figures.values[fmt::format("x{}", i)] = k * trial.first_operand / 2;
        figures.values[fmt::format("y{}", i++)] = trial.measured;
      }
      return figures;
    });
    Series& series =
        plot.series.emplace_back(Series{fmt::format("Stanh, K = {}", k), {}, SeriesStyle::points});
    for (int i = 0; i < kPoints; ++i)
      series.points.push_back({curve[fmt::format("x{}", i)], curve[fmt::format("y{}", i)]});
    const Figures& errors = block_accuracy(lab, spec);
    table.rows.push_back({k, cell(errors["mean_absolute_error"]), cell(errors["max_error"])});
  }
  report.tables.push_back(table);
  report.plots.push_back(plot);
}

}  // namespace scgen
