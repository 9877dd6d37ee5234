// The four feature-extraction blocks. The paper's plots give no numbers, so its text is tested.

#include <fmt/core.h>

#include <algorithm>

#include "scgen/flows/paper/sections.h"

namespace scgen {
namespace {

enum Feb { kMuxAvg, kMuxMax, kApcAvg, kApcMax };
constexpr std::array kNames{"MUX-Avg-Stanh", "MUX-Max-Stanh", "APC-Avg-Btanh", "APC-Max-Btanh"};
constexpr std::array kAll{kMuxAvg, kMuxMax, kApcAvg, kApcMax};
constexpr std::array kLengths{256, 512, 1024};

std::vector<int> sizes(const Agenda& agenda) {
  return is_quick(agenda) ? std::vector{16, 64, 256} : std::vector{16, 32, 64, 128, 256};
}

DesignSpec feb_spec(Feb feb, int inputs, int length) {
  return {"feb",
          {{"adder", feb < kApcAvg ? "mux" : "apc"},
           {"pooling", feb % 2 == 0 ? "average" : "max"},
           {"inputs", std::to_string(inputs)},
           {"length", std::to_string(length)}}};
}

using Measure = std::function<double(Feb, int inputs)>;

/// A table of the paper's statements, each tested at every size.
class Claims {
 public:
  Claims(std::string key, std::string title, std::vector<int> inputs)
      : table{std::move(key),
              std::move(title),
              {{"claim", "The paper says"}, {"holds", "Holds"}, {"fails_at", "Fails at inputs"}}},
        inputs_(std::move(inputs)) {}

  void test(const char* claim, const std::function<bool(int inputs)>& holds) {
    std::string failures;
    for (const int inputs : inputs_) {
      if (!holds(inputs)) failures += fmt::format("{}{}", failures.empty() ? "" : ", ", inputs);
    }
    table.rows.push_back({claim, failures.empty(), failures});
  }

  /// That `feb` has exactly `rank` blocks below it.
  void rank(const char* claim, const Measure& measure, Feb feb, int rank) {
    test(claim, [&](int inputs) {
      return std::ranges::count_if(kAll, [&](Feb other) {
               return measure(other, inputs) < measure(feb, inputs);
             }) == rank;
    });
  }

  Table table;

