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
double apc_against_exact(int inputs, int length, int count) {
  const auto apc = block_trials(make_design(inner_product_spec("apc", inputs, length)), count);
  const auto exact = block_trials(make_design(inner_product_spec("exact", inputs, length)), count);
  double sum = 0;
  for (int i = 0; i < count; ++i)
    sum += std::abs(apc[i].measured - exact[i].measured) / (exact[i].measured + inputs);
  return 100 * sum / count;
}

/// An OR inner product at each pre-scaling.
using Scalings = std::map<int, Pending<AccuracyFigures>>;

/// The pre-scaling with the least error, and that error.
std::pair<int, double> best_of(const Scalings& scalings) {
  std::pair best{0, kNoFigure};
  for (const auto& [scale, accuracy] : scalings) {
    const double error = accuracy.get().mean_absolute_error;
    if (error < best.second || std::isnan(best.second)) best = {scale, error};
  }
  return best;
}

constexpr int kCurvePoints = 64;
constexpr double kCurveReach = 3;

/// Stanh's output against K x / 2.
struct Curve {
  std::vector<Point> points;
};

Numbers numbers_of(const Curve& curve) {
  Numbers numbers;
  for (int i = 0; const Point& point : curve.points) {
    numbers[fmt::format("x{}", i)] = point.x;
    numbers[fmt::format("y{}", i++)] = point.y;
  }
  return numbers;
}

void read_numbers(const Numbers& numbers, Curve& curve) {
  for (int i = 0; i < kCurvePoints; ++i) {
    curve.points.push_back({number_named(numbers, fmt::format("x{}", i)),
                            number_named(numbers, fmt::format("y{}", i))});
  }
}

Record stanh_curve(const DesignSpec& spec, int states) {
  Curve curve;
  for (const Trial& trial : block_trials(make_design(spec), kCurvePoints))
    curve.points.push_back({states * trial.first_operand / 2, trial.measured});
  return {numbers_of(curve)};
}

Series ideal_tanh() {
  Series series{"tanh", {}, SeriesStyle::lines};
  for (int i = 0; i <= kCurvePoints; ++i) {
    const double x = kCurveReach * (2.0 * i / kCurvePoints - 1);
    series.points.push_back({x, std::tanh(x)});
  }
  return series;
}

}  // namespace

Writer prepare_or_inner_product_table(Agenda& agenda) {
  constexpr Quoted<2, 3> paper{{{0.47, 0.66, 1.29}, {1.54, 1.70, 2.3}}};
  Table table{
      "table1",
      "Table 1: absolute error of the OR inner product",
      comparison_columns({{"coding", "Coding"}, {"inputs", "Inputs"}, {"prescale", "Pre-scaling"}}),
      {},
      {"Mean absolute error for uniform operands and 1,024 bits, at the best pre-scaling among 1, "
       "2, 4, 8 and 16 times the inputs."}};
  std::vector<std::tuple<const char*, int, Scalings, double>> rows;
  for (const bool unipolar : {true, false}) {
    for (std::size_t i = 0; i < kInputs.size(); ++i) {
      Scalings scalings;
      for (int scale = kInputs[i]; scale <= 16 * kInputs[i]; scale *= 2) {
        const Values more{{"prescale", to_string(scale)},
                          {"unipolar", unipolar ? "true" : "false"}};
        scalings.emplace(
            scale, block_accuracy(agenda, inner_product_spec("or", kInputs[i], 1024).with(more)));
      }
      rows.emplace_back(unipolar ? "unipolar" : "bipolar", kInputs[i], scalings,
                        paper[unipolar ? 0 : 1][i]);
    }
  }
  return [=](Report& report) {
    Table& filled = report.tables.emplace_back(table);
    for (const auto& [coding, inputs, scalings, quoted] : rows) {
      const auto [scale, error] = best_of(scalings);
      add_comparison(filled, {coding, inputs, scale}, error, quoted);
    }
  };
}

Writer prepare_mux_inner_product_table(Agenda& agenda) {
  constexpr Quoted<3, 4> paper{
      {{0.54, 0.39, 0.28, 0.21}, {1.18, 0.77, 0.56, 0.38}, {2.35, 1.58, 1.19, 0.79}}};
  Table table =
      size_and_length_table("table2", "Table 2: absolute error of the MUX inner product", "",
                            "Mean absolute error for operands uniform in [-1, 1], with the output "
                            "scaled back by the inputs.");
  std::vector<Comparison> rows;
  for (std::size_t i = 0; i < kInputs.size(); ++i) {
    for (int j = 0; j < 4; ++j) {
      const auto ours = block_accuracy(agenda, inner_product_spec("mux", kInputs[i], 512 << j));
      rows.push_back({{kInputs[i], 512 << j},
                      figure_of(ours, &AccuracyFigures::mean_absolute_error),
                      paper[i][j]});
    }
  }
  return comparison_writer(table, rows);
}