 private:
  std::vector<int> inputs_;
};

Plot plot_of(std::string key, const std::string& label, const std::vector<int>& inputs,
             const Measure& measure, bool log_y) {
  Plot plot{std::move(key), label + " of the feature-extraction blocks", "Inputs", label, true,
            log_y};
  for (const Feb feb : kAll) {
    Series& series = plot.series.emplace_back(Series{kNames[feb]});
    for (const int n : inputs) series.points.push_back({static_cast<double>(n), measure(feb, n)});
  }
  return plot;
}

/// By block, inputs and length.
using Accuracies = std::map<std::tuple<Feb, int, int>, Pending<AccuracyFigures>>;
/// By block and inputs.
using Costs = std::map<std::pair<Feb, int>, Pending<CostFigures>>;

void write_accuracy(Report& report, const std::vector<int>& inputs, const Accuracies& accuracies) {
  const auto error_at = [&](int length) -> Measure {
    return [&accuracies, length](Feb feb, int n) {
      return accuracies.at({feb, n, length}).get().mean_absolute_error;
    };
  };
  Table table{"feb_accuracy",
              "Inaccuracy of the feature-extraction blocks",
              {{"block", "Block"}, {"inputs", "Inputs"}},
              {},
              {"Mean absolute error against tanh of the pooled inner products, for operands "
               "uniform in [-1, 1] and the paper's K."}};
  for (const int length : kLengths) {
    table.columns.push_back({fmt::format("error_{}", length), fmt::format("{} bits", length)});
    report.plots.push_back(plot_of(fmt::format("feb_error_{}", length),
                                   fmt::format("Inaccuracy at {} bits", length), inputs,
                                   error_at(length), false));
  }
  for (const Feb feb : kAll) {
    for (const int n : inputs) {
      auto& row = table.rows.emplace_back(std::vector<Value>{kNames[feb], n});
      for (const int length : kLengths) row.push_back(cell(error_at(length)(feb, n)));
    }
  }

  const Measure error = error_at(1024);
  Claims claims("feb_accuracy_claims", "The paper's claims on accuracy, at 1,024 bits", inputs);
  claims.rank("MUX-Avg-Stanh is the least accurate", error, kMuxAvg, 3);
  claims.rank("APC-Max-Btanh is the most accurate", error, kApcMax, 0);
  claims.test("MUX-Max-Stanh is more accurate than MUX-Avg-Stanh",
              [&](int n) { return error(kMuxMax, n) < error(kMuxAvg, n); });
  claims.test("Both APC blocks are more accurate than both MUX blocks", [&](int n) {
    return std::max(error(kApcAvg, n), error(kApcMax, n)) <
           std::min(error(kMuxAvg, n), error(kMuxMax, n));
  });
  claims.test("Longer streams improve MUX-Max-Stanh",
              [&](int n) { return error(kMuxMax, n) < error_at(256)(kMuxMax, n); });
  claims.test("APC-Max-Btanh improves with more inputs than 16",
              [&](int n) { return error(kApcMax, n) <= error(kApcMax, 16); });
  claims.test("The other three worsen with more inputs than 16", [&](int n) {
    return std::ranges::all_of(
        kAll, [&](Feb feb) { return feb == kApcMax || error(feb, n) >= error(feb, 16); });
  });
  report.tables.insert(report.tables.end(), {table, claims.table});
}

void write_cost(Report& report, const std::vector<int>& inputs, const Costs& costs) {
  const auto figure = [&](double CostFigures::*member) -> Measure {
    return [&costs, member](Feb feb, int n) { return costs.at({feb, n}).get().*member; };
  };
  const Measure area = figure(&CostFigures::area_um2);
  const Measure delay = figure(&CostFigures::critical_path_ns);
  const Measure power = figure(&CostFigures::power_uw);
  const Measure energy = figure(&CostFigures::energy_nj);
  const Measure own_clock_power = [&](Feb feb, int n) {
    const CostFigures cost = costs.at({feb, n}).get();
    return cost.leakage_uw +
           (cost.power_uw - cost.leakage_uw) * cost.clock_ns / cost.critical_path_ns;
  };
  Table table{"feb_cost",
              "Cost of the feature-extraction blocks",
              {{"block", "Block"},
               {"inputs", "Inputs"},
               {"area_um2", "Area", "µm²"},
               {"critical_path_ns", "Delay", "ns"},
               {"power_uw", "Power", "µW"},
               {"energy_nj", "Energy", "nJ"},
               {"own_clock_power_uw", "Power at own delay", "µW"}},
              {},
              {"For 1,024 bits, without random sources. The paper's text implies that each block "
               "is clocked at its own delay; the last column scales dynamic power to that."}};
  for (const Feb feb : kAll) {
    for (const int n : inputs) {
      table.rows.push_back({kNames[feb], n, cell(area(feb, n)), cell(delay(feb, n)),
                            cell(power(feb, n)), cell(energy(feb, n)),
                            cell(own_clock_power(feb, n))});
    }
  }
  report.plots.insert(report.plots.end(),
                      {plot_of("feb_area", "Area (µm²)", inputs, area, true),
                       plot_of("feb_delay", "Delay (ns)", inputs, delay, false),
                       plot_of("feb_power", "Power (µW)", inputs, power, true),
                       plot_of("feb_energy", "Energy (nJ)", inputs, energy, true)});

  Claims claims("feb_cost_claims", "The paper's claims on cost", inputs);
  claims.rank("MUX-Avg-Stanh has the least area", area, kMuxAvg, 0);
  claims.rank("MUX-Avg-Stanh has the least delay", delay, kMuxAvg, 0);
  claims.rank("MUX-Avg-Stanh has the least energy", energy, kMuxAvg, 0);
  claims.rank("MUX-Max-Stanh is second in area", area, kMuxMax, 1);
  claims.rank("MUX-Max-Stanh is second in delay", delay, kMuxMax, 1);
  claims.rank("MUX-Max-Stanh is second in energy", energy, kMuxMax, 1);
  claims.rank("APC-Max-Btanh has the most area", area, kApcMax, 3);
  claims.rank("APC-Max-Btanh has the most energy", energy, kApcMax, 3);
  claims.rank("APC-Avg-Btanh has the longest delay", delay, kApcAvg, 3);
  claims.rank("MUX-Max-Stanh has the most power, at its own delay", own_clock_power, kMuxMax, 3);
  claims.rank("APC-Max-Btanh has the second most power, at its own delay", own_clock_power, kApcMax,
              2);
  report.tables.insert(report.tables.end(), {table, claims.table});
}

}  // namespace

Writer prepare_feb_accuracy_figure(Agenda& agenda) {
  const std::vector<int> inputs = sizes(agenda);
  Accuracies accuracies;
  for (const int length : kLengths) {
    for (const Feb feb : kAll) {
      for (const int n : inputs)
        accuracies.insert({{feb, n, length}, block_accuracy(agenda, feb_spec(feb, n, length))});
    }
  }
  return [=](Report& report) { write_accuracy(report, inputs, accuracies); };
}

Writer prepare_feb_cost_figure(Agenda& agenda) {
  const std::vector<int> inputs = sizes(agenda);
  Costs costs;
  for (const Feb feb : kAll) {
    for (const int n : inputs) {
      DesignSpec spec = feb_spec(feb, n, 1024);
      if (feb < kApcAvg) spec.values["external-select"] = "true";
      costs.insert({{feb, n}, agenda.cost(spec)});
    }
  }
  return [=](Report& report) { write_cost(report, inputs, costs); };
}

}  // namespace scgen