Writer prepare_apc_inner_product_table(Agenda& agenda) {
  constexpr Quoted<3, 4> paper{
      {{1.01, 0.87, 0.88, 0.84}, {0.70, 0.61, 0.58, 0.57}, {0.49, 0.44, 0.44, 0.42}}};
  Table table = size_and_length_table(
      "table3", "Table 3: the APC inner product against the exact counter", "%",
      "Mean of |APC total - exact total| / exact total on the same streams, for operands uniform "
      "in [-1, 1].");
  std::vector<Comparison> rows;
  for (std::size_t i = 0; i < kInputs.size(); ++i) {
    for (std::size_t j = 0; j < kShortLengths.size(); ++j) {
      const int inputs = kInputs[i];
      const int length = kShortLengths[j];
      const int count = trial_count(agenda);
      const auto ours = agenda.add<double>(
          {fmt::format("APC against exact, {} inputs, {} bits, {} trials", inputs, length, count),
           inner_product_spec("apc", inputs, length), Work::simulates,
           [=] { return Record{scgen::numbers_of(apc_against_exact(inputs, length, count))}; }});
      rows.push_back({{inputs, length}, [=] { return ours.get(); }, paper[i][j]});
    }
  }
  return comparison_writer(table, rows);
}

Writer prepare_max_pooling_table(Agenda& agenda) {
  constexpr std::array windows{4, 9, 16};
  constexpr Quoted<3, 4> paper{
      {{0.127, 0.081, 0.066, 0.059}, {0.147, 0.099, 0.086, 0.074}, {0.166, 0.108, 0.097, 0.086}}};
  Table table =
      size_and_length_table("table4", "Table 4: deviation of segment-wise max pooling", "",
                            "Mean absolute deviation from the true maximum, on a full scale of 1, "
                            "for inputs uniform in [-1, 1] and segments of 16.");
  std::vector<Comparison> rows;
  for (std::size_t i = 0; i < windows.size(); ++i) {
    for (std::size_t j = 0; j < kShortLengths.size(); ++j) {
      const auto ours = block_accuracy(
          agenda, {"max-pool",
                   {{"inputs", to_string(windows[i])}, {"length", to_string(kShortLengths[j])}}});
      rows.push_back({{windows[i], kShortLengths[j]},
                      figure_of(ours, &AccuracyFigures::mean_absolute_error),
                      paper[i][j]});
    }
  }
  return comparison_writer(table, rows);
}

Writer prepare_stanh_table(Agenda& agenda) {
  constexpr std::array paper{10.06, 8.27, 7.43, 7.36, 7.51, 8.07, 8.55};
  Table table{
      "table5",
      "Table 5: relative inaccuracy of Stanh",
      comparison_columns({{"states", "K"}}, "%"),
      {},
      {"Mean absolute error over mean |tanh|, for K x / 2 uniform in [-1, 1] and 8,192 bits."}};
  std::vector<Comparison> rows;
  for (int i = 0; i < std::ssize(paper); ++i) {
    const int k = 8 + 2 * i;
    const DesignSpec spec{
        "stanh",
        {{"states", to_string(k)}, {"range", fmt::format("{}", 2.0 / k)}, {"length", "8192"}}};
    rows.push_back(
        {{k}, figure_of(block_accuracy(agenda, spec), &AccuracyFigures::error_percent), paper[i]});
  }
  return comparison_writer(table, rows);
}

Writer prepare_stanh_figure(Agenda& agenda) {
  Table table{"stanh",
              "Stanh against tanh",
              {{"states", "K"},
               {"mean_absolute_error", "Mean absolute error"},
               {"max_error", "Largest error"}},
              {},
              {"For K x / 2 uniform in [-3, 3] and 8,192 bits."}};
  std::vector<std::tuple<int, Pending<Curve>, Pending<AccuracyFigures>>> rows;
  for (const int k : {8, 20}) {
    const DesignSpec spec{"stanh",
                          {{"states", to_string(k)},
                           {"range", fmt::format("{}", 2 * kCurveReach / k)},
                           {"length", "8192"}}};
    const auto curve = agenda.add<Curve>({"the curve of " + spec.arguments(), spec, Work::simulates,
                                          [=] { return stanh_curve(spec, k); }});
    rows.emplace_back(k, curve, block_accuracy(agenda, spec));
  }
  return [=](Report& report) {
    Plot plot{"stanh", "Stanh against tanh, for streams of 8,192 bits", "K x / 2", "Output"};
    plot.series.push_back(ideal_tanh());
    Table& filled = report.tables.emplace_back(table);
    for (const auto& [k, curve, accuracy] : rows) {
      plot.series.push_back(
          {fmt::format("Stanh, K = {}", k), curve.get().points, SeriesStyle::points});
      const AccuracyFigures errors = accuracy.get();
      filled.rows.push_back({k, cell(errors.mean_absolute_error), cell(errors.max_error)});
    }
    report.plots.push_back(plot);
  };
}

}  // namespace scgen
